import { mean } from '../../../agents/common/numbers.js';
import { randomStream } from '../../../agents/common/random.js';
import { bump, drawer, round, type Weather } from './draws.js';
import type { OwnVpp } from './schema.js';

export const EXTRAS = ['evFleet', 'heatPump', 'turbineStarts', 'taskWindows'] as const;
export type Extra = (typeof EXTRAS)[number];

type Draw = (vpp: OwnVpp, weather: Weather, between: ReturnType<typeof drawer>) => Partial<OwnVpp>;

/** Commuters, who leave with a charge that the night can give and their two trips use up. */
const evFleet: Draw = ({ load }, { hours, typicalPrice }, between) => {
  const maxPower = round(mean(load) * between(0.2, 0.5));
  const [leaves, returns] = [Math.round(between(6, 8)), Math.round(between(16, 18))];
  const [atWork, trip, capacity] = [between(0.1, 0.4), between(0.6, 1) * maxPower, between(4, 7) * maxPower];
  const charge = round(0.5 + (between(1, 1.8) * trip) / capacity);
  const isDriving = (hour: number): boolean => [leaves, returns].includes(Math.floor(hour));
  const dt = hours[1];
  return {
    evFleet: {
      maxPower,
      capacity: round(capacity),
      availability: hours.map((hour) => (hour >= leaves && hour < returns + 1 ? atWork : 1)),
      driving: hours.map((hour) => (isDriving(hour) ? round(trip) : 0)),
      minSoc: hours.map((hour) => (hour + dt === leaves ? charge : 0.1)),
      initialSoc: 0.5,
      chargeEfficiency: between(0.88, 0.95),
      quadraticCost: round((typicalPrice * between(0.02, 0.08)) / maxPower),
    },
  };
};

/** Sized to meet its demand and its store's losses in every step. */
const heatPump: Draw = ({ load }, { hours, typicalPrice }, between) => {
  const maxPower = round(mean(load) * between(0.15, 0.4));
  const [cop, demand] = [between(2.5, 3.5), between(0.8, 1.3)];
  return {
    heatPump: {
      maxPower,
      cop: hours.map((hour) => round(cop + 0.7 * bump(hour, 14, 4))),
      heatDemand: hours.map((hour) =>
        round(demand * maxPower * (1 + 0.5 * bump(hour, 7, 2) + 0.4 * bump(hour, 19, 3))),
      ),
      capacity: round(maxPower * between(3, 9)),
      lossRate: between(0.005, 0.02),
      initialSoc: 0.5,
      quadraticCost: round((typicalPrice * between(0.02, 0.08)) / maxPower),
    },
  };
};

const turbineStarts: Draw = ({ turbine }, { typicalPrice }, between) => ({
  turbine: turbine && {
    ...turbine,
    minPower: round(turbine.maxPower * between(0.2, 0.5)),
    startCost: round(turbine.maxPower * typicalPrice * between(0.05, 0.4)),
    minUpHours: Math.round(between(1, 5)),
    minDownHours: Math.round(between(1, 4)),
    initiallyOn: between(0, 1) < 0.5,
  },
});

/** Each pair of tasks fits abreast in its own third of the day, and its windows hold that third. */
const taskWindows: Draw = ({ dataCenter }, _, between) => ({
  dataCenter: dataCenter && {
    ...dataCenter,
    tasks: dataCenter.tasks.map((task, i) => ({
      ...task,
      earliest: Math.max(0, 8 * (i % 3) - Math.round(between(0, 5))),
      deadline: Math.min(24, 8 * (i % 3) + 8 + Math.round(between(0, 5))),
    })),
  },
});

const DRAWS: Record<Extra, Draw> = { evFleet, heatPump, turbineStarts, taskWindows };

/** Each extra has its own random stream, so that asking for one does not change another. */
export function addExtras(vpp: OwnVpp, wanted: readonly Extra[], weather: Weather, seed: number[]): OwnVpp {
  const extended = { ...vpp };
  for (const name of EXTRAS.filter((extra) => wanted.includes(extra)))
    Object.assign(extended, DRAWS[name](vpp, weather, drawer(randomStream(`generated ${name}`, ...seed))));
  return extended;
}

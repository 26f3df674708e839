import { clamp, mean, square, times } from '../../../agents/common/numbers.js';
import { type Random, randomStream, standardNormal } from '../../../agents/common/random.js';
import { InputError } from '../../../protocol/errors.js';
import type { Prices } from '../../../protocol/values.js';
import { bump, drawer, round, type Weather } from './draws.js';
import { addExtras, type Extra } from './extras.js';
import type { DataCenter, OwnVpp } from './schema.js';

export interface FleetRequest {
  vpps: number;
  dataCenters?: number;
  seed?: number;
  stepMinutes?: 15 | 30 | 60;
  /** Added to every VPP that can have them. They change nothing else in the scenario. */
  devices?: readonly Extra[];
}

/** Noise of unit variance that changes over about `memory` hours. */
function drift(hours: readonly number[], memory: number, random: Random): number[] {
  const kept = Math.exp(-(hours[1] - hours[0]) / memory);
  let value = standardNormal(random);
  return hours.map(() => (value = kept * value + Math.sqrt(1 - square(kept)) * standardNormal(random)));
}

/** A spot price with two peaks and a solar dip that may go below zero, or a tariff of three periods. */
function drawGrid(hours: readonly number[], random: Random): Prices {
  const between = drawer(random);
  const [level, peaks, dip, spread] = [
    between(40, 100),
    between(10, 60),
    square(between(0, 1)) * 140,
    between(35, 80),
  ];
  if (random() < 0.3) {
    const period = hours.map((hour) =>
      hour < 7 || hour >= 22 ? 0 : (hour >= 10 && hour < 13) || hour >= 18 ? 2 : 1,
    );
    return {
      buyPrice: period.map((k) => round((level + spread) * [0.45, 0.8, 1.3][k])),
      sellPrice: period.map((k) => round(level * [0.1, 0.55, 0.8][k])),
    };
  }
  const noise = drift(hours, 2, random);
  const spot = hours.map(
    (hour, t) =>
      level +
      peaks * (0.6 * bump(hour, 7.5, 2) + bump(hour, 19, 2.5)) -
      dip * bump(hour, 13, 3.5) +
      6 * noise[t],
  );
  return { buyPrice: spot.map((price) => round(price + spread)), sellPrice: spot.map(round) };
}

function drawDataCenter(id: string, size: number, random: Random): DataCenter {
  const between = drawer(random);
  // Six tasks of at most 8 hours and 45% CPU always fit two abreast.
  const tasks = times(Math.floor(between(3, 6.99)), () => ({
    cpu: Math.round(between(10, 45)) / 100,
    hours: Math.round(between(2, 8)),
  }));
  const power = {
    basePower: between(0.02 * size, 0.06 * size),
    powerAtFullCpu: between(0.1 * size, 0.3 * size),
  };
  return { id, coupling: 'joint', ...power, minUtilization: 0, maxUtilization: 0.95, tasks };
}

function drawVpp(
  number: number,
  hostsDataCenter: boolean,
  { hours, windShare, typicalPrice }: Weather,
  random: Random,
): OwnVpp {
  const between = drawer(random);
  const size = between(2, 8);
  const [daytime, evening] = [between(0.1, 0.5), between(0.1, 0.5)];
  const [loadNoise, windNoise] = [drift(hours, 3, random), drift(hours, 4, random)];
  const windCapacity = size * (number % 2 === 0 ? between(1.5, 3.2) : between(0.2, 1.3));
  const [turbinePower, storagePower] = [between(0.5 * size, 1.1 * size), between(0.08 * size, 0.25 * size)];
  const turbine = {
    maxPower: turbinePower,
    ramp: between(0.35 * turbinePower, 0.8 * turbinePower),
    quadraticCost: round((typicalPrice * between(0.25, 0.8)) / turbinePower),
    linearCost: round(typicalPrice * between(0.5, 1.2)),
    fixedCost: between(5, 30),
  };
  const storage = {
    maxPower: storagePower,
    capacity: between(1.2 * storagePower, 4 * storagePower),
    minSoc: 0.1,
    maxSoc: 0.9,
    initialSoc: 0.5,
    quadraticCost: round((typicalPrice * between(0.03, 0.12)) / storagePower),
  };
  const load = hours.map(
    (hour, t) =>
      size *
      clamp(
        0.45 + daytime * bump(hour, 12, 4.5) + evening * bump(hour, 19, 2.5) + 0.06 * loadNoise[t],
        0.1,
        1.2,
      ),
  );
  return {
    id: `vpp${number}`,
    load: load.map(round),
    wind: windShare.map((share, t) => round(windCapacity * clamp(share + 0.12 * windNoise[t], 0, 1))),
    // Above the largest load with a data center, so that every VPP is feasible.
    tradeLimit: round(3 * size),
    turbine: random() < 0.9 ? turbine : undefined,
    storage: random() < 0.8 ? storage : undefined,
    interruptible: { share: between(0.05, 0.15), price: round(typicalPrice * between(1.3, 2.2)) },
    dataCenter: hostsDataCenter ? drawDataCenter(`dc${number}`, size, random) : undefined,
  };
}

/** A made-up, feasible scenario. For one seed, a larger fleet begins with the VPPs of a smaller one. */
export function generateScenario({
  vpps,
  dataCenters = 0,
  seed = 1,
  stepMinutes = 60,
  devices = [],
}: FleetRequest): object {
  if (dataCenters > vpps)
    throw new InputError(`${vpps} VPPs cannot host ${dataCenters} data centers; each hosts at most one`);
  const random = randomStream('generated day', seed);
  const hours = times((24 * 60) / stepMinutes, (t) => (t * stepMinutes) / 60);
  const grid = drawGrid(hours, random);
  const windLevel = drawer(random)(0.3, 0.55);
  const weather: Weather = {
    hours,
    windShare: drift(hours, 8, random).map((noise) => windLevel + 0.15 * noise),
    typicalPrice: Math.max(30, (mean(grid.buyPrice) + 2 * mean(grid.sellPrice)) / 3),
  };
  return {
    version: 1,
    name: `generated-${vpps}-seed-${seed}`,
    currency: 'EUR',
    stepMinutes,
    seed,
    grid,
    dso: { windIncentive: dataCenters > 0 ? round(weather.typicalPrice / 4) : 0 },
    vpps: times(vpps, (i) => {
      const vpp = drawVpp(i + 1, i < dataCenters, weather, randomStream('generated vpp', seed, i));
      return addExtras(vpp, devices, weather, [seed, i]);
    }),
  };
}

import { z } from 'zod';
import {
  costSchema,
  efficiencySchema,
  energySchema,
  powerSchema,
  shareSchema,
} from '../../../protocol/values.js';
import { sum } from '../../common/numbers.js';
import { levelSeries, powerSeries, shareSeries } from '../../common/series.js';
import { capitalSetting, dailyCapitalOf } from './capital.js';
import { defineDevice, inStep, inUnit, runningCost } from './device.js';
import { addReservoir, fillOf, findShortfall, levelAfter, type Reservoir } from './reservoir.js';

const schema = z.strictObject({
  maxPower: powerSchema.describe('MW of charging with every vehicle plugged in'),
  capacity: energySchema.describe('MWh of all batteries'),
  availability: shareSeries('Share of maxPower that is plugged in', 1),
  driving: powerSeries('MW that leave the batteries on the road'),
  minSoc: levelSeries('Lowest state of charge at the end of the step'),
  initialSoc: shareSchema.default(0.5).describe('State of charge at the start and the end of the day'),
  chargeEfficiency: efficiencySchema.default(1).describe('Share of charging power that is stored'),
  quadraticCost: costSchema.default(0).describe('Currency per MW² and hour'),
  capitalCost: capitalSetting(),
});
type EvFleet = z.infer<typeof schema>;

/** `0 ≤ P ≤ maxPower·availability[t]` and `e[t] = e[t−1] + (chargeEfficiency·P − driving[t])·dt ≥ minSoc[t]·capacity`. */
function batteriesOf(fleet: EvFleet): Reservoir {
  const { maxPower, capacity, availability, driving, minSoc, initialSoc, chargeEfficiency, quadraticCost } =
    fleet;
  return {
    mostPower: availability.map((share) => maxPower * share),
    gain: driving.map(() => chargeEfficiency),
    drain: driving,
    floor: minSoc.map((share) => share * capacity),
    kept: 1,
    capacity,
    initial: initialSoc * capacity,
    quadraticCost,
  };
}

function* faults(fleet: EvFleet, dt: number): Generator<string> {
  const batteries = batteriesOf(fleet);
  const shortfall = findShortfall(batteries, dt);
  if (!shortfall) return;
  const { kind, step, reached } = shortfall;
  const held = inUnit(reached, 'MWh');
  const ending = `initialSoc is ${fleet.initialSoc}, so the day must end ${inStep(step)} with ${inUnit(batteries.initial, 'MWh')}`;
  if (kind === 'surplus') {
    yield `${ending}, but minSoc keeps at least ${held} in the batteries. Lower minSoc late in the day, or raise initialSoc`;
  } else if (kind === 'refill') {
    yield `${ending}, but charging at maxPower·availability reaches ${held}. Raise those, or lower driving or initialSoc`;
  } else if (reached < 0) {
    yield `driving empties the batteries ${inStep(step)}: ${inUnit(-reached, 'MWh')} are missing, even after charging at maxPower·availability. Raise those, capacity or initialSoc`;
  } else {
    yield `minSoc is ${fleet.minSoc[step]} ${inStep(step)}, or ${inUnit(batteries.floor[step], 'MWh')}, but charging at maxPower·availability reaches ${held}. Raise those or initialSoc, or lower minSoc`;
  }
}

export const evFleet = defineDevice({
  schema,
  power: { name: 'evFleet', label: 'Vehicles', isDrawn: true },
  states: { evFleetSoc: "Vehicles' charge" },
  add(horizon, settings, start?: number) {
    const batteries = { ...batteriesOf(settings), start };
    return {
      injection: addReservoir(horizon, batteries),
      readStates: (power) => ({ evFleetSoc: fillOf(batteries, power, horizon.dt) }),
    };
  },
  capital: ({ capitalCost, maxPower, capacity }) =>
    dailyCapitalOf(capitalCost, maxPower > 0 && { megawatts: maxPower, megawattHours: capacity }),
  cost: ({ quadraticCost }, day) => runningCost(day, quadraticCost),
  carry: (settings, { states }) => levelAfter(batteriesOf(settings), states.evFleetSoc),
  faults,
  limits: () => ['the charge that evFleet.driving and evFleet.minSoc need'],
  need({ availability, driving, chargeEfficiency }) {
    const whilePlugged = sum(driving) / chargeEfficiency / (sum(availability) || 1);
    return availability.map((share) => share * whilePlugged);
  },
});

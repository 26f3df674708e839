import { z } from 'zod';
import { costSchema, energySchema, powerSchema, shareSchema } from '../../../protocol/values.js';
import { zeros } from '../../common/numbers.js';
import { powerSeries, seriesSetting } from '../../common/series.js';
import { capitalSetting, dailyCapitalOf } from './capital.js';
import { defineDevice, inStep, inUnit, runningCost } from './device.js';
import { addReservoir, fillOf, findShortfall, levelAfter, type Reservoir } from './reservoir.js';

const schema = z.strictObject({
  maxPower: powerSchema.describe('MW of electricity'),
  cop: seriesSetting({
    quantity: 'ratio',
    least: 0.01,
    most: 100,
    meaning: 'MW of heat per MW of electricity',
  }),
  heatDemand: powerSeries('MW of heat'),
  capacity: energySchema.default(0).describe('MWh of heat that can be stored'),
  lossRate: shareSchema.default(0).describe('Share of the stored heat that is lost per hour'),
  initialSoc: shareSchema.default(0.5).describe('Share of capacity at the start and the end of the day'),
  quadraticCost: costSchema.default(0).describe('Currency per MW² and hour'),
  capitalCost: capitalSetting(),
});
type HeatPump = z.infer<typeof schema>;

/** `0 ≤ P ≤ maxPower` and `h[t] = h[t−1]·(1 − lossRate·dt) + (cop[t]·P − heatDemand[t])·dt ≥ 0`. */
function heatStoreOf(pump: HeatPump, dt: number): Reservoir {
  const { maxPower, cop, heatDemand, capacity, lossRate, initialSoc, quadraticCost } = pump;
  return {
    mostPower: cop.map(() => maxPower),
    gain: cop,
    drain: heatDemand,
    floor: zeros(cop.length),
    kept: 1 - lossRate * dt,
    capacity,
    initial: initialSoc * capacity,
    quadraticCost,
  };
}

function* faults(pump: HeatPump, dt: number): Generator<string> {
  const store = heatStoreOf(pump, dt);
  const shortfall = findShortfall(store, dt);
  if (!shortfall) return;
  const { kind, step, reached } = shortfall;
  const demand = pump.heatDemand[step];
  yield kind === 'floor'
    ? `heatDemand is ${inUnit(demand, 'MW')} ${inStep(step)}, but maxPower·cop and the stored heat give at most ${inUnit(demand + reached / dt, 'MW')}. Raise maxPower or capacity`
    : `initialSoc is ${pump.initialSoc}, so the day must end ${inStep(step)} with ${inUnit(store.initial, 'MWh')} of heat, but running at maxPower reaches ${inUnit(reached, 'MWh')}. Raise maxPower, or lower initialSoc or lossRate`;
}

export const heatPump = defineDevice({
  schema,
  power: { name: 'heatPump', label: 'Heat pump', isDrawn: true },
  states: { heatPumpSoc: 'Stored heat' },
  add(horizon, settings, start?: number) {
    const store = { ...heatStoreOf(settings, horizon.dt), start };
    return {
      injection: addReservoir(horizon, store),
      readStates: (power) => ({ heatPumpSoc: fillOf(store, power, horizon.dt) }),
    };
  },
  capital: ({ capitalCost, maxPower, capacity }) =>
    dailyCapitalOf(capitalCost, maxPower > 0 && { megawatts: maxPower, megawattHours: capacity }),
  cost: ({ quadraticCost }, day) => runningCost(day, quadraticCost),
  carry: (settings, { states, dt }) => levelAfter(heatStoreOf(settings, dt), states.heatPumpSoc),
  faults,
  limits: () => ['the power that heatPump.heatDemand needs'],
  need: ({ cop, heatDemand, capacity, lossRate, initialSoc }) =>
    heatDemand.map((demand, t) => (demand + lossRate * initialSoc * capacity) / cop[t]),
});

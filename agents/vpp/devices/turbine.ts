import { z } from 'zod';
import { costSchema, moneySchema, powerSchema } from '../../../protocol/values.js';
import { clamp, times } from '../../common/numbers.js';
import { addColumn, addRow, type Term, termsOf } from '../../solver/program/program.js';
import { defineDevice, type DeviceModel, type Horizon } from './device.js';

const schema = z.strictObject({
  maxPower: powerSchema.describe('MW'),
  ramp: powerSchema.optional().describe('MW per hour; unlimited if left out'),
  quadraticCost: costSchema.default(0).describe('Currency per MW² and hour'),
  linearCost: moneySchema.default(0).describe('Currency per MWh'),
  fixedCost: moneySchema.default(0).describe('Currency per hour, running or not'),
  minPower: powerSchema.optional().describe('MW while it runs; 0 if left out'),
  startCost: costSchema.optional().describe('Currency per start; 0 if left out'),
  minUpHours: z.number().min(0).optional().describe('How long it stays on after a start; 0 if left out'),
  minDownHours: z.number().min(0).optional().describe('How long it stays off after a stop; 0 if left out'),
  initiallyOn: z.boolean().optional().describe('Whether it runs before the day starts; false if left out'),
});
type Turbine = z.infer<typeof schema>;
type TurbineModel = DeviceModel<'turbineOn'>;

/** With no minimum and no start to pay, it may as well stay on at zero output. */
function switches({ minPower = 0, startCost = 0, initiallyOn = false }: Turbine): boolean {
  return minPower > 0 || (startCost > 0 && !initiallyOn);
}

/** `0 ≤ P ≤ maxPower` and `|P[t] − P[t−1]| ≤ ramp·dt`, at `quadraticCost·P² + linearCost·P`. */
function addRunning({ program, steps, dt }: Horizon, settings: Turbine): TurbineModel {
  const { maxPower, ramp = Infinity, quadraticCost, linearCost } = settings;
  const power = times(steps, () =>
    addColumn(program, { upper: maxPower, cost: linearCost * dt, quadratic: quadraticCost * dt }),
  );
  for (let t = 1; t < steps && ramp * dt < maxPower; t++)
    addRow(program, -ramp * dt, termsOf([power[t], power[t - 1]], [1, -1]), ramp * dt);
  return { injection: power.map((column) => [[column, 1]]) };
}

/** The binaries of each step. */
interface Commitment {
  isOn: number[];
  starts: number[];
  stops: number[];
}

/** `isOn[t] − isOn[t−1] = starts[t] − stops[t]`. A start or a stop holds for its least time, in whole steps. */
function addCommitment({ program, steps, dt }: Horizon, settings: Turbine): Commitment {
  const { minPower = 0, startCost = 0, minUpHours = 0, minDownHours = 0, initiallyOn = false } = settings;
  const binaries = (cost: number): number[] =>
    times(steps, () => addColumn(program, { upper: 1, cost, integer: true }));
  const isOn = binaries((settings.linearCost + settings.quadraticCost * minPower) * minPower * dt);
  const [starts, stops] = [binaries(startCost), binaries(0)];
  const [downSteps, upSteps] = [minDownHours, minUpHours].map((hours) => Math.max(1, Math.ceil(hours / dt)));
  for (let t = 0; t < steps; t++) {
    const recent = (events: number[], count: number): Term[] =>
      events.slice(Math.max(0, t + 1 - count), t + 1).map((event) => [event, 1]);
    const change = termsOf([isOn[t], starts[t], stops[t]], [1, -1, 1]);
    if (t === 0) addRow(program, Number(initiallyOn), change, Number(initiallyOn));
    else addRow(program, 0, [...change, [isOn[t - 1], -1]], 0);
    addRow(program, -Infinity, [...recent(starts, upSteps), [isOn[t], -1]], 0);
    addRow(program, -Infinity, [...recent(stops, downSteps), [isOn[t], 1]], 1);
  }
  return { isOn, starts, stops };
}

/**
 * `P = minPower·isOn + above`. Pricing the two parts apart makes a fraction of the minimum cost its full share, which
 * keeps the relaxation tight. In the step of a start, and before a stop, `P ≤ max(minPower, ramp·dt)`.
 */
function addSwitching(horizon: Horizon, settings: Turbine): TurbineModel {
  const { program, steps, dt } = horizon;
  const { maxPower, minPower = 0, ramp = Infinity, quadraticCost, linearCost, minUpHours = 0 } = settings;
  const { isOn, starts, stops } = addCommitment(horizon, settings);
  const [range, swing] = [maxPower - minPower, ramp * dt];
  const atEdge = clamp(swing - minPower, 0, range);
  const cost = (linearCost + 2 * quadraticCost * minPower) * dt;
  const above = times(steps, () => addColumn(program, { upper: range, cost, quadratic: quadraticCost * dt }));
  for (let t = 0; t < steps; t++) {
    const edges = atEdge < range ? [...(t > 0 ? [starts[t]] : []), ...stops.slice(t + 1, t + 2)] : [];
    // Only a run of one step can be both a start and the last before a stop.
    for (const group of minUpHours > dt || edges.length < 2 ? [edges] : edges.map((edge) => [edge])) {
      const held = group.map((edge): Term => [edge, range - atEdge]);
      addRow(program, -Infinity, [[above[t], 1], [isOn[t], -range], ...held], 0);
    }
    if (t === 0 || swing >= range) continue;
    const weights = [1, -1, -swing, swing - atEdge];
    addRow(program, -Infinity, termsOf([above[t], above[t - 1], isOn[t], starts[t]], weights), 0);
    addRow(program, -Infinity, termsOf([above[t - 1], above[t], isOn[t - 1], stops[t]], weights), 0);
  }
  return {
    injection: times(steps, (t) => termsOf([isOn[t], above[t]], [minPower, 1])),
    readStates: (_, values) => ({ turbineOn: isOn.map((column) => Number(values[column] > 0.5)) }),
  };
}

export const turbine = defineDevice({
  schema,
  power: { name: 'turbine', label: 'Turbine' },
  states: { turbineOn: 'Turbine on' },
  add: (horizon, settings) => ({
    ...(switches(settings) ? addSwitching : addRunning)(horizon, settings),
    fixedCost: settings.fixedCost,
  }),
  *faults({ minPower = 0, maxPower }) {
    if (minPower > maxPower) yield `minPower is ${minPower}, above maxPower at ${maxPower}. Lower it`;
  },
  limits: (settings) =>
    (['ramp', 'minPower', 'minUpHours', 'minDownHours'] as const)
      .filter((name) =>
        name === 'ramp' ? settings.ramp !== undefined : switches(settings) && settings[name],
      )
      .map((name) => `turbine.${name}`),
});

import { z } from 'zod';
import { costSchema, moneySchema, powerSchema } from '../../../protocol/values.js';
import { clamp, snap, sum, times } from '../../common/numbers.js';
import { MOST_CARBON } from '../../common/series.js';
import { addColumn, addRow, type Term, termsOf } from '../../solver/program/program.js';
import { capitalSetting, dailyCapitalOf } from './capital.js';
import { defineDevice, type DeviceDay, type DeviceModel, type Horizon, runningCost } from './device.js';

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
  carbon: z.number().min(0).max(MOST_CARBON).optional().describe('kg of CO₂ per MWh'),
  capitalCost: capitalSetting({
    perMWh: 'a turbine has no capacity. Use perMW, or linearCost for what it generates',
  }),
});
type Turbine = z.infer<typeof schema>;
type TurbineModel = DeviceModel<'turbineOn'>;

/** The turbine at midnight. */
export interface TurbineState {
  power: number;
  isOn: boolean;
  /** For how many more steps it must stay on, or off. */
  owedSteps: number;
}

const leastSteps = (hours: number | undefined, dt: number): number =>
  Math.max(1, Math.ceil((hours ?? 0) / dt));

/** With no minimum and no start to pay, it may as well stay on at zero output. */
function switches({ minPower = 0, startCost = 0, initiallyOn = false }: Turbine): boolean {
  return minPower > 0 || (startCost > 0 && !initiallyOn);
}

/** `0 ≤ P ≤ maxPower` and `|P[t] − P[t−1]| ≤ ramp·dt`, at `quadraticCost·P² + linearCost·P`. */
function addRunning({ program, steps, dt }: Horizon, settings: Turbine, before?: TurbineState): TurbineModel {
  const { maxPower, ramp = Infinity, quadraticCost, linearCost } = settings;
  const power = times(steps, (t) => {
    const [from, swing] = t === 0 && before ? [before.power, ramp * dt] : [0, Infinity];
    const [lower, upper] = [Math.max(0, from - swing), Math.min(maxPower, from + swing)];
    return addColumn(program, { lower, upper, cost: linearCost * dt, quadratic: quadraticCost * dt });
  });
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
function addCommitment(
  { program, steps, dt }: Horizon,
  settings: Turbine,
  before?: TurbineState,
): Commitment {
  const { minPower = 0, startCost = 0, minUpHours, minDownHours } = settings;
  const wasOn = Number(before?.isOn ?? settings.initiallyOn ?? false);
  const binaries = (cost: number): number[] =>
    times(steps, () => addColumn(program, { upper: 1, cost, integer: true }));
  const isOn = binaries((settings.linearCost + settings.quadraticCost * minPower) * minPower * dt);
  const [starts, stops] = [binaries(startCost), binaries(0)];
  const [downSteps, upSteps] = [minDownHours, minUpHours].map((hours) => leastSteps(hours, dt));
  for (const event of (wasOn ? stops : starts).slice(0, before?.owedSteps ?? 0))
    program.columns[event].upper = 0;
  for (let t = 0; t < steps; t++) {
    const recent = (events: number[], count: number): Term[] =>
      events.slice(Math.max(0, t + 1 - count), t + 1).map((event) => [event, 1]);
    const change = termsOf([isOn[t], starts[t], stops[t]], [1, -1, 1]);
    if (t === 0) addRow(program, wasOn, change, wasOn);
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
function addSwitching(horizon: Horizon, settings: Turbine, before?: TurbineState): TurbineModel {
  const { program, steps, dt } = horizon;
  const { maxPower, minPower = 0, ramp = Infinity, quadraticCost, linearCost, minUpHours = 0 } = settings;
  const { isOn, starts, stops } = addCommitment(horizon, settings, before);
  const [range, swing] = [maxPower - minPower, ramp * dt];
  const atEdge = clamp(swing - minPower, 0, range);
  const cost = (linearCost + 2 * quadraticCost * minPower) * dt;
  const above = times(steps, () => addColumn(program, { upper: range, cost, quadratic: quadraticCost * dt }));
  for (let t = 0; t < steps; t++) {
    const edges =
      atEdge < range ? [...(t > 0 || before ? [starts[t]] : []), ...stops.slice(t + 1, t + 2)] : [];
    // Only a run of one step can be both a start and the last before a stop.
    for (const group of minUpHours > dt || edges.length < 2 ? [edges] : edges.map((edge) => [edge])) {
      const held = group.map((edge): Term => [edge, range - atEdge]);
      addRow(program, -Infinity, [[above[t], 1], [isOn[t], -range], ...held], 0);
    }
    if (t === 0 && before?.isOn && swing < Infinity) {
      const wasAbove = snap(before.power - minPower, 0, atEdge);
      if (wasAbove > atEdge) program.columns[stops[0]].upper = 0;
      Object.assign(program.columns[above[0]], {
        lower: Math.max(0, wasAbove - swing),
        upper: Math.min(range, wasAbove + swing),
      });
    }
    if (t === 0 || swing >= range) continue;
    const weights = [1, -1, -swing, swing - atEdge];
    addRow(program, -Infinity, termsOf([above[t], above[t - 1], isOn[t], starts[t]], weights), 0);
    addRow(program, -Infinity, termsOf([above[t - 1], above[t], isOn[t - 1], stops[t]], weights), 0);
  }
  return {
    injection: times(steps, (t) => termsOf([isOn[t], above[t]], [minPower, 1])),
    readStates: (power, values) => ({ turbineOn: power.map((_, t) => Number(values[isOn[t]] > 0.5)) }),
  };
}

function startsIn(
  { states: { turbineOn = [] }, start }: DeviceDay<'turbineOn', TurbineState>,
  { initiallyOn = false }: Turbine,
): number {
  return sum(
    turbineOn.map((isOn, t) => Number(isOn > (turbineOn[t - 1] ?? Number(start?.isOn ?? initiallyOn)))),
  );
}

function carry(
  settings: Turbine,
  { power, states: { turbineOn }, dt, start }: DeviceDay<'turbineOn', TurbineState>,
): TurbineState {
  const last = clamp(power[power.length - 1], 0, settings.maxPower);
  if (!turbineOn) return { power: last, isOn: true, owedSteps: 0 };
  const isOn = turbineOn[turbineOn.length - 1] === 1;
  const held = turbineOn.length - 1 - turbineOn.lastIndexOf(Number(!isOn));
  const hasSwitched = held < turbineOn.length || isOn !== (start?.isOn ?? settings.initiallyOn ?? false);
  const due = hasSwitched
    ? leastSteps(isOn ? settings.minUpHours : settings.minDownHours, dt)
    : (start?.owedSteps ?? 0);
  return {
    power: isOn ? Math.max(last, settings.minPower ?? 0) : 0,
    isOn,
    owedSteps: Math.max(0, due - held),
  };
}

export const turbine = defineDevice({
  schema,
  power: { name: 'turbine', label: 'Turbine' },
  states: { turbineOn: 'Turbine on' },
  add: (horizon, settings, before?: TurbineState) => ({
    ...(switches(settings) ? addSwitching : addRunning)(horizon, settings, before),
    fixedCost: settings.fixedCost,
  }),
  capital: ({ capitalCost, maxPower }) =>
    dailyCapitalOf(capitalCost, maxPower > 0 && { megawatts: maxPower }),
  cost: (settings, day) =>
    runningCost(day, settings.quadraticCost, settings.linearCost) +
    settings.fixedCost * day.power.length * day.dt +
    (settings.startCost ?? 0) * startsIn(day, settings),
  carbon: ({ carbon }) => carbon,
  carry,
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

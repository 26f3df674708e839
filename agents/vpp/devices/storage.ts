import { z } from 'zod';
import {
  costSchema,
  efficiencySchema,
  energySchema,
  powerSchema,
  shareSchema,
} from '../../../protocol/values.js';
import { laterDefault } from '../../common/defaults.js';
import { clamp, sum, times } from '../../common/numbers.js';
import type { HintedProgram } from '../../solver/integer/hints.js';
import {
  addColumn,
  addRounding,
  addRow,
  type Program,
  type Term,
  termsOf,
} from '../../solver/program/program.js';
import { capitalSetting, dailyCapitalOf } from './capital.js';
import { defineDevice, type Horizon, type Injection, runningCost } from './device.js';

const schema = z.strictObject({
  maxPower: powerSchema.describe('MW, charging or discharging'),
  capacity: energySchema.describe('MWh'),
  minSoc: shareSchema.default(0).describe('Lowest state of charge, as a share of capacity'),
  maxSoc: shareSchema.default(1).describe('Highest state of charge'),
  initialSoc: shareSchema.default(0.5).describe('State of charge at the start and the end of the day'),
  quadraticCost: costSchema.default(0).describe('Currency per MW² and hour'),
  chargeEfficiency: efficiencySchema
    .optional()
    .describe('Share of charging power that is stored; 1 if left out'),
  dischargeEfficiency: efficiencySchema
    .optional()
    .describe('Share of drawn energy that is delivered; 1 if left out'),
  wearCost: laterDefault(costSchema, 0, 'Currency per MWh delivered'),
  capitalCost: capitalSetting(),
});

type Storage = z.infer<typeof schema>;

interface StorageStep {
  injection: Term[];
  /** The column of the energy after the step. */
  energy: number;
}

/** Charging and discharging at once, below this share of the power, is rounding. */
const OVERLAP_TOLERANCE = 1e-7;

function isLossy({ chargeEfficiency = 1, dischargeEfficiency = 1 }: Storage): boolean {
  return chargeEfficiency * dischargeEfficiency < 1;
}

/**
 * `|P| ≤ maxPower`; the state of charge starts at `startSoc`, stays in its band and ends at `initialSoc`. Positive `P` discharges.
 * With losses, charging stores `η·P` and discharging draws `P/η`. Then, and with wear, a step has a column for each.
 */
function addStorage({ program, steps, dt }: Horizon, storage: Storage, startSoc: number): StorageStep[] {
  const { capacity, minSoc, maxSoc, initialSoc, chargeEfficiency = 1, dischargeEfficiency = 1 } = storage;
  const fullSwing = ((maxSoc - minSoc) * capacity) / dt;
  const mostIn = Math.min(storage.maxPower, fullSwing / chargeEfficiency);
  const mostOut = Math.min(storage.maxPower, fullSwing * dischargeEfficiency);
  const quadratic = storage.quadraticCost * dt;
  const { wearCost = 0 } = storage;
  const opening = (startSoc - initialSoc) * capacity;
  let previous: number | undefined;
  return times(steps, (t) => {
    const injection: Term[] =
      !isLossy(storage) && wearCost === 0
        ? [[addColumn(program, { lower: -mostIn, upper: mostOut, quadratic }), 1]]
        : [
            [addColumn(program, { upper: mostOut, cost: wearCost * dt, quadratic }), 1],
            [addColumn(program, { upper: mostIn, quadratic }), -1],
          ];
    // Energy counts from `initialSoc`, no further than the steps so far can reach, or the remaining ones undo.
    const pace = Math.max(mostIn * chargeEfficiency, mostOut / dischargeEfficiency) * dt;
    const reach = Math.min(pace * (t + 1) + Math.abs(opening), pace * (steps - 1 - t));
    const energy = addColumn(program, {
      lower: Math.max((minSoc - initialSoc) * capacity, -reach),
      upper: Math.min((maxSoc - initialSoc) * capacity, reach),
    });
    const drawn = injection.map(([column, sign]): Term => [
      column,
      sign > 0 ? dt / dischargeEfficiency : -dt * chargeEfficiency,
    ]);
    const carried: Term[] = previous === undefined ? [] : [[previous, -1]];
    const given = t === 0 ? opening : 0;
    addRow(program, given, [[energy, 1], ...drawn, ...carried], given);
    previous = energy;
    return { injection, energy };
  });
}

/** A binary per step keeps lossy storage from burning energy by charging and discharging at once. */
function forbidOverlap(program: HintedProgram, steps: StorageStep[], isWholeDay: boolean): void {
  const modes = steps
    .filter(({ injection }) => injection.length === 2 && program.columns[injection[0][0]].upper > 0)
    .map(({ injection: [[discharge], [charge]], energy }) => {
      const [mostOut, mostIn] = [program.columns[discharge].upper, program.columns[charge].upper];
      const isDischarging = addColumn(program, { upper: 1, integer: true });
      addRow(program, -Infinity, termsOf([discharge, isDischarging], [1, -mostOut]), 0);
      addRow(program, -Infinity, termsOf([charge, isDischarging], [1, mostIn]), mostIn);
      return { discharge, charge, isDischarging, level: energy };
    });
  if (modes.length === 0) return;
  if (isWholeDay) program.store = modes;
  addRounding(program, (values) => {
    const rounded = [...values];
    for (const { discharge, charge, isDischarging } of modes)
      rounded[isDischarging] = Number(values[discharge] > values[charge]);
    return rounded;
  });
}

/** The steps in which a solution both charges and discharges. */
function overlappingSteps({ columns }: Program, storage: Injection, values: readonly number[]): number[] {
  const isUsed = ([column]: Term): boolean => values[column] > OVERLAP_TOLERANCE * columns[column].upper;
  return storage.flatMap((terms, t) => (terms.length === 2 && terms.every(isUsed) ? [t] : []));
}

/** The state of charge at the end of each step. */
function stateOfCharge(storage: Storage, power: readonly number[], dt: number, startSoc: number): number[] {
  const { capacity, chargeEfficiency = 1, dischargeEfficiency = 1 } = storage;
  let soc = startSoc;
  return power.map(
    (out) => (soc -= ((out > 0 ? out / dischargeEfficiency : out * chargeEfficiency) * dt) / capacity),
  );
}

function* faults({ minSoc, initialSoc, maxSoc }: Storage): Generator<string> {
  if (minSoc > maxSoc) yield `minSoc is ${minSoc}, above maxSoc at ${maxSoc}. Lower it`;
  else if (initialSoc < minSoc || initialSoc > maxSoc) {
    yield `initialSoc is ${initialSoc}, but must be between minSoc ${minSoc} and maxSoc ${maxSoc}`;
  }
}

export const storage = defineDevice({
  schema,
  power: { name: 'storage', label: 'Storage' },
  states: { soc: 'State of charge' },
  add(horizon, settings, start: number = settings.initialSoc) {
    const { program, dt } = horizon;
    const all = addStorage(horizon, settings, start);
    const injection = all.map((step) => step.injection);
    return {
      injection,
      // Without losses, charging and discharging at once burns nothing.
      lazyChoices: !isLossy(settings)
        ? undefined
        : {
            add: (steps) =>
              forbidOverlap(
                program,
                all.filter((_, t) => steps?.includes(t) ?? true),
                !steps,
              ),
            stepsInNeed: (values) => overlappingSteps(program, injection, values),
          },
      readStates: (power) => ({
        soc: settings.capacity > 0 ? stateOfCharge(settings, power, dt, start) : undefined,
      }),
    };
  },
  capital: ({ capitalCost, maxPower, capacity }) =>
    dailyCapitalOf(
      capitalCost,
      maxPower > 0 && capacity > 0 && { megawatts: maxPower, megawattHours: capacity },
    ),
  cost: ({ quadraticCost, wearCost = 0 }, day) =>
    runningCost(day, quadraticCost) + wearCost * sum(day.power.map((out) => Math.max(0, out))) * day.dt,
  carry: ({ minSoc, maxSoc, initialSoc }, { states }) =>
    clamp(states.soc?.at(-1) ?? initialSoc, minSoc, maxSoc),
  faults,
  limits: () => ["storage's state of charge"],
});

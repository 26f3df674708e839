import { times } from '../../common/numbers.js';
import { addColumn, addRow, type Program, type Term } from '../../solver/program/program.js';
import type { Storage } from '../spec.js';
import type { Horizon, Injection } from './device.js';

/** Charging and discharging at once, below this share of the power, is rounding. */
const OVERLAP_TOLERANCE = 1e-7;

/**
 * `|P| ≤ maxPower`; the state of charge stays in its band and ends where it began. Positive `P` discharges.
 * With losses, charging stores `η·P` and discharging draws `P/η`, so a step has a column for each.
 */
export function addStorage({ program, steps, dt }: Horizon, storage: Storage): Injection {
  const { capacity, minSoc, maxSoc, initialSoc, chargeEfficiency = 1, dischargeEfficiency = 1 } = storage;
  const fullSwing = ((maxSoc - minSoc) * capacity) / dt;
  const mostIn = Math.min(storage.maxPower, fullSwing / chargeEfficiency);
  const mostOut = Math.min(storage.maxPower, fullSwing * dischargeEfficiency);
  const quadratic = storage.quadraticCost * dt;
  let previous: number | undefined;
  return times(steps, (t) => {
    const injection: Term[] =
      chargeEfficiency * dischargeEfficiency === 1
        ? [[addColumn(program, { lower: -mostIn, upper: mostOut, quadratic }), 1]]
        : [
            [addColumn(program, { upper: mostOut, quadratic }), 1],
            [addColumn(program, { upper: mostIn, quadratic }), -1],
          ];
    // Energy counts from the initial charge, and no further than the day's remaining steps can undo.
    const reach =
      Math.max(mostIn * chargeEfficiency, mostOut / dischargeEfficiency) *
      dt *
      Math.min(t + 1, steps - 1 - t);
    const energy = addColumn(program, {
      lower: Math.max((minSoc - initialSoc) * capacity, -reach),
      upper: Math.min((maxSoc - initialSoc) * capacity, reach),
    });
    const drawn = injection.map(([column, sign]): Term => [
      column,
      sign > 0 ? dt / dischargeEfficiency : -dt * chargeEfficiency,
    ]);
    const carried: Term[] = previous === undefined ? [] : [[previous, -1]];
    addRow(program, 0, [[energy, 1], ...drawn, ...carried], 0);
    previous = energy;
    return injection;
  });
}

/** A binary per step keeps lossy storage from burning energy by charging and discharging at once. */
export function forbidOverlap(program: Program, steps: Injection): void {
  const modes = steps
    .filter((terms) => terms.length === 2 && program.columns[terms[0][0]].upper > 0)
    .map(([[discharge], [charge]]) => {
      const [mostOut, mostIn] = [program.columns[discharge].upper, program.columns[charge].upper];
      const isDischarging = addColumn(program, { upper: 1, integer: true });
      addRow(
        program,
        -Infinity,
        [
          [discharge, 1],
          [isDischarging, -mostOut],
        ],
        0,
      );
      addRow(
        program,
        -Infinity,
        [
          [charge, 1],
          [isDischarging, mostIn],
        ],
        mostIn,
      );
      return { discharge, charge, isDischarging };
    });
  if (modes.length === 0) return;
  const { rounding = (values: number[]): number[] => [...values] } = program;
  program.rounding = (values, prices, attempt) => {
    const rounded = rounding(values, prices, attempt);
    for (const { discharge, charge, isDischarging } of modes) {
      if (rounded) rounded[isDischarging] = Number(values[discharge] > values[charge]);
    }
    return rounded;
  };
}

/** The steps in which a solution both charges and discharges. */
export function overlappingSteps(
  { columns }: Program,
  storage: Injection,
  values: readonly number[],
): number[] {
  const isUsed = ([column]: Term): boolean => values[column] > OVERLAP_TOLERANCE * columns[column].upper;
  return storage.flatMap((terms, t) => (terms.length === 2 && terms.every(isUsed) ? [t] : []));
}

/** The state of charge at the end of each step. */
export function stateOfCharge(storage: Storage, power: readonly number[], dt: number): number[] {
  const { capacity, chargeEfficiency = 1, dischargeEfficiency = 1 } = storage;
  let soc = storage.initialSoc;
  return power.map(
    (out) => (soc -= ((out > 0 ? out / dischargeEfficiency : out * chargeEfficiency) * dt) / capacity),
  );
}

import type { TradeLimits } from '../../protocol/personal.js';
import { clamp } from '../common/numbers.js';
import type { ProvenSolution } from '../solver/convex/convex.js';
import {
  addColumn,
  addRow,
  InfeasibleError,
  type Program,
  SolverError,
  termsOf,
} from '../solver/program/program.js';
import { solve } from '../solver/solve.js';
import { injectionRange } from './devices/trade.js';
import type { VppModel } from './model.js';

/** What a solve leaves of the least excess, as a share of it. Held exactly, it would have no room for rounding. */
const EXCESS_SLACK = 1e-7;

/** The limits as bounds on purchases and sales, unless they lie beyond the devices' reach. */
function within({ program, trade }: VppModel, { minTrade, maxTrade }: TradeLimits): Program {
  const columns = [...program.columns];
  trade.forEach((terms, t) => {
    for (const [j, sign] of terms) {
      const [least, most] = sign > 0 ? [minTrade[t], maxTrade[t]] : [-maxTrade[t], -minTrade[t]];
      columns[j] = { ...columns[j], lower: Math.max(0, least), upper: clamp(most, 0, columns[j].upper) };
      if (columns[j].lower > columns[j].upper) throw new InfeasibleError('a limit is out of reach');
    }
  });
  return { ...program, columns };
}

/** Adds a row that holds the energy beyond the limits at its least. */
function holdLeastExcess(model: VppModel, program: Program, { minTrade, maxTrade }: TradeLimits): void {
  const excesses = model.trade.flatMap((terms, t) => {
    const { least, most } = injectionRange(model, terms);
    // What lies beyond the devices' reach is exceeded by every dispatch alike.
    const [floor, ceiling] = [clamp(minTrade[t], least, most), clamp(maxTrade[t], least, most)];
    const [under, over] = [
      addColumn(program, { upper: floor - least }),
      addColumn(program, { upper: most - ceiling }),
    ];
    addRow(program, floor, [...terms, ...termsOf([under, over], [1, -1])], ceiling);
    return [under, over];
  });
  const costless = program.columns.map((column, j) => ({
    ...column,
    cost: Number(j >= excesses[0]),
    quadratic: 0,
    preference: 0,
  }));
  const { objective: least } = solve({ ...program, columns: costless });
  const reach = Math.max(...excesses.map((j) => program.columns[j].upper));
  addRow(
    program,
    0,
    excesses.map((j) => [j, 1]),
    least + EXCESS_SLACK * (least + reach),
  );
}

/**
 * First the least energy beyond the limits, then the least cost with no more than that. Limits that exclude zero oblige a
 * VPP to help, and it rather helps less than does harm, such as by storing a surplus to release it where there is no room.
 */
function solveBeyond(model: VppModel, limits: TradeLimits): ProvenSolution {
  const program = { ...model.program, columns: [...model.program.columns], rows: [...model.program.rows] };
  const { minTrade, maxTrade } = limits;
  if (minTrade.some((least, t) => least > 0 || maxTrade[t] < 0))
    holdLeastExcess(model, program, {
      minTrade: minTrade.map((least) => Math.min(0, least)),
      maxTrade: maxTrade.map((most) => Math.max(0, most)),
    });
  holdLeastExcess(model, program, limits);
  return solve(program);
}

/** The cheapest dispatch within the DSO's limits, or else among those that exceed them by the least energy. */
export function solveWithin(model: VppModel, limits?: TradeLimits): ProvenSolution {
  if (!limits) return solve(model.program);
  try {
    return solve(within(model, limits));
  } catch (error) {
    // Limits that are only just out of reach can also defeat the proof of an optimum.
    if (error instanceof InfeasibleError || error instanceof SolverError) return solveBeyond(model, limits);
    throw error;
  }
}

import type { SettlementRate } from '../../../agents/dso/search/method.js';
import {
  fixColumn,
  hasChoice,
  type Program,
  type Row,
  type Term,
} from '../../../agents/solver/program/program.js';
import { solve } from '../../../agents/solver/solve.js';
import { buildModel, type VppModel } from '../../../agents/vpp/model.js';
import type { Tariff } from '../../../protocol/tariff.js';
import type { Prices } from '../../../protocol/values.js';
import { type OwnVpp, plantOf } from '../../input/scenario/schema.js';

export interface Variable {
  lower: number;
  upper: number;
  /** Without the tariff's part. */
  cost: number;
  quadratic: number;
  /** For a purchase (sign 1) or a sale (sign −1): the price that it meets. */
  trade?: { side: keyof Prices; step: number; sign: number };
}

/** A row, or a variable's bounds. Each finite side has a multiplier. */
export interface Constraint extends Row {
  kind: 'balance' | 'device' | 'bounds';
}

/** A VPP's convex program per hour, in its own `powerUnit` and the fleet's price unit. */
export interface FollowerProgram {
  variables: Variable[];
  /** The bounds of variable `j` are constraint `j`; the rows follow. */
  constraints: Constraint[];
  powerUnit: number;
  /** Whether whole-number choices were frozen, so that this program only resembles the real one. */
  isFrozen: boolean;
}

export interface Market {
  grid: Prices;
  dt: number;
  priceUnit: number;
  settlementRate?: SettlementRate;
}

/** All of a model but the prices of its trades and the costs of its constants. */
function shapeOf({ program, trade }: VppModel): string {
  const traded = new Set(trade.flat().map(([j]) => j));
  const columns = program.columns.map((column, j) =>
    traded.has(j) || column.lower === column.upper ? { ...column, cost: 0 } : column,
  );
  return JSON.stringify([columns, program.rows]);
}

function median(sizes: number[]): number {
  const sorted = Float64Array.from(sizes.filter((size) => size > 0)).sort();
  return sorted[sorted.length >> 1] ?? 1;
}

/** Reads a VPP's own program. Integers, and a data center's `power`, are frozen as they are under `tariff`. */
export function describeFollower(
  vpp: OwnVpp,
  market: Market,
  tariff: Tariff,
  power?: number[],
): FollowerProgram {
  const { grid, dt, priceUnit } = market;
  const modelAt = (prices: Prices): VppModel =>
    buildModel({ plant: plantOf(vpp), tariff: { ...tariff, ...prices }, dt, dataCenter: power && { power } });
  const model = modelAt(tariff);
  const { rows } = model.program;
  let { columns } = model.program;
  // A device may add its binaries only at some prices, so both edges of the band are looked at.
  const isFrozen =
    vpp.dataCenter !== undefined ||
    hasChoice(model.program) ||
    [grid.sellPrice, grid.buyPrice].some(
      (edge) => shapeOf(modelAt({ buyPrice: edge, sellPrice: edge })) !== shapeOf(model),
    );
  if (hasChoice(model.program)) {
    const { values } = solve(model.program);
    columns = columns.map((column, j) =>
      column.integer ? fixColumn(column, Math.round(values[j])) : column,
    );
  }

  const trades = new Map<number, Variable['trade']>();
  for (const [step, terms] of model.trade.entries()) {
    for (const [j, sign] of terms) trades.set(j, { side: sign > 0 ? 'buyPrice' : 'sellPrice', step, sign });
  }
  const powerUnit = median(columns.map(({ lower, upper }) => upper - lower));
  const variables: Variable[] = [];
  const constraints: Constraint[] = [];
  const positions = columns.map(({ lower, upper, cost, quadratic }, j) => {
    const trade = trades.get(j);
    if (lower === upper && !trade) return -1;
    // Below the trade limit, a trade's upper bound only repeats what the devices can reach, and needs no multiplier.
    const isRedundant = trade && upper < (vpp.tradeLimit ?? Infinity);
    constraints.push({
      kind: 'bounds',
      lower: lower / powerUnit,
      upper: isRedundant ? Infinity : upper / powerUnit,
      terms: [[variables.length, 1]],
    });
    variables.push({
      lower: lower / powerUnit,
      upper: upper / powerUnit,
      cost: trade ? 0 : cost / (priceUnit * dt),
      quadratic: (quadratic * powerUnit) / (priceUnit * dt),
      trade,
    });
    return variables.length - 1;
  });
  const balances = new Set(model.balance);
  rows.forEach((row, i) => {
    const free = row.terms.filter(([j, weight]) => positions[j] >= 0 && weight !== 0);
    if (free.length === 0) return;
    const fixed = row.terms.reduce((sum, [j, a]) => (positions[j] < 0 ? sum + a * columns[j].lower : sum), 0);
    const size = Math.max(...free.map(([, weight]) => Math.abs(weight)));
    constraints.push({
      kind: balances.has(i) ? 'balance' : 'device',
      lower: (row.lower - fixed) / (size * powerUnit),
      upper: (row.upper - fixed) / (size * powerUnit),
      terms: free.map(([j, weight]): Term => [positions[j], weight / size]),
    });
  });
  return { variables, constraints, powerUnit, isFrozen };
}

/** For each variable, the constraints that hold it, with its coefficient there. */
export function transpose({ variables, constraints }: FollowerProgram): Term[][] {
  const holders = variables.map((): Term[] => []);
  for (const [k, { terms }] of constraints.entries()) for (const [j, a] of terms) holders[j].push([k, a]);
  return holders;
}

/** A follower's feasible set, at no cost. */
export function feasibleSet({ variables, constraints }: FollowerProgram): Program {
  return {
    columns: variables.map(({ lower, upper }) => ({
      lower,
      upper,
      cost: 0,
      quadratic: 0,
      integer: false,
      preference: 0,
    })),
    rows: constraints.slice(variables.length),
  };
}

import { argMax, clamp } from '../../common/numbers.js';
import { BREACH_TOLERANCE, type Check, type Constraints } from './network.js';

/** A power flow starts from the closest of so many recent ones. */
const REMEMBERED = 24;

/** One step's least and greatest trades, by VPP. */
export type Box = [least: number[], most: number[]];

/** The feeder under some trades of one step. */
export interface OperatingPoint {
  trades: number[];
  check?: Check;
  /** The most by which a breach exceeds what is allowed, and of which limit. Infinite without a power flow. */
  excess: number;
  limit: number;
}

/** A step of the day, seen from the trades around which its limits are built. */
export interface Step {
  constraints: Constraints;
  safe: OperatingPoint & { check: Check };
  /** By limit of the network. One that `safe` already breaks must get no worse. */
  allowed: Float64Array;
  /** The point of the box nearest to `target`, in which an infinite trade stands for an edge. */
  nearest(box: Box, target: readonly number[]): OperatingPoint;
}

function distance(a: readonly number[], b: readonly number[]): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += Math.abs(a[i] - b[i]);
  return total;
}

function allowanceFor(breach: number): number {
  if (breach > BREACH_TOLERANCE) return breach + BREACH_TOLERANCE;
  return breach > 0 ? (breach + BREACH_TOLERANCE) / 2 : 0;
}

/** Nothing if these trades have no power flow. */
export function stepAround(constraints: Constraints, t: number, safe: readonly number[]): Step | undefined {
  const start = constraints.check(t, safe);
  if (!start) return undefined;
  const allowed = start.breaches.map(allowanceFor);

  function pointOf(trades: number[], check?: Check): OperatingPoint {
    if (!check) return { trades, excess: Infinity, limit: -1 };
    let [excess, limit] = [-Infinity, -1];
    for (let k = 0; k < allowed.length; k++)
      if (check.breaches[k] - allowed[k] > excess) [excess, limit] = [check.breaches[k] - allowed[k], k];
    return { trades, check, excess, limit };
  }

  const first = { ...pointOf([...safe], start), check: start };
  const recent: OperatingPoint[] = [];
  return {
    constraints,
    safe: first,
    allowed,
    nearest([least, most], target) {
      const trades = target.map((trade, i) => clamp(trade, least[i], most[i]));
      const known = [first, ...recent];
      const closeness = known.map((point) => -distance(point.trades, trades));
      const closest = argMax(closeness);
      if (closeness[closest] === 0) return known[closest];
      const point = pointOf(trades, constraints.check(t, trades, known[closest].check));
      if (point.check && recent.push(point) > REMEMBERED) recent.shift();
      return point;
    },
  };
}

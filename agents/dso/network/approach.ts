import { square, zeros } from '../../common/numbers.js';
import { greatestPassing } from './bisection.js';
import { BREACH_TOLERANCE, type Check, type Constraints, isSafe, worstOf } from './network.js';

const MIDWAY = 0.5;
/** No voltage rises above the line between two states by more than this many times their squared distance. It is about 1/2. */
const MOST_BEND = 4;

/**
 * The way from idling to a step's trades. On a long line, voltage rises and then falls with export, so trades beyond the
 * peak can be safe, though the fleet could neither reach them nor fall short of them safely.
 */
export interface Approach {
  isIdleSafe: boolean;
  /** A state on the way whose voltage is too high, and higher than at both ends, with its share of the way. */
  findPeak(trades: readonly number[], end: Check): { share: number; check: Check } | undefined;
  /** The trades scaled down to where the way first breaks a limit that idling keeps, given a share at which it does. */
  stopShort(trades: readonly number[], share: number): number[];
  /** Where idling is safe: these trades if they and the way are, or else smaller ones that are. */
  secure(trades: readonly number[]): number[];
}

const scaled = (trades: readonly number[], share: number): number[] => trades.map((trade) => share * trade);

export function approachOf(constraints: Constraints, t: number, vpps: number): Approach {
  const idle = constraints.check(t, zeros(vpps));
  const isIdleSafe = isSafe(idle);

  /** The share of the way at which a voltage is furthest beyond its limit and both ends, if each is a parabola of this bend. */
  function peakShare(from: Check, to: Check, bendOf: (limit: number) => number): number | undefined {
    let [most, found] = [0, undefined as number | undefined];
    for (let limit = 1; limit < constraints.firstRating; limit += 2) {
      const [first, last, bend] = [from.breaches[limit], to.breaches[limit], bendOf(limit)];
      if (!(bend > Math.abs(last - first))) continue;
      const share = (1 + (last - first) / bend) / 2;
      const excess = first + bend * square(share) - Math.max(0, first, last);
      if (excess > most) [most, found] = [excess, share];
    }
    return found;
  }

  function findPeak(trades: readonly number[], end: Check): ReturnType<Approach['findPeak']> {
    if (!idle) return undefined;
    const distance = end.flow.state.reduce(
      (most, value, k) => Math.max(most, Math.abs(value - idle.flow.state[k])),
      0,
    );
    if (peakShare(idle, end, () => MOST_BEND * square(distance)) === undefined) return undefined;
    const middle = constraints.check(t, scaled(trades, MIDWAY), idle);
    if (!middle) return undefined;
    const bendOf = (k: number): number => 4 * middle.breaches[k] - 2 * (idle.breaches[k] + end.breaches[k]);
    const isPeak = ({ breaches }: Check): boolean =>
      breaches.some(
        (breach, k) => breach > Math.max(0, idle.breaches[k], end.breaches[k]) + BREACH_TOLERANCE,
      );
    if (isPeak(middle)) return { share: MIDWAY, check: middle };
    const share = peakShare(idle, end, bendOf);
    const check = share === undefined ? undefined : constraints.check(t, scaled(trades, share), middle);
    return share !== undefined && check && isPeak(check) ? { share, check } : undefined;
  }

  /** The state that makes these trades unsafe, if one does; without a power flow, the idle one stands in. */
  function faultOf(trades: readonly number[], tolerance: number): Check | undefined {
    const check = constraints.check(t, trades);
    if (!check) return idle;
    return worstOf(check) > tolerance ? check : findPeak(trades, check)?.check;
  }

  return {
    isIdleSafe,
    findPeak,
    stopShort(trades, most) {
      const keeps = (share: number): boolean =>
        constraints
          .check(t, scaled(trades, share), idle)
          ?.breaches.every((breach, k) => breach <= Math.max(0, idle?.breaches[k] ?? 0)) ?? false;
      return scaled(trades, greatestPassing(most, keeps));
    },
    secure(trades) {
      const fault = isIdleSafe ? faultOf(trades, BREACH_TOLERANCE) : undefined;
      if (!idle || !fault) return [...trades];
      const passes = (point: readonly number[]): boolean => !faultOf(point, Math.max(0, worstOf(idle)));
      // Trades that relieve the broken limit stay, if the others can make the step safe.
      const slopes = constraints.slopes(fault, fault.breaches.indexOf(worstOf(fault)));
      const helping = trades.map((trade, i) => (slopes[i] * trade <= 0 ? trade : 0));
      const base = passes(helping) ? helping : zeros(vpps);
      const at = (share: number): number[] => base.map((trade, i) => trade + share * (trades[i] - trade));
      return at(greatestPassing(1, (share) => passes(at(share))));
    },
  };
}

// The sheets that a search may play: within the ranges, crossing nowhere, neutral if asked, and in round numbers.
import { InputError } from '../../../../protocol/errors.js';
import { clamp, wholePower } from '../../../common/numbers.js';
import { amountAt, billSlope, type Choice, crosses, type Ledger, roomOf } from './ledger.js';
import { mostNeutralOf, widestOf } from './neutral.js';
import type { Range } from './schema.js';

/** A neutral sheet misses the bill by at most this share of the fees paid. */
const TOLERANCE = 1e-4;
/** Where the ranges allow no better, as in a fixed sheet of round numbers, this still passes. */
const WIDEST_TOLERANCE = 5e-4;
const MOST_DECIMALS = 15;

export interface SheetSpace {
  ranges: readonly Range[];
  /** The places of the ranges that change a rate on the seen days. */
  searched: number[];
  /** One sheet that is allowed. */
  start: Choice;
  /** An allowed sheet near `wish`. The numbers give way in the order of `yielding`. */
  allow(wish: Choice, yielding: readonly number[]): Choice | undefined;
  /** The same for sheets with the same rates on the seen days. */
  keyOf(choice: Choice): string;
}

function refusal({ fees, unknowns }: Ledger, miss: number, currency: string): InputError {
  const [amount, share] = [miss, (100 * miss) / fees].map((value) => Number(Math.abs(value).toPrecision(4)));
  const isFixed = unknowns.every(({ min, max }) => min === max);
  const remedy = isFixed
    ? `${miss > 0 ? 'Lower' : 'Raise'} a fee or price, or make one a range`
    : miss > 0
      ? 'Lower the min of a fee, price or peakCharge, keeping buyPrice at or above sellPrice'
      : 'Raise the max of a fee, price or peakCharge';
  return new InputError(
    `dso.billNeutral cannot be met: under ${isFixed ? 'dso.sheet' : "the nearest sheet within dso.sheet's ranges"}, ` +
      `the baseline's trades cost ${amount} ${currency} ${miss > 0 ? 'more' : 'less'} than under the baseline's sheet ` +
      `(${share}% of ${Number(fees.toPrecision(4))} ${currency}). ${remedy}, or leave out billNeutral`,
  );
}

/** Ranges that are not searched keep their value in `home`, unless a later day would cross. */
export function spaceOf(
  ledger: Ledger,
  home: Choice,
  { isNeutral, currency }: { isNeutral: boolean; currency: string },
): SheetSpace {
  const { unknowns, items, missOf, fees } = ledger;
  const places = [...unknowns.keys()];
  const searched = places.filter((k) => items.some(({ amount }) => amount.places.includes(k)));
  const idle = places.filter((k) => !searched.includes(k));
  const decimals = unknowns.map(({ min, max }) => (min < max ? Math.round(4 - Math.log10(max - min)) : 0));
  let tolerance = isNeutral ? TOLERANCE * fees : Infinity;
  const isBalanced = (choice: Choice): boolean => Math.abs(missOf(choice)) <= tolerance;

  /** Sets a number to the roundest value near `wish` that has room and `suits`. */
  function place(choice: number[], k: number, wish: number, suits?: (choice: Choice) => boolean): void {
    const [low, high] = roomOf(ledger, choice, k);
    const exact = clamp(wish, low, high);
    choice[k] = exact;
    if (exact === unknowns[k].min || exact === unknowns[k].max) return;
    const test = suits?.(choice) ? suits : undefined;
    for (let digits = Math.max(0, decimals[k]); digits <= MOST_DECIMALS; digits++) {
      const unit = wholePower(10, digits);
      const nearest = Math.round(exact * unit);
      for (const count of [nearest, nearest + (nearest < exact * unit ? 1 : -1)]) {
        choice[k] = count / unit + 0;
        const { min, max } = unknowns[k];
        const hasRoom = choice[k] >= Math.max(min, low - 1e-13) && choice[k] <= Math.min(max, high + 1e-13);
        if (hasRoom && (!test || test(choice))) return;
      }
    }
    choice[k] = exact;
  }

  function allow(wish: Choice, yielding: readonly number[]): Choice | undefined {
    const choice = wish.map((value, k) => clamp(value, unknowns[k].min, unknowns[k].max));
    for (const k of idle) choice[k] = home[k];
    for (const k of [...idle, ...yielding]) place(choice, k, choice[k]);
    if (crosses(ledger, choice)) return undefined;
    // Aims at no miss at all, so that no round is spent on what the tolerance would let through.
    for (const k of isNeutral ? yielding : []) {
      const slope = billSlope(ledger, choice, k);
      if (slope === 0) continue;
      const needed = choice[k] - missOf(choice) / slope;
      const [low, high] = roomOf(ledger, choice, k);
      place(choice, k, needed, isBalanced);
      if (low <= needed && needed <= high) break;
    }
    return isBalanced(choice) && !crosses(ledger, choice) ? choice : undefined;
  }

  function lastResort(): Choice {
    const choice = [...(isNeutral ? mostNeutralOf(ledger) : widestOf(ledger))];
    const miss = isNeutral ? missOf(choice) : 0;
    if (Math.abs(miss) > WIDEST_TOLERANCE * fees) throw refusal(ledger, miss, currency);
    tolerance = Math.max(tolerance, Math.abs(miss));
    for (const k of searched) place(choice, k, choice[k], isBalanced);
    for (const k of idle) place(choice, k, home[k]);
    return choice;
  }

  return {
    ranges: unknowns,
    searched,
    start: allow(home, searched) ?? lastResort(),
    allow,
    keyOf: (choice) => items.map(({ amount }) => amountAt(amount, choice)).join(),
  };
}

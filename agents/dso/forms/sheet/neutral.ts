// Finds the sheet whose bill is nearest the baseline's, so that a refusal is never for want of searching.
import { argMax, times } from '../../../common/numbers.js';
import { billSlope, type Choice, crosses, type Ledger, roomOf } from './ledger.js';
import { NO_WINDOW, type Unknown } from './rates.js';

/** Two thirds to this power is below 1e-8. */
const THIRDINGS = 46;

const isOwnLevel = ({ name, window }: Unknown): boolean => window === NO_WINDOW && name !== 'peakCharge';
const isOwnBuying = ({ name, window }: Unknown): boolean =>
  window === NO_WINDOW && (name === 'fee' || name === 'price');

/** The sheet with the highest buyPrice and the lowest sellPrice in every step. If it crosses, all do. */
export function widestOf({ unknowns, windows }: Ledger, own = unknowns.find(isOwnBuying)?.max): number[] {
  return unknowns.map((unknown, k) => {
    const { name, min, max } = unknown;
    if (isOwnBuying(unknown)) return own ?? max;
    if (name !== 'factor') return name === 'feedInPrice' ? min : max;
    const product = windows.find(({ buyPrice }) => buyPrice.places.includes(k))?.buyPrice;
    return product && product.scale * (product.places.length > 1 ? (own ?? 1) : 1) < 0 ? min : max;
  });
}

/** The allowed sheet with the highest bill if `direction` is 1, and with the lowest if it is −1. */
function extremeOf(ledger: Ledger, direction: number): Choice {
  const { unknowns } = ledger;
  const scoreOf = (choice: Choice): number => direction * ledger.missOf(choice);
  const bestOf = (choices: Choice[]): Choice => choices[argMax(choices.map(scoreOf))];
  const places = times(unknowns.length, (k) => k).filter((k) => unknowns[k].min < unknowns[k].max);
  const push = (choice: Choice, k: number): Choice => {
    const slope = direction * billSlope(ledger, choice, k);
    return slope === 0 ? choice : choice.with(k, roomOf(ledger, choice, k)[slope > 0 ? 1 : 0]);
  };
  // Once the sheet's own two levels are set, each window stands alone, and one of its two numbers takes the room first.
  const groups = [...new Set(unknowns.map(({ window }) => window))].map((window) =>
    places.filter((k) => unknowns[k].window === window && !isOwnLevel(unknowns[k])),
  );
  const complete = (start: Choice): Choice =>
    groups.reduce(
      (choice, group) =>
        group.length < 2
          ? group.reduce(push, choice)
          : bestOf([group.reduce(push, choice), group.reduceRight(push, choice)]),
      start,
    );
  /** The best score is concave in each of those two levels, on either side of a fee of 0. */
  function peakWithin([from, to]: [number, number], at: (value: number) => Choice): Choice {
    let [low, high] = [from, to];
    for (let count = 0; count < THIRDINGS && low < high; count++) {
      const third = (high - low) / 3;
      if (scoreOf(at(low + third)) < scoreOf(at(high - third))) low += third;
      else high -= third;
    }
    return bestOf([from, to, (low + high) / 2].map(at));
  }
  const buying = places.find((k) => isOwnBuying(unknowns[k]));
  const selling = places.find((k) => isOwnLevel(unknowns[k]) && k !== buying);
  const bestFrom = (start: Choice): Choice =>
    selling === undefined
      ? complete(start)
      : peakWithin(roomOf(ledger, start, selling), (value) => complete(start.with(selling, value)));
  if (buying === undefined) return bestFrom(widestOf(ledger));

  const { min, max } = unknowns[buying];
  const sides =
    min < 0 && max > 0
      ? [
          [0, max],
          [min, 0],
        ]
      : [[min, max]];
  return bestOf(
    sides.flatMap(([low, high]) => {
      const start = widestOf(ledger, (low + high) / 2).with(buying, high);
      if (crosses(ledger, start)) return [];
      const least = Math.min(high, Math.max(low, roomOf(ledger, start, buying)[0]));
      return [peakWithin([least, high], (value) => bestFrom(start.with(buying, value)))];
    }),
  );
}

/** A neutral sheet within the ranges that crosses nowhere; or else the one that misses least. */
export function mostNeutralOf(ledger: Ledger): Choice {
  const widest = widestOf(ledger);
  const side = Math.sign(ledger.missOf(widest));
  if (side === 0) return widest;
  let choice = extremeOf(ledger, -side);
  // The sheet's own numbers come first, so no leg of this walk narrows a spread. The bill is linear on each.
  for (let k = 0; k < widest.length && side * ledger.missOf(choice) < 0; k++) {
    const next = choice.with(k, widest[k]);
    const [before, after] = [choice, next].map(ledger.missOf);
    if (side * after > 0)
      return choice.with(k, choice[k] + ((widest[k] - choice[k]) * before) / (before - after));
    choice = next;
  }
  return choice;
}

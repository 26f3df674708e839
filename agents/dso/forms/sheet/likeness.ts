// The sheet within the ranges that is most like the baseline's.
import type { Prices } from '../../../../protocol/values.js';
import { clamp, isSameButForRounding, mean } from '../../../common/numbers.js';
import { baselineOf, type Game } from '../../game.js';
import { type Choice, type Ledger, slopeOf, windowsOf } from './ledger.js';
import { levelsIn, ratesOn, sheetAt, type Unknown } from './rates.js';
import type { OpenSheet } from './schema.js';

const SIDES = ['buyPrice', 'sellPrice'] as const;

function givesBaseline(sheet: OpenSheet, choice: Choice, games: readonly Game[]): boolean {
  const filled = sheetAt(sheet, choice);
  return games.every((game) => {
    const [own, baseline] = [ratesOn(filled, game.grid, windowsOf(game)), baselineOf(game)];
    return (
      (own.peakCharge ?? 0) === (baseline.peakCharge ?? 0) &&
      SIDES.every((side) => own[side].every((price, t) => isSameButForRounding(price, baseline[side][t])))
    );
  });
}

/** `isSame` tells whether it gives the baseline's very rates on all of `games`. */
export function nearestToBaseline(
  sheet: OpenSheet,
  { unknowns, windows }: Ledger,
  games: readonly Game[],
): { choice: Choice; isSame: boolean } {
  const { baseline = {} } = games[0].dso;
  const within = ({ min, max }: Unknown, value: number): number =>
    clamp(Number(value.toPrecision(12)) + 0, min, max);
  const written = unknowns.map((unknown) =>
    within(unknown, unknown.name === 'factor' ? 1 : (baseline[unknown.name] ?? 0)),
  );
  const writtenSheet = sheetAt(sheet, written);
  /** The amount at which a window's prices equal the baseline's on average. */
  function targetOf(window: number, side: keyof Prices): number {
    const { isFixed } = levelsIn(writtenSheet, window)[side];
    return mean(
      games.flatMap((game) =>
        windowsOf(game).flatMap((own, t) =>
          own === window ? [baselineOf(game)[side][t] - (isFixed ? 0 : game.grid[side][t])] : [],
        ),
      ),
    );
  }
  const levels = windows.flatMap((entry) =>
    SIDES.map((side) => ({ amount: entry[side], target: targetOf(entry.window, side) })),
  );
  const fit = (choice: Choice, k: number): Choice => {
    const level = levels.find(({ amount }) => amount.places.at(-1) === k);
    const slope = level ? slopeOf(level.amount, choice, k) : 0;
    return level && slope !== 0 ? choice.with(k, within(unknowns[k], level.target / slope)) : choice;
  };
  // A fee that acts only through ranged factors may have to bring one of them to an end of its range.
  const starts = levels.flatMap(({ amount: { scale, places }, target }) => {
    if (places.length < 2) return [];
    const [own, { min, max }] = [places[0], unknowns[places[1]]];
    return [min, max]
      .filter((factor) => factor > 0)
      .map((factor) => written.with(own, within(unknowns[own], target / scale / factor)));
  });
  const choices = [written, ...starts].map((start) => [...unknowns.keys()].reduce<Choice>(fit, start));
  const same = choices.find((choice) => givesBaseline(sheet, choice, games));
  return { choice: same ?? choices[0], isSame: same !== undefined };
}

// From a sheet's few numbers to a day's rates.
import type { Rates } from '../../../../protocol/tariff.js';
import type { Prices } from '../../../../protocol/values.js';
import { snap } from '../../../common/numbers.js';
import type { OpenSheet, Range, Sheet, SheetOf } from './schema.js';

/** Stands for the sheet's own level, in a step that no window holds. */
export const NO_WINDOW = -1;

const AMOUNTS = ['fee', 'price', 'feedInFee', 'feedInPrice', 'factor', 'peakCharge'] as const;
export type AmountName = (typeof AMOUNTS)[number];

/** One number of a sheet that the DSO searches. */
export interface Unknown extends Range {
  name: AmountName;
  window: number;
}

/** A copy with a number for each range. They are met in one order: the sheet's own, then each window's. */
export function fillRanges(sheet: OpenSheet, valueOf: (unknown: Unknown) => number): Sheet {
  function filled<Part extends object>(part: Part, window: number): Part {
    const copy = { ...part } as Partial<Record<AmountName, number | Range>>;
    for (const name of AMOUNTS) {
      const amount = copy[name];
      if (typeof amount === 'object') copy[name] = valueOf({ ...amount, name, window });
    }
    return copy as Part;
  }
  const own = filled(sheet, NO_WINDOW);
  return (sheet.windows ? { ...own, windows: sheet.windows.map(filled) } : own) as Sheet;
}

export function unknownsOf(sheet: OpenSheet): Unknown[] {
  const unknowns: Unknown[] = [];
  fillRanges(sheet, (unknown) => unknowns.push(unknown));
  return unknowns;
}

/** `choice` has a number for each of `unknownsOf`. */
export function sheetAt(sheet: OpenSheet, choice: readonly number[] = []): Sheet {
  let next = 0;
  return fillRanges(sheet, () => choice[next++]);
}

/** A price is `amount` if it is fixed, and else the grid's plus `amount`. */
export interface Level {
  isFixed: boolean;
  amount: number;
}

/** What a sheet asks in the steps of one window. */
export function levelsIn(sheet: Sheet, window: number): Record<keyof Prices, Level> {
  const own: NonNullable<SheetOf<number>['windows']>[number] = sheet.windows?.[window] ?? {};
  const buying = (own.fee ?? own.price) === undefined ? sheet : own;
  const selling = (own.feedInFee ?? own.feedInPrice) === undefined ? sheet : own;
  return {
    buyPrice: {
      isFixed: buying.price !== undefined,
      amount: (buying.price ?? buying.fee ?? 0) * (own.factor ?? 1),
    },
    sellPrice: {
      isFixed: selling.feedInPrice !== undefined,
      amount: selling.feedInPrice ?? -(selling.feedInFee ?? 0),
    },
  };
}

/** `windows` names the window that holds each step. */
export function ratesOn(sheet: Sheet, grid: Prices, windows: readonly number[]): Rates {
  const levels = windows.map((window) => levelsIn(sheet, window));
  const pricesOf = (side: keyof Prices): number[] =>
    levels.map(({ [side]: { isFixed, amount } }, t) => (isFixed ? 0 : grid[side][t]) + amount);
  const buyPrice = pricesOf('buyPrice');
  const sellPrice = pricesOf('sellPrice').map((price, t) => snap(price, -Infinity, buyPrice[t]));
  const { peakCharge } = sheet;
  return { buyPrice, sellPrice, ...(peakCharge !== undefined && { peakCharge }) };
}

/** The lowest and the highest of each rate within the ranges. No one sheet need have them all. */
export function extremeRatesOn(
  sheet: OpenSheet,
  grid: Prices,
  windows: readonly number[],
): Record<'least' | 'most', Rates> {
  const ends = ['min', 'max'] as const;
  // A rate is at most the product of one of the sheet's own numbers and one of a window's.
  const corners = ends.flatMap((own) =>
    ends.map((other) => fillRanges(sheet, (unknown) => unknown[unknown.window === NO_WINDOW ? own : other])),
  );
  const extreme = (pick: (...values: number[]) => number): Rates => {
    const pricesOf = (side: keyof Prices): number[] =>
      windows.map((window, t) =>
        pick(
          ...corners
            .map((corner) => levelsIn(corner, window)[side])
            .map(({ isFixed, amount }) => (isFixed ? 0 : grid[side][t]) + amount),
        ),
      );
    const peakCharges = corners.flatMap(({ peakCharge }) => peakCharge ?? []);
    return {
      buyPrice: pricesOf('buyPrice'),
      sellPrice: pricesOf('sellPrice'),
      ...(peakCharges.length > 0 && { peakCharge: pick(...peakCharges) }),
    };
  };
  return { least: extreme(Math.min), most: extreme(Math.max) };
}

/** The first step in which a VPP could buy and sell again at a profit, or −1. */
export function findCrossing({ buyPrice, sellPrice }: Prices): number {
  return sellPrice.findIndex((price, t) => snap(price, -Infinity, buyPrice[t]) > buyPrice[t]);
}

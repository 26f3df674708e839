// A period reduced to a few figures per window, from which any sheet's bill and crossings follow.
import { dsoRevenue } from '../../../../protocol/tariff.js';
import type { Prices } from '../../../../protocol/values.js';
import { sum, times } from '../../../common/numbers.js';
import { baselineOf, type Game } from '../../game.js';
import type { Opening } from '../form.js';
import { levelsIn, NO_WINDOW, ratesOn, sheetAt, type Unknown, unknownsOf } from './rates.js';
import type { OpenSheet, Sheet } from './schema.js';

/** One number for each range of a sheet. */
export type Choice = readonly number[];

/** An amount of a sheet: `scale` times the chosen numbers at `places`, of which there are at most two. */
export interface Product {
  scale: number;
  places: number[];
}

export interface WindowEntry extends Record<keyof Prices, Product> {
  window: number;
  /** By how much the selling amount may exceed the buying amount before some step crosses. */
  gap: number;
}

export interface Ledger {
  unknowns: Unknown[];
  /** The windows that hold a step of any day, seen or not. */
  windows: WindowEntry[];
  /** The amounts that act on the seen days, each with what one more of it adds to the baseline's bill. */
  items: { amount: Product; quantity: number }[];
  /** How much more the baseline's trades cost under a sheet than under the baseline's. */
  missOf(choice: Choice): number;
  /** What a miss is compared with. */
  fees: number;
}

export function amountAt({ scale, places }: Product, choice: Choice): number {
  let amount = scale;
  for (let k = 0; k < places.length; k++) amount *= choice[places[k]];
  return amount;
}

export function windowsOf({ windows, grid }: Game): number[] {
  return windows ?? grid.buyPrice.map(() => NO_WINDOW);
}

/** What the baseline's prices add to the grid's or take off them. Without any of that, 1% of the energy's value. */
function feesPaid({ games, baselines }: Pick<Opening, 'games' | 'baselines'>): number {
  let [fees, value] = [0, 0];
  games.forEach((game, d) => {
    const { buyPrice, sellPrice, peakCharge = 0 } = baselineOf(game);
    const { purchases, sales, sumOfPeaks = 0 } = baselines[d];
    const dt = game.stepMinutes / 60;
    const add = (price: number, gridPrice: number, power: number): void => {
      fees += Math.abs((price - gridPrice) * power) * dt;
      value += Math.max(1, Math.abs(gridPrice)) * Math.abs(power) * dt;
    };
    buyPrice.forEach((price, t) => add(price, game.grid.buyPrice[t], purchases[t]));
    sellPrice.forEach((price, t) => add(price, game.grid.sellPrice[t], sales[t]));
    fees += peakCharge * Math.abs(sumOfPeaks);
  });
  return fees || value / 100;
}

export function ledgerOf(sheet: OpenSheet, opening: Omit<Opening, 'judges'>): Ledger {
  const { games, laterGames, baselines } = opening;
  const unknowns = unknownsOf(sheet);
  const ones = unknowns.map(({ min, max }) => (min < max ? 1 : min));
  const unitSheet = sheetAt(sheet, ones);
  function productOf(read: (filled: Sheet) => number): Product {
    const scale = read(unitSheet);
    const matters = (k: number): boolean =>
      unknowns[k].min < unknowns[k].max && read(sheetAt(sheet, ones.with(k, 2))) !== scale;
    return { scale, places: times(ones.length, (k) => k).filter(matters) };
  }

  const gaps = new Map<number, number>();
  for (const game of [...games, ...laterGames])
    windowsOf(game).forEach((window, t) => {
      const levels = levelsIn(unitSheet, window);
      const base = (side: keyof Prices): number => (levels[side].isFixed ? 0 : game.grid[side][t]);
      gaps.set(window, Math.min(gaps.get(window) ?? Infinity, base('buyPrice') - base('sellPrice')));
    });
  const windows = [...gaps].map(([window, gap]) => ({
    window,
    gap,
    buyPrice: productOf((filled) => levelsIn(filled, window).buyPrice.amount),
    sellPrice: productOf((filled) => levelsIn(filled, window).sellPrice.amount),
  }));

  const energies = new Map<number, [bought: number, sold: number]>();
  games.forEach((game, d) =>
    windowsOf(game).forEach((window, t) => {
      const [bought, sold] = energies.get(window) ?? [0, 0];
      const dt = game.stepMinutes / 60;
      energies.set(window, [bought + baselines[d].purchases[t] * dt, sold + baselines[d].sales[t] * dt]);
    }),
  );
  const items = windows.flatMap(({ window, buyPrice, sellPrice }) => {
    const energy = energies.get(window);
    if (!energy) return [];
    return [
      { amount: buyPrice, quantity: energy[0] },
      { amount: sellPrice, quantity: -energy[1] },
    ];
  });
  items.push({
    amount: productOf(({ peakCharge = 0 }) => peakCharge),
    quantity: sum(baselines.map(({ sumOfPeaks = 0 }) => sumOfPeaks)),
  });

  const billOf = (choice: Choice): number =>
    items.reduce((bill, { amount, quantity }) => bill + quantity * amountAt(amount, choice), 0);
  const unitMisses = games.map((game, d) => {
    const [own, baseline] = [ratesOn(unitSheet, game.grid, windowsOf(game)), baselineOf(game)].map((rates) =>
      dsoRevenue(game.grid, rates, baselines[d], game.stepMinutes / 60),
    );
    return own - baseline;
  });
  const offset = sum(unitMisses) - billOf(ones);
  return { unknowns, windows, items, missOf: (choice) => billOf(choice) + offset, fees: feesPaid(opening) };
}

/** By how much a window's sellPrice exceeds its buyPrice in its worst step. */
export function excessIn({ buyPrice, sellPrice, gap }: WindowEntry, choice: Choice): number {
  return amountAt(sellPrice, choice) - amountAt(buyPrice, choice) - gap;
}

/** Far less than `ratesOn` takes for rounding. */
const SLACK = 1e-10;

export function crosses({ windows }: Ledger, choice: Choice): boolean {
  return windows.some((entry) => excessIn(entry, choice) > SLACK);
}

/** The change of an amount per unit of one number. Each is linear in any single number. */
export function slopeOf({ scale, places }: Product, choice: Choice, k: number): number {
  if (!places.includes(k)) return 0;
  return places.length === 1 ? scale : scale * choice[places[0] === k ? places[1] : places[0]];
}

export function billSlope({ items }: Ledger, choice: Choice, k: number): number {
  return items.reduce((slope, { amount, quantity }) => slope + quantity * slopeOf(amount, choice, k), 0);
}

/** The values of one number at which it makes no step cross; or else the end of its range that crosses least. */
export function roomOf({ unknowns, windows }: Ledger, choice: Choice, k: number): [number, number] {
  const { min, max } = unknowns[k];
  let [low, high] = [min, max];
  for (const entry of windows) {
    const slope = slopeOf(entry.sellPrice, choice, k) - slopeOf(entry.buyPrice, choice, k);
    if (slope === 0) continue;
    const edge = choice[k] - excessIn(entry, choice) / slope;
    if (slope > 0) high = Math.min(high, Math.max(min, edge));
    else low = Math.max(low, Math.min(max, edge));
  }
  return [low, high];
}

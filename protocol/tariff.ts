// A tariff is the rates of some charges. Whatever carries or adds up replies knows only their readings.
import { z } from 'zod';
import type { Charge } from './charges/charge.js';
import { CHARGES } from './charges/list.js';
import { costSchema, type Prices, toMegawatts, WATTS_PER_MEGAWATT } from './values.js';

type Charges = typeof CHARGES;
export type ChargeName = keyof Charges;
type AllOf<Parts> = (Parts extends unknown ? (part: Parts) => void : never) extends (all: infer All) => void
  ? All
  : never;

const { energy, ...others } = CHARGES;
const otherShapes = Object.assign(
  {},
  ...Object.values<{ shape: object }>(others).map(({ shape }) => shape),
) as AllOf<Charges[ChargeName]['shape']>;

export const tariffSchema = z.strictObject({ ...energy.shape, windIncentive: costSchema, ...otherShapes });
export type Tariff = z.infer<typeof tariffSchema>;
/** What a VPP is billed by. */
export type Rates = Omit<Tariff, 'windIncentive'>;

export type FurtherRate = Exclude<keyof Rates, keyof Prices>;

/** The fleet's totals in MW: `purchases` and `sales` per step, and those of any other charge that is posted. */
export type Trades = AllOf<ReturnType<Charges[ChargeName]['totals']>>;

export type PostedCharge = Charge<z.ZodRawShape, Partial<Trades>> & { name: ChargeName };

const LIST = Object.entries(CHARGES).map(([name, charge]) => ({
  charge: { ...charge, name } as unknown as PostedCharge,
  key: Object.keys(charge.shape)[0] as keyof Rates,
}));

/** The keys of the charges that not every VPP knows. */
export const FURTHER_RATES = LIST.slice(1).map(({ key }) => key) as FurtherRate[];

export function chargesIn(rates: Rates): PostedCharge[] {
  return LIST.filter(({ key }) => rates[key] !== undefined).map(({ charge }) => charge);
}

/** The tariff among an object's other fields, with its keys in one order however it was made. */
export function tariffOf(holder: Tariff): Tariff {
  const keys = Object.keys(tariffSchema.shape) as (keyof Tariff)[];
  return Object.fromEntries(
    keys.flatMap((key) => (holder[key] === undefined ? [] : [[key, holder[key]]])),
  ) as Tariff;
}

export function readingCount(rates: Rates): number {
  return chargesIn(rates).reduce((count, charge) => count + charge.readingCount(rates.buyPrice.length), 0);
}

/** A VPP's reply to a tariff: its trades, and then the readings of the other charges. All are in watts. */
export function readingsOf(rates: Rates, trades: readonly number[]): number[] {
  return ([] as number[]).concat(...chargesIn(rates).map((charge) => charge.meter(trades)));
}

/** The trades in one VPP's reply, in MW. */
export function tradeIn(rates: Rates, readings: readonly number[]): number[] {
  return readings.slice(0, rates.buyPrice.length).map(toMegawatts);
}

/** Names the fleet's sums of positive and of negative readings, which come in watts. */
export function namedTotals(rates: Rates, sums: Record<'positive' | 'negative', number[]>): Trades {
  const totals = {} as Trades;
  let end = 0;
  for (const charge of chargesIn(rates)) {
    const start = end;
    end += charge.readingCount(rates.buyPrice.length);
    const part = (watts: number[]): number[] => watts.slice(start, end).map(toMegawatts);
    Object.assign(totals, charge.totals(part(sums.positive), part(sums.negative)));
  }
  return totals;
}

export function dsoRevenue(grid: Prices, rates: Rates, totals: Trades, dt: number): number {
  return chargesIn(rates).reduce((revenue, charge) => revenue + charge.revenue(grid, rates, totals, dt), 0);
}

/** What these trades pay the DSO, less what they are paid. That would be its revenue if the grid were free. */
export function billOf(rates: Rates, totals: Trades, dt: number): number {
  const free = rates.buyPrice.map(() => 0);
  return dsoRevenue({ buyPrice: free, sellPrice: free }, rates, totals, dt);
}

/** The same for one VPP's trades in MW. */
export function ownBillOf(rates: Rates, trade: readonly number[], dt: number): number {
  const watts = trade.map((megawatts) => megawatts * WATTS_PER_MEGAWATT);
  const [positive, negative] = [1, -1].map((sign) =>
    readingsOf(rates, watts).map((reading) => Math.max(0, sign * reading)),
  );
  return billOf(rates, namedTotals(rates, { positive, negative }), dt);
}

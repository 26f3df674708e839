import type { z } from 'zod';
import type { Prices } from '../values.js';

/** The columns of a VPP's program that hold its purchase and its sale in each step, in MW. */
export interface TradeColumns {
  purchases: readonly number[];
  sales: readonly number[];
}

/** What a charge may add to a VPP's program. */
export interface ChargeProgram extends TradeColumns {
  upperOf(column: number): number;
  /** From 0 to `upper`. */
  addColumn(upper: number): number;
  /** The weighted sum of these columns is at most `upper`. */
  addRow(terms: [column: number, weight: number][], upper: number): void;
}

type RatesOf<Shape extends z.ZodRawShape> = z.output<z.ZodObject<Shape>>;

/** All that the product knows of one line of a VPP's bill. */
export interface Charge<Shape extends z.ZodRawShape, Totals> {
  /** Its keys in a tariff. A tariff that has them posts the charge, which is then metered, even at a rate of 0. */
  shape: Shape;
  /** Whether a VPP may leave it out of its program. */
  isFree?(rates: RatesOf<Shape>): boolean;
  /** Adds its rows and returns its own columns. They depend on no rate, so that one program serves many tariffs. */
  add?(program: ChargeProgram): number[];
  /** The cost per MW of each column that it prices. */
  costs(
    rates: RatesOf<Shape>,
    columns: TradeColumns & { own: readonly number[] },
    dt: number,
    addCost: (column: number, cost: number) => void,
  ): void;
  readingCount(steps: number): number;
  /** What a VPP replies, from its trades. Both are in watts. */
  meter(trades: readonly number[]): readonly number[];
  /** Names the fleet's sums of the positive and of the negative readings, which are in MW. */
  totals(positive: number[], negative: number[]): Totals;
  /** What the DSO earns by it in a day, after what it pays the grid for the same. */
  revenue(grid: Prices, rates: RatesOf<Shape>, totals: Totals, dt: number): number;
}

/** Infers a charge's types from its definition. */
export function defineCharge<Shape extends z.ZodRawShape, Totals>(
  charge: Charge<Shape, Totals>,
): Charge<Shape, Totals> {
  return charge;
}

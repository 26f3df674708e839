import { z } from 'zod';
import { costSchema, moneySchema } from '../../../../protocol/values.js';
import { clockSchema } from '../../../common/config.js';

export const WEEKDAYS = ['mon', 'tue', 'wed', 'thu', 'fri', 'sat', 'sun'] as const;
const MOST_WINDOWS = 24;

export interface Range {
  min: number;
  max: number;
}

/** Which steps a window holds. */
const timesSchema = z.strictObject({
  name: z.string().min(1).max(60).optional(),
  from: clockSchema.optional().describe("By the local clock; '00:00' if left out"),
  to: clockSchema.optional().describe("Before `from`, it is on the next day; '24:00' if left out"),
  days: z
    .union(
      [z.enum(['weekdays', 'weekends']), z.array(z.enum(WEEKDAYS)).min(1)],
      'must be weekdays, weekends or a list such as [mon, tue]',
    )
    .optional()
    .describe("Of the step's own date"),
  months: z.array(z.int().min(1).max(12)).min(1).optional(),
});
export type WindowTimes = z.infer<typeof timesSchema>;

interface Levels<Amount> {
  fee?: Amount;
  price?: Amount;
  feedInFee?: Amount;
  feedInPrice?: Amount;
}

export interface SheetOf<Amount> extends Levels<Amount> {
  peakCharge?: Amount;
  windows?: (WindowTimes & Levels<Amount> & { factor?: Amount })[];
}

/** A sheet that can be played. */
export type Sheet = SheetOf<number>;
/** One in which the DSO searches each range. */
export type OpenSheet = SheetOf<number | Range>;

function sheetSchemaOf<Amount>(
  amount: (value: z.ZodNumber) => z.ZodType<Amount>,
): z.ZodType<SheetOf<Amount>> {
  const levels = {
    fee: amount(moneySchema).optional().describe("Per MWh bought, on top of the grid's buyPrice"),
    price: amount(moneySchema).optional().describe('Per MWh bought, in place of fee'),
    feedInFee: amount(moneySchema).optional().describe("Per MWh sold, taken off the grid's sellPrice"),
    feedInPrice: amount(moneySchema).optional().describe('Per MWh sold, in place of feedInFee'),
  };
  const factor = amount(z.number().min(0).max(1000))
    .optional()
    .describe("Multiplies the sheet's own fee or price");
  return z.strictObject({
    ...levels,
    peakCharge: amount(costSchema)
      .optional()
      .describe("Per MW of each VPP's own highest purchase of the day"),
    windows: z
      .array(timesSchema.extend({ ...levels, factor }))
      .max(MOST_WINDOWS)
      .optional()
      .describe('The first that holds a step replaces the fees or prices that it names'),
  });
}

export const sheetSchema: z.ZodType<Sheet> = sheetSchemaOf((value) => value);
export const openSheetSchema: z.ZodType<OpenSheet> = sheetSchemaOf<number | Range>((value) =>
  z.union(
    [value, z.strictObject({ min: value, max: value })],
    'must be a number, or a range such as { min: 0, max: 40 }',
  ),
);

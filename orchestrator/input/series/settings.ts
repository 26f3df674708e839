import { z } from 'zod';

const cellSchema = z.union([z.string().max(1000), z.number(), z.boolean()]);

/** A series that is a column of a table. */
export const fileSeriesSchema = z.strictObject({
  file: z.string().min(1).describe('A CSV, TSV or xlsx file, relative to the scenario'),
  column: z
    .union([z.string().min(1), z.number()])
    .optional()
    .describe('A header or its unique prefix; needed unless the table has one column of values'),
  where: z
    .record(
      z.string().min(1),
      z.union(
        [...cellSchema.options, z.array(cellSchema).min(1).max(100)],
        'is neither a value nor a list of values',
      ),
    )
    .optional()
    .describe(
      'Keeps the rows that have these values in these columns, such as { Node: HB_NORTH }; a list keeps any of its values',
    ),
  unit: z.string().min(1).optional().describe("Overrides the file's: kW, MW, MWh, EUR/MWh, ct/kWh, ..."),
  scale: z.number().default(1).describe('A factor, applied after the unit is converted'),
  offset: z.number().default(0).describe('Added after the scale'),
  min: z.number().optional().describe('Lower values become this, after the scale and offset'),
  max: z.number().optional().describe('Higher values become this, after the scale and offset'),
  timeZone: z.string().min(1).optional().describe("Overrides the zone of the file's times"),
  decimal: z.enum(['.', ',']).optional().describe('The decimal mark'),
  dateOrder: z.enum(['dmy', 'mdy', 'ymd']).optional().describe('The order of day, month and year'),
  encoding: z.string().min(1).optional().describe('The code page, such as windows-1250'),
  sheet: z
    .union([z.string().min(1), z.number()])
    .optional()
    .describe("The name of a workbook's sheet"),
  timeColumn: z.string().min(1).optional().describe('The column that dates the rows'),
  timeMarks: z.enum(['start', 'end']).optional().describe('The edge of its interval that a time names'),
  rowMinutes: z.int().min(1).max(1440).optional().describe('The length of the interval of one row'),
  start: z
    .string()
    .min(1)
    .optional()
    .describe('The time of the first row of an undated trace, such as 2024-01-01'),
  year: z.int().min(1900).max(2200).optional().describe('Reads the played date of this year, by the clock'),
  cumulative: z
    .boolean()
    .optional()
    .describe("true: plays the rise between a meter's readings; false: plays rising values as they are"),
});
export type FileSeries = z.infer<typeof fileSeriesSchema>;

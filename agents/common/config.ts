import { z } from 'zod';
import { deadlinesSchema } from '../../protocol/deadlines.js';
import { brokerSchema } from '../../protocol/link.js';
import { idSchema } from '../../protocol/values.js';

export const stepMinutesSchema = z.literal([15, 30, 60]);

export const dateSchema = z.iso.date();

export const clockSchema = z
  .string("must be a time such as '06:00'")
  .regex(/^(([01]?\d|2[0-3]):[0-5]\d|24:00)$/, "must be a time from '00:00' to '24:00'");

/** What every party's configuration holds. */
export const configFields = {
  version: z.literal(1),
  id: idSchema,
  run: idSchema.describe('Keeps this run apart from others on the same broker'),
  broker: brokerSchema,
  deadlines: deadlinesSchema.prefault({}),
  output: z.string().describe("The folder for this party's files, relative to the configuration"),
};

/** What every day of a party's configuration holds. */
export const dayFields = {
  fingerprint: z.string().describe('A hash of the whole scenario, which ties the files of one game together'),
  folder: dateSchema.optional().describe("In a backtest, the day's folder within the output"),
};

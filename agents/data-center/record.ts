import { z } from 'zod';
import { idSchema, outcomeNameSchema } from '../../protocol/values.js';
import { scheduleSchema, workSchema } from '../../protocol/workload.js';

/** A data center's private file. Under joint coupling the host knows the schedule, and none is written. */
export const scheduleRecordSchema = z.strictObject({
  version: z.literal(1),
  id: idSchema,
  fingerprint: z.string(),
  outcomes: z.partialRecord(
    outcomeNameSchema,
    z.strictObject({ tasks: scheduleSchema, gap: z.number(), work: workSchema.optional() }),
  ),
});
export type ScheduleRecord = z.infer<typeof scheduleRecordSchema>;

export function scheduleFileName(id: string): string {
  return `schedule-${id}.json`;
}

import { z } from 'zod';
import { carrySchemaOf } from './carry.js';
import { failureSchema, noticeSchema, replyFields, requestFields, statusSchema } from './envelope.js';
import { LIMITS } from './limits.js';
import { moneySchema, outcomeNameSchema, perStep } from './values.js';
import { waitingSchema } from './waiting.js';
import { scheduleSchema, workloadSchema } from './workload.js';

const siteRequestSchema = z.discriminatedUnion('type', [
  z.strictObject({ ...requestFields, type: z.literal('call-for-offer') }),
  z.strictObject({
    ...requestFields,
    type: z.literal('schedule'),
    tasks: scheduleSchema,
    served: perStep(z.number()).optional().describe('The CPU share that serves the trace'),
    waiting: waitingSchema.optional().describe('Under carryOver: what the day before left of the trace'),
    leavesWork: z.literal(true).optional().describe('Whether work may wait for the next day'),
  }),
  z.strictObject({
    ...requestFields,
    type: z.literal('incentive'),
    incentivePrice: perStep(moneySchema),
    outcome: outcomeNameSchema.optional(),
    carry: carrySchemaOf(perStep(moneySchema)).optional(),
  }),
]);
export type SiteRequest = z.infer<typeof siteRequestSchema>;

const siteReplySchema = z.discriminatedUnion('type', [
  z.strictObject({ ...replyFields, type: z.literal('offer'), workload: workloadSchema }),
  z.strictObject({ ...replyFields, type: z.literal('accepted') }),
  z.strictObject({
    ...replyFields,
    type: z.literal('power'),
    power: z
      .array(z.number().min(0))
      .min(1)
      .max(2 * LIMITS.steps)
      .describe('MW, on through tomorrow if that was priced'),
  }),
]);
export type SiteReply = z.infer<typeof siteReplySchema>;

export const REPLY_TO = { 'call-for-offer': 'offer', schedule: 'accepted', incentive: 'power' } as const;

export const hostMessageSchema = z.discriminatedUnion('type', [siteRequestSchema, noticeSchema]);
export const dataCenterMessageSchema = z.discriminatedUnion('type', [
  siteReplySchema,
  statusSchema,
  failureSchema,
]);

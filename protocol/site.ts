import { z } from 'zod';
import { failureSchema, noticeSchema, replyFields, requestFields, statusSchema } from './envelope.js';
import { moneySchema, outcomeNameSchema, perStep } from './values.js';
import { scheduleSchema, workloadSchema } from './workload.js';

const siteRequestSchema = z.discriminatedUnion('type', [
  z.strictObject({ ...requestFields, type: z.literal('call-for-offer') }),
  z.strictObject({ ...requestFields, type: z.literal('schedule'), tasks: scheduleSchema }),
  z.strictObject({
    ...requestFields,
    type: z.literal('incentive'),
    incentivePrice: perStep(moneySchema),
    outcome: outcomeNameSchema.optional(),
  }),
]);
export type SiteRequest = z.infer<typeof siteRequestSchema>;

const siteReplySchema = z.discriminatedUnion('type', [
  z.strictObject({ ...replyFields, type: z.literal('offer'), workload: workloadSchema }),
  z.strictObject({ ...replyFields, type: z.literal('accepted') }),
  z.strictObject({
    ...replyFields,
    type: z.literal('power'),
    power: perStep(z.number().min(0)).describe('MW'),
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

import { createHash } from 'node:crypto';
import { z } from 'zod';
import { FinalError, RunError } from './errors.js';
import { idSchema } from './values.js';

export const PROTOCOL_VERSION = 1;
export const version = z.literal(PROTOCOL_VERSION);

export const requestIdSchema = z.string().min(1).max(80).describe('Opaque; a reply echoes it as `request`');

export const requestFields = {
  version,
  id: requestIdSchema,
  day: z.int().min(0).describe('Index of the day in a backtest, otherwise 0'),
};

export const replyFields = { version, request: requestIdSchema };

/** What a caller says besides asking: that it is still there, or that the run is over. */
export const noticeSchema = z.strictObject({ version, type: z.enum(['heartbeat', 'end']) });
export type Notice = z.infer<typeof noticeSchema>;

export const statusSchema = z.strictObject({
  version,
  type: z.literal('status'),
  status: z.enum(['ready', 'working', 'ended']),
});
export type Status = z.infer<typeof statusSchema>;

/** Causes are codes, so that no free text can carry private data. */
export const FAILURE_CAUSES = {
  'bad-request': 'got a request that does not fit its own data',
  infeasible: 'has no feasible dispatch',
  'solver-failed': 'could not prove an optimum',
  'data-center-failed': 'could not work with its data center',
  'data-center-silent': 'got no answer from its data center',
  'privacy-refused':
    'will not answer: its privacy budget is spent, or its answer to a repeated request has changed',
  'outside-terms':
    'will not answer: the prices, the wind incentive or the settlement terms are not those it agreed to',
  'requests-spent': 'will not answer: it has had all the requests that it agreed to for this day',
  'state-unknown': 'has lost the state that the day before left it',
  'internal-error': 'failed; its own log has the cause',
} as const;
export type FailureCause = keyof typeof FAILURE_CAUSES;

/** A reply depends on the request alone, so these come again whenever it is repeated. */
const FINAL_CAUSES: readonly FailureCause[] = [
  'bad-request',
  'infeasible',
  'solver-failed',
  'data-center-failed',
  'privacy-refused',
  'outside-terms',
  'requests-spent',
];

export const failureSchema = z.strictObject({
  ...replyFields,
  type: z.literal('failure'),
  cause: z.enum(Object.keys(FAILURE_CAUSES) as FailureCause[]),
  dataCenter: idSchema.optional(),
  vpp: idSchema.optional().describe('From a pool: the VPP that failed'),
});
export type Failure = z.infer<typeof failureSchema>;

/** Thrown by an agent to answer with a failure. Its message stays with the agent. */
export class Refusal extends Error {
  override name = 'Refusal';
  /** In a pool: whose it is. */
  vpp?: string;

  constructor(
    readonly code: FailureCause,
    message: string,
    readonly dataCenter?: string,
  ) {
    super(message);
  }
}

export function errorFor(party: string, { cause, dataCenter }: Failure): RunError {
  const message = `${party} ${FAILURE_CAUSES[cause]}${dataCenter ? ` (data center ${dataCenter})` : ''}`;
  return FINAL_CAUSES.includes(cause) ? new FinalError(message) : new RunError(message);
}

/** A request without the fields that every request has. */
export type Content<Request> = Request extends unknown ? Omit<Request, keyof typeof requestFields> : never;

/** The id covers the content, so that a late reply to some other request can never be taken for this one's. */
export function seal<T extends object>(label: string, content: T): { version: 1; id: string } & T {
  const digest = createHash('sha256').update(JSON.stringify(content)).digest('hex');
  return { version: PROTOCOL_VERSION, id: `${label}-${digest.slice(0, 16)}`, ...content };
}

// A pool's private file of one outcome: a head, and then a line for each of its VPPs in the scenario's order.
import { existsSync } from 'node:fs';
import { z } from 'zod';
import { tariffSchema } from '../../../protocol/tariff.js';
import { idSchema, type OutcomeName, outcomeNameSchema } from '../../../protocol/values.js';
import { completeLines, openWriter, writeError, writing } from '../../common/files.js';
import { commitDraft, ownDraftOf } from '../../common/outcomes.js';
import { type DispatchRecord, dispatchRecordSchema, keptSchema } from '../record.js';

export const poolHeadSchema = z.strictObject({
  version: z.literal(1),
  id: idSchema,
  fingerprint: z.string(),
  outcome: outcomeNameSchema,
  tariff: tariffSchema,
  edition: z.int(),
  isSettled: z.boolean(),
  size: z.int().min(1),
});
export type PoolHead = z.infer<typeof poolHeadSchema>;

export const poolLineSchema = dispatchRecordSchema
  .omit({ version: true, fingerprint: true, outcomes: true })
  .extend(keptSchema.pick({ dispatch: true, settlement: true }).shape);
export type PoolLine = z.infer<typeof poolLineSchema>;

export const POOL_FILE_NAME = new RegExp(
  `^dispatches-([\\w-]+)\\.(?:${outcomeNameSchema.options.join('|')})\\.jsonl$`,
);

export function poolFileName(id: string, outcome: OutcomeName): string {
  return `dispatches-${id}.${outcome}.jsonl`;
}

/** Nothing if the file is missing, or a power cut has damaged it. */
export function wholeHeadOf(file: string): PoolHead | undefined {
  if (!existsSync(file)) return undefined;
  let [head, lines] = [undefined as PoolHead | undefined, 0];
  try {
    for (const line of completeLines(file)) {
      if (line.includes(0)) return undefined;
      if (head) lines++;
      else head = poolHeadSchema.parse(JSON.parse(line.toString()));
    }
  } catch {
    return undefined;
  }
  return lines === head?.size ? head : undefined;
}

export interface PoolFile {
  add(record: DispatchRecord): void;
  /** Puts it in place of any earlier one. */
  commit(): Promise<void>;
}

export function startPoolFile(file: string, head: PoolHead): PoolFile {
  const draft = ownDraftOf(file, head);
  const { write, close } = writing(file, () => openWriter(draft));
  write(JSON.stringify(head) + '\n');
  return {
    add({ id, load, windForecast, solarForecast, capitalCost, outcomes }) {
      const { dispatch, settlement } = outcomes[head.outcome] ?? {};
      const line = { id, load, windForecast, solarForecast, capitalCost, dispatch, settlement };
      try {
        write(JSON.stringify(line) + '\n');
      } catch (error) {
        throw writeError(file, error);
      }
    },
    async commit() {
      writing(file, close);
      await commitDraft(file);
    },
  };
}

import { join } from 'node:path';
import { z } from 'zod';
import { dateSchema } from '../../../agents/common/config.js';
import { draftOf } from '../../../agents/common/files.js';
import { LEDGER_STARTS } from '../../../agents/common/ledger.js';
import { outcomeFileStart } from '../../../agents/common/outcomes.js';
import { stateFileName } from '../../../agents/common/states.js';
import { scheduleFileName } from '../../../agents/data-center/record.js';
import { JOURNAL_FILE, journalStarts } from '../../../agents/dso/journal.js';
import { STATUS_FILE } from '../../../agents/dso/status.js';
import { poolFileName } from '../../../agents/vpp/pool/record.js';
import { ledgerFileName } from '../../../agents/vpp/privacy/ledger.js';
import { dispatchFileName } from '../../../agents/vpp/record.js';
import { tallyFileName } from '../../../agents/vpp/terms/gate.js';
import { idSchema, outcomeNameSchema } from '../../../protocol/values.js';
import { poolCountIn } from '../../swarm/pools.js';
import { PRIVATE_FOLDER, seatFileOf } from '../../swarm/record.js';
import type { Roles } from '../../swarm/roles.js';

/** The games of a run, and the parties that write into its folder beside the DSO. */
export const castSchema = z.object({
  days: z.array(z.object({ fingerprint: z.string(), folder: dateSchema.optional() })),
  vpps: z.array(idSchema),
  pools: z.array(idSchema).default([]),
  dataCenters: z.array(idSchema),
  seats: z.array(idSchema),
});
export type Cast = z.infer<typeof castSchema>;

export function castOf({
  dso,
  vpps = [],
  pools = [],
  dataCenters = [],
  seats = [],
}: Pick<Roles, 'dso'> & Partial<Roles>): Cast {
  const idsOf = (parties: readonly { id: string }[]): string[] => parties.map(({ id }) => id);
  return {
    days: dso.days.map(({ fingerprint, folder }) => ({ fingerprint, folder })),
    vpps: idsOf(vpps),
    pools: idsOf(pools),
    dataCenters: idsOf(dataCenters),
    seats: idsOf(seats),
  };
}

/** The parties that files are named after. Whether a file is really theirs, its content says. */
export function idsIn(names: readonly string[], pattern: RegExp): string[] {
  const ids = names.flatMap((name) => idSchema.safeParse(pattern.exec(name)?.[1]).data ?? []);
  return [...new Set(ids)];
}

/** Who of a game with these VPPs has private files of these names. */
export function partiesNamedIn(
  names: readonly string[],
  vpps: readonly string[],
): Pick<Cast, 'vpps' | 'pools' | 'dataCenters'> {
  const named = new Set(idsIn(names, /^(?:dispatch|dispatches|ledger)-([\w-]+)\./));
  const own = vpps.filter((id) => named.delete(id));
  return {
    vpps: own,
    pools: [...named].filter(poolCountIn),
    dataCenters: idsIn(names, /^schedule-(.+)\.json$/),
  };
}

/** A path in a run's folder, and the ways in which a party's own file there begins. */
export type PartyFile = [path: string, starts: readonly string[]];

const withDraft = (path: string, start: string): PartyFile[] => [
  [path, [start]],
  [draftOf(path), [start]],
];

/** The files that the parties may write. They change as the game goes on, so no digest can stand for them. */
export function* partyFilesOf({ days, vpps, pools, dataCenters, seats }: Cast): Generator<PartyFile> {
  for (const { folder = '', fingerprint } of days) {
    yield [join(folder, JOURNAL_FILE), journalStarts(fingerprint)];
    for (const [ids, nameOf] of [
      [vpps, dispatchFileName],
      [dataCenters, scheduleFileName],
    ] as const) {
      for (const id of ids)
        yield* withDraft(join(PRIVATE_FOLDER, folder, nameOf(id)), outcomeFileStart({ id, fingerprint }));
    }
    for (const id of pools)
      for (const outcome of outcomeNameSchema.options)
        yield* withDraft(
          join(PRIVATE_FOLDER, folder, poolFileName(id, outcome)),
          outcomeFileStart({ id, fingerprint }),
        );
  }
  for (const id of [...vpps, ...pools])
    for (const name of [ledgerFileName(id), tallyFileName(id), stateFileName(id)])
      yield [join(PRIVATE_FOLDER, name), LEDGER_STARTS];
  for (const id of dataCenters) yield [join(PRIVATE_FOLDER, stateFileName(id)), LEDGER_STARTS];
  for (const id of seats) yield [seatFileOf(id), [`{\n  "version": 1,\n  "id": "${id}",\n  "run": `]];
  yield* withDraft(STATUS_FILE, '{"version":1,"scenario":');
}

import type { DataCenterConfig } from '../../agents/data-center/config.js';
import type { DsoConfig } from '../../agents/dso/config.js';
import type { VppConfig } from '../../agents/vpp/config.js';
import type { PoolConfig } from '../../agents/vpp/pool/config.js';
import type { Deadlines } from '../../protocol/deadlines.js';
import type { Broker } from '../../protocol/link.js';
import { DSO_ID } from '../input/scenario/consistency.js';
import type { Roles, SeatRole } from './roles.js';

export const MEMBERS_FILE = 'members.jsonl';
/** What one VPP of a pool may add to the time that its reply takes, on a slow machine. */
const WORK_SECONDS_PER_VPP = 0.25;

export type PartyConfig = DsoConfig | VppConfig | PoolConfig | DataCenterConfig;

/** A party, and the lines of the `MEMBERS_FILE` that belongs beside its configuration if it is a pool. JSON leaves them out. */
export type PlacedParty = PartyConfig & { members?(): Iterable<string> };

/** Where the parties meet and where they write. */
export interface Placement {
  run: string;
  deadlines: Deadlines;
  brokerFor(id: string): Broker;
  outputFor(id: string): string;
}

/** All that someone else's program needs to serve an external VPP. */
export interface Seat extends SeatRole {
  version: 1;
  run: string;
  broker: Broker;
}

export interface Configs {
  dso: DsoConfig;
  vpps: VppConfig[];
  pools: PlacedParty[];
  dataCenters: DataCenterConfig[];
  seats: Seat[];
}

export function placeRoles(roles: Roles, { run, deadlines, brokerFor, outputFor }: Placement): Configs {
  const place = (
    id: string,
  ): Pick<PartyConfig, 'version' | 'id' | 'run' | 'broker' | 'deadlines' | 'output'> => ({
    version: 1,
    id,
    run,
    broker: brokerFor(id),
    deadlines,
    output: outputFor(id),
  });
  const largest = roles.pools.reduce((most, { size }) => Math.max(most, size), 0);
  const workSeconds = deadlines.workSeconds + Math.floor(largest * WORK_SECONDS_PER_VPP);
  return {
    dso: { role: 'dso', ...place(DSO_ID), deadlines: { ...deadlines, workSeconds }, ...roles.dso },
    pools: roles.pools.map(({ membersOn, ...role }) => ({
      role: 'pool',
      ...place(role.id),
      ...role,
      membersFile: MEMBERS_FILE,
      *members() {
        for (const day of role.days.keys())
          for (const member of membersOn(day, 0)) yield JSON.stringify(member) + '\n';
      },
    })),
    vpps: roles.vpps.map((role) => ({ role: 'vpp', ...place(role.id), ...role })),
    dataCenters: roles.dataCenters.map((role) => ({ role: 'data-center', ...place(role.id), ...role })),
    seats: roles.seats.map(({ id, ...role }) => ({ version: 1, id, run, broker: brokerFor(id), ...role })),
  };
}

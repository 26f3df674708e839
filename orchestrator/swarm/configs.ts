import type { DataCenterConfig } from '../../agents/data-center/config.js';
import type { DsoConfig } from '../../agents/dso/config.js';
import type { VppConfig } from '../../agents/vpp/config.js';
import type { Deadlines } from '../../protocol/deadlines.js';
import type { Broker } from '../../protocol/link.js';
import { DSO_ID } from '../input/scenario/consistency.js';
import type { Roles, SeatRole } from './roles.js';

export type PartyConfig = DsoConfig | VppConfig | DataCenterConfig;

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
  return {
    dso: { role: 'dso', ...place(DSO_ID), ...roles.dso },
    vpps: roles.vpps.map((role) => ({ role: 'vpp', ...place(role.id), ...role })),
    dataCenters: roles.dataCenters.map((role) => ({ role: 'data-center', ...place(role.id), ...role })),
    seats: roles.seats.map(({ id, ...role }) => ({ version: 1, id, run, broker: brokerFor(id), ...role })),
  };
}

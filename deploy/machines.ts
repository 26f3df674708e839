import type { Configs, PartyConfig, PlacedParty } from '../orchestrator/swarm/configs.js';
import { shareAmongHosts } from '../orchestrator/swarm/roles.js';

export const CONFIG_FILE = 'config.json';
export const OUTPUT_FOLDER = 'out';

/** One process, with one folder: a container, or a machine's bundle. */
export interface Machine {
  name: string;
  parties: PlacedParty[];
}

/** Names also become image tags, which allow less than ids do. */
function machinesOf(parties: readonly PartyConfig[], hosts: number): Machine[] {
  const groups = shareAmongHosts(parties, hosts);
  const isPlain = groups.every((group) => group.length === 1 && /^[a-z0-9]+(-[a-z0-9]+)*$/.test(group[0].id));
  return groups.map((group, i) => ({
    name: isPlain ? `${group[0].role}-${group[0].id}` : `${group[0].role}s-${i + 1}`,
    parties: group,
  }));
}

export function assignMachines(
  { dso, vpps, pools, dataCenters }: Configs,
  hosts: number = Infinity,
): Machine[] {
  return [
    { name: 'dso', parties: [dso] },
    ...pools.map((pool) => ({ name: pool.id, parties: [pool] })),
    ...machinesOf(vpps, hosts),
    ...machinesOf(dataCenters, hosts),
  ];
}

/** A party's private folder within its machine's. */
export function partyFolder({ parties }: Machine, { id }: PartyConfig): string {
  return parties.length === 1 ? '.' : `party-${id}`;
}

/** The arguments that start a machine whose folder is `folder`. */
export function agentArguments({ parties }: Machine, folder: string): string[] {
  return ['agent', parties[0].role, '--config', parties.length === 1 ? `${folder}/${CONFIG_FILE}` : folder];
}

export function startScript(machine: Machine): string {
  return `#!/bin/sh
# Starts this machine's part. Set STACKELGRID if stackelgrid is not on the PATH.
cd "$(dirname "$0")" || exit
exec \${STACKELGRID:-stackelgrid} ${agentArguments(machine, '.').join(' ')} "$@"
`;
}

import { chownSync, existsSync, mkdirSync, readdirSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { writePieces } from '../agents/common/files.js';
import { accountBlock, createAccounts, newRunId } from '../orchestrator/swarm/accounts.js';
import { MEMBERS_FILE, placeRoles } from '../orchestrator/swarm/configs.js';
import type { Plan } from '../orchestrator/swarm/plan.js';
import { poolsFor } from '../orchestrator/swarm/pools.js';
import { splitIntoRoles } from '../orchestrator/swarm/roles.js';
import { deadlinesSchema } from '../protocol/deadlines.js';
import { InputError } from '../protocol/errors.js';
import { brokerFiles, CA_FILE, COMPOSE_PORT } from './broker-files.js';
import { composeFile } from './compose-file.js';
import { assignMachines, CONFIG_FILE, OUTPUT_FOLDER, partyFolder, startScript } from './machines.js';
import type { Tls } from './tls.js';

/** The image's own user. */
const CONTAINER_USER = 1000;

export interface DeploymentOptions {
  /** Machines that share the VPPs; by default, one each. */
  hosts?: number;
  /** Where the machines reach the broker. Several make a cluster. */
  servers?: string[];
  tls?: Tls;
  runId?: string;
  /** Seconds that a party may stay away. */
  deadline?: number;
}

/** Containers run as the folders' owner. Root hands its folders to the image's user instead. */
function ownerForContainers(): { uid: number; gid: number } | undefined {
  const [uid, gid] = [process.getuid?.(), process.getgid?.()];
  if (uid === undefined || gid === undefined) return undefined;
  return uid === 0 ? { uid: CONTAINER_USER, gid: CONTAINER_USER } : { uid, gid };
}

/** By relative path. A pool's members come in pieces. */
export type Files = Record<string, string | Iterable<string>>;

/** Every file of a deployment, by relative path. Each top folder belongs to one machine. */
export function deploymentFiles(plan: Plan, options: DeploymentOptions = {}): Files {
  const { servers = [`nats://127.0.0.1:${COMPOSE_PORT}`], tls, runId: run = newRunId() } = options;
  const roles = splitIntoRoles({
    ...plan,
    hasSecrets: true,
    pools: poolsFor(plan, options.hosts ?? Infinity),
  });
  const accounts = createAccounts(run, roles);
  const configs = placeRoles(roles, {
    run,
    deadlines: deadlinesSchema.parse({ silenceSeconds: options.deadline }),
    brokerFor: (id) => ({
      servers,
      user: accounts.get(id)?.user,
      password: accounts.get(id)?.password,
      tls: tls && { caFile: CA_FILE },
    }),
    outputFor: () => OUTPUT_FOLDER,
  });
  const machines = assignMachines(configs, options.hosts);
  const owner = ownerForContainers();
  const files: Files = brokerFiles(run, accountBlock(run, accounts.values()), servers, tls);
  files['compose.yaml'] = composeFile(machines, {
    owner: owner && `${owner.uid}:${owner.gid}`,
    hasTls: tls !== undefined,
    hasSeats: configs.seats.length > 0,
  });
  const addParty = (folder: string, name: string, config: object): void => {
    files[join(folder, name)] = JSON.stringify(config) + '\n';
    if (tls) files[join(folder, CA_FILE)] = tls.authority;
  };
  for (const machine of machines) {
    files[join(machine.name, 'start.sh')] = startScript(machine);
    for (const party of machine.parties) {
      addParty(join(machine.name, partyFolder(machine, party)), CONFIG_FILE, party);
      if (party.members) files[join(machine.name, MEMBERS_FILE)] = party.members();
    }
  }
  for (const seat of configs.seats) addParty(`seat-${seat.id}`, 'seat.json', seat);
  return files;
}

/** Writes files that hold passwords and private data, so that only their owner can read them. */
export function writePrivately(out: string, files: Files): void {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(out, path)), { recursive: true, mode: 0o700 });
    writePieces(join(out, path), content, path.endsWith('.sh') ? 0o700 : 0o600);
  }
}

export function refuseUsedFolder(out: string): void {
  if (existsSync(out) && (!statSync(out).isDirectory() || readdirSync(out).length > 0)) {
    throw new InputError(
      `${out} exists and is not an empty folder. It may hold passwords and results, so choose another --out`,
    );
  }
}

/** Writes a deployment into a new or empty folder, and returns the names of its machines. */
export function writeDeployment(plan: Plan, out: string, options: DeploymentOptions = {}): string[] {
  refuseUsedFolder(out);
  const files = deploymentFiles(plan, options);
  writePrivately(out, files);
  if (process.getuid?.() === 0) {
    for (const path of readdirSync(out, { recursive: true, encoding: 'utf8' }))
      chownSync(join(out, path), CONTAINER_USER, CONTAINER_USER);
  }
  return readdirSync(out).filter((name) => name !== 'compose.yaml');
}

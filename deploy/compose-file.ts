import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { stringify } from 'yaml';
import { NATS_VERSION } from '../orchestrator/swarm/broker-sources.js';
import { COMPOSE_PORT } from './broker-files.js';
import { agentArguments, type Machine, OUTPUT_FOLDER } from './machines.js';

export const NATS_IMAGE = `nats:${NATS_VERSION}-alpine`;
const ROOT = fileURLToPath(new URL('../..', import.meta.url));

export interface ComposeOptions {
  /** The owner of the folders, as `uid:gid`. */
  owner?: string;
  hasTls: boolean;
  hasSeats: boolean;
}

/** A clone builds the image itself, once for all services. An installed package has no sources to build it from. */
function imageSource(isBuilder: boolean): object {
  if (!existsSync(join(ROOT, 'deploy', 'Dockerfile'))) return { image: '${STACKELGRID_IMAGE:-stackelgrid}' };
  if (!isBuilder) return { image: 'stackelgrid', pull_policy: 'never' };
  const build = { context: ROOT.replaceAll('$', '$$$$'), dockerfile: 'deploy/Dockerfile' };
  return { image: 'stackelgrid', pull_policy: 'build', build };
}

/** Each container mounts its own folder and no other. */
export function composeFile(
  machines: readonly Machine[],
  { owner, hasTls, hasSeats }: ComposeOptions,
): string {
  // Under rootless Docker the folders' owner is 0:0 inside a container.
  const user = owner && `\${STACKELGRID_USER:-${owner}}`;
  const broker = {
    image: NATS_IMAGE,
    command: ['sh', '/party/compose.sh'],
    user,
    volumes: ['./broker:/party:ro'],
    ports: hasSeats ? [`127.0.0.1:${COMPOSE_PORT}:${COMPOSE_PORT}`] : undefined,
    restart: 'on-failure:3',
  };
  const agents = machines.map((machine): [string, object] => [
    machine.name,
    {
      ...imageSource(machine.name === 'dso'),
      command: [
        ...agentArguments(machine, '/party'),
        '--nats',
        `nats://broker:${COMPOSE_PORT}`,
        ...(hasTls ? ['--no-tls'] : []),
      ],
      user,
      environment: machine.name === 'dso' ? { STACKELGRID_SHOWN_OUTPUT: `dso/${OUTPUT_FOLDER}` } : undefined,
      volumes: [`./${machine.name}:/party`],
      depends_on: ['broker'],
      // A DSO that gives up has told the others to end, so restarting it alone would only wait.
      restart: machine.name === 'dso' ? 'no' : 'on-failure:3',
    },
  ]);
  // YAML 1.1, as Compose reads it: "no" needs its quotes.
  return stringify(
    { services: { broker, ...Object.fromEntries(agents) } },
    { version: '1.1', aliasDuplicateObjects: false },
  );
}

import { writeDeployment } from '../../deploy/deployment.js';
import { readTls, type TlsFiles } from '../../deploy/tls.js';
import { InputError, listSome } from '../../protocol/errors.js';
import { loadScenario } from '../input/scenario/load.js';
import { applyOverrides } from '../input/scenario/overrides.js';
import { printable } from '../report/terminal.js';
import { smallFleetWarnings } from '../results/notes.js';
import { parseBrokerUrls } from '../swarm/broker.js';
import type { GameFlags } from './options.js';

export interface DeployFlags extends GameFlags, TlsFiles {
  out: string;
  hosts?: number;
  nats?: string;
  runId?: string;
  deadline?: number;
}

export async function deployCommand(file: string, flags: DeployFlags): Promise<void> {
  const { servers, tls: wantsTls, user, token } = parseBrokerUrls(flags.nats ?? '127.0.0.1');
  if (user ?? token) throw new InputError('deploy makes a login for each party; leave yours out of --nats');
  if (new Set(servers).size < servers.length) throw new InputError('--nats names one broker twice');
  const tls =
    (wantsTls ?? flags.tlsCert ?? flags.tlsKey ?? flags.tlsCa) ? await readTls(flags, servers) : undefined;
  const scenario = applyOverrides(await loadScenario(file, flags), flags);
  const folders = writeDeployment({ days: [scenario] }, flags.out, { ...flags, servers, tls });
  const lines = [
    `Wrote ${flags.out}, with compose.yaml and the private folders ${listSome(folders, 8)}.`,
    'On one machine: run `docker compose up` in it.',
    flags.nats === undefined
      ? "Or run each folder's start.sh here. For several machines, deploy again with --nats and the broker's address."
      : `On several: copy each folder to its machine and run its start.sh. The parties will meet at ${servers.join(', ')}.`,
    'The DSO writes dso/out/report.html. To add what the VPPs know: `stackelgrid report dso/out --private . --out ../merged`',
    ...smallFleetWarnings(scenario.privacy.mode, scenario.vpps.length),
  ];
  console.log(printable(lines.join('\n')));
}

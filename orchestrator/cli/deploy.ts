import { createPrivateKey, X509Certificate } from 'node:crypto';
import { isIP } from 'node:net';
import type { Tls } from '../../deploy/broker-files.js';
import { writeDeployment } from '../../deploy/deployment.js';
import { InputError, listSome, messageOf } from '../../protocol/errors.js';
import { smallFleetWarnings } from '../privacy/notes.js';
import { printable } from '../results/text.js';
import { readInputFile } from '../scenario/document.js';
import { loadScenario } from '../scenario/load.js';
import { parseBrokerUrls } from '../swarm/broker.js';
import type { GameFlags } from './options.js';
import { applyGameFlags } from './overrides.js';

export interface DeployFlags extends GameFlags {
  out: string;
  hosts?: number;
  nats?: string;
  tlsCert?: string;
  tlsKey?: string;
  tlsCa?: string;
  runId?: string;
  deadline?: number;
}

/** A certificate that cannot work is refused here, before folders are copied to many machines. */
function readTls({ tlsCert, tlsKey, tlsCa = tlsCert }: DeployFlags, servers: readonly string[]): Tls {
  if (!tlsCert || !tlsKey || !tlsCa) throw new InputError('TLS needs both --tls-cert and --tls-key');
  const [certificate, key, authority] = [tlsCert, tlsKey, tlsCa].map((file) =>
    readInputFile(file).toString(),
  );
  try {
    const parsed = new X509Certificate(certificate);
    new X509Certificate(authority);
    if (authority.includes('PRIVATE KEY'))
      throw new Error(`${tlsCa} holds a private key, and would be given to every party`);
    if (!parsed.checkPrivateKey(createPrivateKey(key)))
      throw new Error(`${tlsKey} is not the certificate's key`);
    const hosts = servers.map((server) => new URL(server).hostname.replace(/^\[|\]$/g, ''));
    const unnamed = hosts.find((host) => !(isIP(host) ? parsed.checkIP(host) : parsed.checkHost(host)));
    if (unnamed) throw new Error(`it does not name ${unnamed}. Add that to its subjectAltName`);
  } catch (error) {
    throw new InputError(`cannot use the certificate ${tlsCert}: ${messageOf(error)}`);
  }
  return { certificate, key, authority };
}

export async function deployCommand(file: string, flags: DeployFlags): Promise<void> {
  const { servers, tls: wantsTls, user, token } = parseBrokerUrls(flags.nats ?? '127.0.0.1');
  if (user ?? token) throw new InputError('deploy makes a login for each party; leave yours out of --nats');
  if (new Set(servers).size < servers.length) throw new InputError('--nats names one broker twice');
  const tls =
    (wantsTls ?? flags.tlsCert ?? flags.tlsKey ?? flags.tlsCa) ? readTls(flags, servers) : undefined;
  const scenario = applyGameFlags(await loadScenario(file, flags), flags);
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

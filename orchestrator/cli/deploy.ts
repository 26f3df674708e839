import { join } from 'node:path';
import { writeDeployment } from '../../deploy/deployment.js';
import { writeSlurmDeployment } from '../../deploy/slurm/files.js';
import { RESULTS_FOLDER } from '../../deploy/slurm/layout.js';
import { submitCommand } from '../../deploy/slurm/script.js';
import { readTls, type TlsFiles } from '../../deploy/tls.js';
import { InputError, listSome } from '../../protocol/errors.js';
import { warningsFor } from '../input/scenario/feasibility.js';
import { ownVpps, type Scenario } from '../input/scenario/schema.js';
import { printable } from '../report/terminal.js';
import { smallFleetWarnings } from '../results/notes.js';
import { parseBrokerUrls } from '../swarm/broker.js';
import type { Plan } from '../swarm/plan.js';
import { loadPlan, type PlanOptions } from '../workflows/plan.js';

const SECRET_SEED_LENGTH = 20;

export interface DeployFlags extends PlanOptions, TlsFiles {
  out: string;
  slurm?: boolean;
  hosts?: number;
  nats?: string;
  runId?: string;
  deadline?: number;
}

function keyReminders({ privacy, vpps }: Scenario, remedy: string): string[] {
  const owners = vpps.filter(({ external, publicKey }) => publicKey && !external).map(({ id }) => id);
  if (privacy.mode === 'open' || owners.length === 0) return [];
  return [`These VPPs bring their own keys: ${listSome(owners)}. ${remedy}`];
}

function seedWarnings(scenario: Scenario): string[] {
  // The profiles that --set replaced may be public samples.
  const guessable = ownVpps(scenario).filter(({ seed, drawnFor }) =>
    seed === undefined ? drawnFor : String(seed).length < SECRET_SEED_LENGTH,
  );
  if (scenario.privacy.mode === 'open' || guessable.length === 0) return [];
  return [
    `warning: a DSO may guess the wind errors of ${listSome(guessable.map(({ id }) => id))}, from a short seed or from the profiles that --set replaced, ` +
      `and then read wind forecasts out of the totals. Give each a seed of ${SECRET_SEED_LENGTH} or more random characters.`,
  ];
}

function remarksOn({ days }: Plan, keyRemedy: string): string[] {
  const [scenario] = days;
  return [
    ...keyReminders(scenario, keyRemedy),
    ...seedWarnings(scenario),
    ...warningsFor(days),
    ...smallFleetWarnings(scenario.privacy.mode, scenario.vpps.length),
  ];
}

async function deployOnSlurm(file: string, flags: DeployFlags): Promise<string[]> {
  const { nats, tlsCert, tlsKey, tlsCa, out } = flags;
  const brokerFlags = { '--nats': nats, '--tls-cert': tlsCert, '--tls-key': tlsKey, '--tls-ca': tlsCa };
  for (const [name, value] of Object.entries(brokerFlags)) {
    if (value !== undefined)
      throw new InputError(
        `${name} cannot go with --slurm: each job starts its own broker, with a new certificate`,
      );
  }
  const plan = await loadPlan(file, flags);
  const script = await writeSlurmDeployment(plan, out, flags, console.error);
  return [
    `Wrote ${out}. Submit it with your cluster's options, such as --time, --partition or --nodes:`,
    `  ${submitCommand(script)}`,
    `The job writes ${join(out, RESULTS_FOLDER)}. If it is stopped, submit it again and it resumes.`,
    ...remarksOn(plan, 'Put each ID.key into one folder, and add --keys DIR after the script.'),
  ];
}

async function deployOnMachines(file: string, flags: DeployFlags): Promise<string[]> {
  const { servers, tls: wantsTls, user, token } = parseBrokerUrls(flags.nats ?? '127.0.0.1');
  if (user ?? token) throw new InputError('deploy makes a login for each party; leave yours out of --nats');
  if (new Set(servers).size < servers.length) throw new InputError('--nats names one broker twice');
  const tls =
    (wantsTls ?? flags.tlsCert ?? flags.tlsKey ?? flags.tlsCa) ? await readTls(flags, servers) : undefined;
  const plan = await loadPlan(file, flags);
  const folders = writeDeployment(plan, flags.out, { ...flags, servers, tls });
  return [
    `Wrote ${flags.out}, with compose.yaml and the private folders ${listSome(folders, 8)}.`,
    'On one machine: run `docker compose up` in it.',
    flags.nats === undefined
      ? "Or run each folder's start.sh here. For several machines, deploy again with --nats and the broker's address."
      : `On several: copy each folder to its machine and run its start.sh. The parties will meet at ${servers.join(', ')}.`,
    'The DSO writes dso/out/report.html. To add what the VPPs know: `stackelgrid report dso/out --private . --out ../merged`',
    ...remarksOn(plan, 'Each puts its ID.key beside its config.json before it starts.'),
  ];
}

export async function deployCommand(file: string, flags: DeployFlags): Promise<void> {
  const lines = await (flags.slurm ? deployOnSlurm : deployOnMachines)(file, flags);
  console.log(printable(lines.join('\n')));
}

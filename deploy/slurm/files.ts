import { join, resolve } from 'node:path';
import { appendJsonLine } from '../../agents/common/files.js';
import { accountBlock, createAccounts, newRunId, shareAccount } from '../../orchestrator/swarm/accounts.js';
import { findNatsServer, outdatedBrokerWarnings } from '../../orchestrator/swarm/broker-binary.js';
import { MEMBERS_FILE, placeRoles } from '../../orchestrator/swarm/configs.js';
import type { Plan } from '../../orchestrator/swarm/plan.js';
import { poolsFor } from '../../orchestrator/swarm/pools.js';
import { shareAmongHosts, splitIntoRoles } from '../../orchestrator/swarm/roles.js';
import { deadlinesSchema } from '../../protocol/deadlines.js';
import { InputError, listSome } from '../../protocol/errors.js';
import { brokerConfig, CA_FILE, TLS_SETTING } from '../broker-files.js';
import { type DeploymentOptions, refuseUsedFolder, writePrivately } from '../deployment.js';
import { assignMachines, OUTPUT_FOLDER } from '../machines.js';
import { BROKER_FOLDER, HOSTS_FILE, PARTIES_FILE, SCRIPT_FILE } from './layout.js';
import { batchScript } from './script.js';

const VPPS_PER_HOST = 1000;
/** Each job tells its parties the real address. Nothing listens on this one. */
const NO_BROKER_YET = 'nats://127.0.0.1:1';

/** Writes a deployment for a file system that a cluster's nodes share, and returns the path of its batch script. */
export async function writeSlurmDeployment(
  plan: Plan,
  out: string,
  options: Pick<DeploymentOptions, 'hosts' | 'runId' | 'deadline'>,
  onNotice?: (message: string) => void,
): Promise<string> {
  const { vpps } = plan.days[0];
  const { hosts = Math.max(2, Math.ceil(vpps.length / VPPS_PER_HOST)), runId: run = newRunId() } = options;
  const external = vpps.filter((vpp) => vpp.external).map(({ id }) => id);
  if (external.length > 0) {
    throw new InputError(
      `--slurm cannot serve external VPPs (${listSome(external)}): they could not know when or where the job's broker runs. Deploy with --nats instead`,
    );
  }
  refuseUsedFolder(out);
  // Compute nodes often have no internet, so the broker is fetched now.
  const natsServer = await findNatsServer(undefined, onNotice);
  outdatedBrokerWarnings(natsServer).forEach((warning) => onNotice?.(warning));
  const roles = splitIntoRoles({ ...plan, hasSecrets: true, pools: poolsFor(plan, hosts) });
  const accounts = createAccounts(run, roles);
  // One user owns all hosts, and a connection per VPP would exhaust the broker's.
  const crowds = shareAmongHosts(roles.vpps, hosts).map((crowd) => crowd.map(({ id }) => id));
  for (const ids of crowds) shareAccount(accounts, ids);
  const configs = placeRoles(roles, {
    run,
    deadlines: deadlinesSchema.parse({ silenceSeconds: options.deadline }),
    brokerFor: (id) => ({
      servers: [NO_BROKER_YET],
      user: accounts.get(id)?.user,
      password: accounts.get(id)?.password,
      // Each job puts its own certificate there.
      tls: { caFile: join('..', BROKER_FOLDER, CA_FILE) },
    }),
    outputFor: () => OUTPUT_FOLDER,
  });
  const machines = assignMachines(configs, hosts);
  for (const { name, parties } of machines) {
    writePrivately(out, { [join(name, PARTIES_FILE)]: '' });
    for (const party of parties) {
      appendJsonLine(join(out, name, PARTIES_FILE), party);
      if (party.members) writePrivately(out, { [join(name, MEMBERS_FILE)]: party.members() });
    }
  }
  writePrivately(out, {
    [join(BROKER_FOLDER, 'nats.conf')]: brokerConfig(run, [TLS_SETTING]),
    [join(BROKER_FOLDER, `${run}.account`)]: accountBlock(run, accounts.values()),
    [HOSTS_FILE]:
      JSON.stringify(machines.slice(1).map(({ name, parties }) => ({ name, role: parties[0].role }))) + '\n',
    [SCRIPT_FILE]: batchScript(run, Math.max(crowds.length, roles.pools.length), resolve(out), natsServer),
  });
  return join(out, SCRIPT_FILE);
}

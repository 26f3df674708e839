import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { siteMessagesOf } from '../../agents/data-center/messages.js';
import { marketMessagesOf } from '../../agents/dso/batches.js';
import type { Progress } from '../../agents/dso/market-day.js';
import { markStopped } from '../../agents/dso/status.js';
import { deadlinesSchema } from '../../protocol/deadlines.js';
import { RunError } from '../../protocol/errors.js';
import { type Broker, openLink } from '../../protocol/link.js';
import { refuseOversize } from '../../protocol/payload.js';
import { DSO_ID } from '../input/scenario/consistency.js';
import {
  type Account,
  accountBlock,
  createAccounts,
  LOGIN_SETTING,
  newRunId,
  shareAccount,
} from './accounts.js';
import { agentJob } from './agent-job.js';
import { spawnBroker } from './broker.js';
import { findNatsServer } from './broker-binary.js';
import { type Placement, placeRoles, type Seat } from './configs.js';
import { PRIVATE_FOLDER, seatFileOf, SEATS_FOLDER } from './record.js';
import { type Roles, shareAmongHosts } from './roles.js';
import { createSupervisor, type Supervisor } from './supervisor.js';
import { ifOrphaned } from './watchdog.js';

/** Up to this many parties of a kind get a process each. */
const HANDFUL = 6;
const PROBE_SECONDS = 5;
const LEAST_JOIN_SECONDS = 30;
/** What a host may take to read one VPP's configuration and to derive its masks, on a slow machine. */
const START_SECONDS_PER_VPP = 0.02;

export interface SwarmOptions {
  /** Processes that share the VPP agents. */
  hosts?: number;
  /** A broker that is already running. Without it, one is started on loopback. */
  broker?: Broker;
  /** The nats-server binary to start. */
  natsServer?: string;
  runId?: string;
  /** Seconds that a party may stay away. */
  deadline?: number;
  /** How often each process may be restarted. */
  restarts?: number;
  signal?: AbortSignal;
  onProgress?(progress: Progress): void;
  onNotice?(message: string): void;
}

async function startBroker(
  accounts: Map<string, Account>,
  run: string,
  scratch: string,
  supervisor: Supervisor,
  { natsServer, onNotice }: SwarmOptions,
): Promise<Placement['brokerFor']> {
  const binary = await findNatsServer(natsServer, onNotice);
  const config = join(scratch, 'nats.conf');
  writeFileSync(config, `${LOGIN_SETTING}\naccounts {\n${accountBlock(run, accounts.values())}}\n`);
  let port: number | undefined;
  await new Promise<number>((resolvePort, reject) => {
    supervisor.add({
      name: 'the broker',
      isFinished: () => port === undefined,
      start() {
        // The server picks a free port itself, and takes the same one after a restart.
        const started = spawnBroker(binary, ['-c', config, '-a', '127.0.0.1', '-p', String(port ?? -1)]);
        started.port.then((taken) => resolvePort((port = taken)), reject);
        return started.child;
      },
    });
  });
  const servers = [`nats://127.0.0.1:${port}`];
  return (id) => ({ servers, user: accounts.get(id)?.user, password: accounts.get(id)?.password });
}

async function reachBroker(broker: Broker, { dso, dataCenters }: Roles): Promise<Placement['brokerFor']> {
  const link = await openLink('stackelgrid', broker, PROBE_SECONDS);
  const maxPayload = link.maxPayload();
  await link.close();
  const market = dso.days.flatMap(({ game }) => marketMessagesOf(game, dso.pools !== undefined));
  refuseOversize([...market, ...dataCenters.flatMap(siteMessagesOf)], maxPayload);
  return () => broker;
}

function offerSeats(seats: readonly Seat[], out: string, notify: (message: string) => void): void {
  for (const seat of seats) {
    const file = join(out, seatFileOf(seat.id));
    mkdirSync(join(out, SEATS_FOLDER), { recursive: true });
    writeFileSync(file, JSON.stringify(seat, null, 2) + '\n', { mode: 0o600 });
    notify(`waiting for the external VPP ${seat.id}; its seat is ${file}`);
  }
}

/** Plays the roles as processes on this machine. However it ends, none of them is left. */
export async function playOnSwarm(roles: Roles, out: string, options: SwarmOptions): Promise<void> {
  const { deadline, restarts = 3, signal, onProgress, onNotice = () => undefined } = options;
  const run = options.runId ?? newRunId();
  const deadlines = deadlinesSchema.parse({
    silenceSeconds: deadline,
    joinSeconds: deadline && Math.max(deadline, roles.seats.length > 0 ? 0 : LEAST_JOIN_SECONDS),
  });
  deadlines.joinSeconds += Math.floor(roles.vpps.length * START_SECONDS_PER_VPP);
  const hostsFor = (count: number): number => (count <= HANDFUL ? count : availableParallelism());
  const scratch = mkdtempSync(join(tmpdir(), 'stackelgrid-'));
  const keepScratch = ifOrphaned('rm', '-rf', scratch);
  let supervisor: Supervisor | undefined;

  async function start(
    children: Supervisor,
    onDone: () => void,
    onFailure: (error: Error) => void,
  ): Promise<void> {
    const vppHosts = options.hosts ?? hostsFor(roles.vpps.length);
    const accounts = createAccounts(run, roles);
    // A connection per VPP would cost a crowded host almost half as much as its solves.
    for (const crowd of shareAmongHosts(roles.vpps, vppHosts).filter(({ length }) => length > HANDFUL)) {
      shareAccount(
        accounts,
        crowd.map(({ id }) => id),
      );
    }
    const brokerFor = options.broker
      ? await reachBroker(options.broker, roles)
      : await startBroker(accounts, run, scratch, children, options);
    const outputFor = (id: string): string => resolve(out, id === DSO_ID ? '' : PRIVATE_FOLDER);
    const { dso, vpps, pools, dataCenters, seats } = placeRoles(roles, {
      run,
      deadlines,
      brokerFor,
      outputFor,
    });
    offerSeats(seats, out, onNotice);
    const groups = [
      ...pools.map((pool) => [pool]),
      ...shareAmongHosts(vpps, vppHosts),
      ...shareAmongHosts(dataCenters, hostsFor(dataCenters.length)),
    ];
    // The DSO judges who is missing. A follower that gives up only waits for that verdict.
    const onGiveUp = (error: Error): void => onNotice(error.message);
    const jobs = groups.map((group) => agentJob(group, scratch, { onFailure: onGiveUp }));
    // An external VPP is promised one open request at a time.
    const cores = seats.length > 0 ? undefined : availableParallelism();
    jobs.push(agentJob([{ ...dso, cores }], scratch, { onProgress, onDone, onFailure }));
    // Only now, so that none waits for the DSO while a large fleet's files are written.
    for (const job of jobs) children.add(job);
  }

  try {
    await new Promise<void>((onDone, onFailure) => {
      const interrupt = (): void => onFailure(new RunError('interrupted'));
      if (signal?.aborted) return interrupt();
      signal?.addEventListener('abort', interrupt, { once: true });
      supervisor = createSupervisor({ restarts, onRestart: onNotice, onFailure });
      start(supervisor, onDone, onFailure).catch(onFailure);
    });
  } catch (error) {
    await supervisor?.stop();
    markStopped(out, error);
    throw error;
  } finally {
    await supervisor?.stop();
    rmSync(scratch, { recursive: true, force: true });
    keepScratch();
  }
}

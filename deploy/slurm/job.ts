// What the batch script runs on the job's first node: `job.js FOLDER [--reserve CPUS] [--keys DIR]`.
import { type ChildProcess, spawn } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { hostname, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { headOf, isTaken } from '../../agents/common/files.js';
import { sum } from '../../agents/common/numbers.js';
import { printable } from '../../orchestrator/report/terminal.js';
import { REPORT_FILE } from '../../orchestrator/results/folder.js';
import { spawnBroker } from '../../orchestrator/swarm/broker.js';
import { findNatsServer } from '../../orchestrator/swarm/broker-binary.js';
import { withFolder } from '../../orchestrator/workflows/folder/claim.js';
import { InputError, RunError } from '../../protocol/errors.js';
import { CA_FILE, listenHost, tlsFiles } from '../broker-files.js';
import { writePrivately } from '../deployment.js';
import { OUTPUT_FOLDER } from '../machines.js';
import { isJobCertificate, selfSigned } from './certificate.js';
import { BROKER_FOLDER, HOSTS_FILE, PARTIES_FILE, RESULTS_FOLDER, SCRIPT_FILE } from './layout.js';
import { perNode } from './placement.js';
import { exitAfter, startCommand, success } from './processes.js';
import { ownAddress } from './queries.js';
import { takeTurn } from './turn.js';

const TASK = fileURLToPath(new URL('./task.js', import.meta.url));
const CERTIFICATE_BYTES = 4096;

/** Tells the parties whom to trust, in place of an earlier job's certificate and of nothing else. */
function publishAuthority(authority: string): void {
  const file = join(BROKER_FOLDER, CA_FILE);
  if (isTaken(file) && !isJobCertificate(headOf(file, CERTIFICATE_BYTES)))
    throw new InputError(`${resolve(file)} is not a job's certificate. Move it away: each job makes its own`);
  writePrivately('.', { [file]: authority });
}

/** Starts the broker on a port that is free, with a certificate for this node. */
async function startBroker(): Promise<{ broker: ChildProcess; url: string }> {
  const binary = await findNatsServer();
  const host = ownAddress();
  const tls = selfSigned(host);
  publishAuthority(tls.authority);
  const [deployment, scratch] = [process.cwd(), mkdtempSync(join(tmpdir(), 'stackelgrid-'))];
  try {
    writePrivately(scratch, tlsFiles('.', tls));
    const args = ['-c', resolve(BROKER_FOLDER, 'nats.conf'), '-a', listenHost(new URL(`tls://${host}`))];
    // The broker reads its key from its working folder, and only at its start.
    process.chdir(scratch);
    const { child, port } = spawnBroker(binary, [...args, '-p', '-1']);
    process.chdir(deployment);
    return { broker: child, url: `tls://${host}:${await port}` };
  } finally {
    rmSync(scratch, { recursive: true });
  }
}

function startHosts(url: string, taskArgs: string[]): ChildProcess {
  const cpus = process.env.SLURM_CPUS_PER_TASK;
  // A site's defaults, or sbatch's --export=NONE, would otherwise decide these.
  const options = ['--kill-on-bad-exit=1', '--wait=0', '--export=ALL', '--mpi=none', '--input=none'];
  // With more tasks than hosts, Slurm's own order could leave the last nodes idle.
  options.push('--distribution=cyclic');
  // A job that names no count would get one task on each node, whatever its CPUs.
  if (!process.env.SLURM_NTASKS) options.push(`--ntasks=${sum(perNode(process.env.SLURM_TASKS_PER_NODE))}`);
  // Since Slurm 22.05, srun does not take this from the job.
  if (cpus) options.push(`--cpus-per-task=${cpus}`);
  return spawn('srun', [...options, process.execPath, TASK, url, ...taskArgs], { stdio: 'inherit' });
}

/** The first failure ends the game. So does the DSO's success: by then, every host has written its files. */
async function play(taskArgs: string[]): Promise<void> {
  const { broker, url } = await startBroker();
  console.error(`the DSO and the broker run on ${process.env.SLURMD_NODENAME}, at ${url}`);
  const hosts = startHosts(url, taskArgs);
  const dso = success(
    'the DSO',
    startCommand(['agent', 'dso', '--config', join('dso', PARTIES_FILE), '--nats', url, '--no-report']),
  );
  try {
    await Promise.race([
      dso,
      success('a host of VPPs or data centers', hosts).then(() => dso),
      success('the broker', broker).then(() => Promise.reject(new RunError('the broker was stopped'))),
    ]);
  } finally {
    hosts.kill();
    broker.kill('SIGKILL');
  }
}

/** The results appear whole or not at all, so they also tell a later job that nothing is left to do. */
async function merge(): Promise<void> {
  const draft = `${RESULTS_FOLDER}.partial`;
  // Clears what an interrupted merge has left.
  await withFolder(draft, { kind: 'run', results: [], force: true }, () => undefined);
  const args = ['report', join('dso', OUTPUT_FOLDER), '--private', '.', '--out', draft];
  await success('merging the report', startCommand(args, 'ignore'));
  renameSync(draft, RESULTS_FOLDER);
}

async function runJob(folder: string, args: string[]): Promise<void> {
  const options = { keys: { type: 'string' }, reserve: { type: 'string' } } as const;
  // A script that names no reserve has asked Slurm for none.
  const { keys, reserve = '0' } = parseArgs({ args, options }).values;
  if (!/^\d+$/.test(reserve))
    throw new InputError(`--reserve is ${reserve}, but must be a whole number of CPUs`);
  const taskArgs = [reserve, ...(keys === undefined ? [] : [resolve(keys)])];
  const job = process.env.SLURM_JOB_ID;
  if (!job) throw new InputError(`${SCRIPT_FILE} runs only as a Slurm job. Submit it with sbatch`);
  if (!existsSync(join(folder, HOSTS_FILE))) {
    throw new InputError(
      `${hostname()} sees no deployment in ${folder}. It must be on a shared file system; if you moved it, correct the path in ${SCRIPT_FILE}`,
    );
  }
  process.chdir(folder);
  await takeTurn(job);
  const results = resolve(RESULTS_FOLDER);
  if (existsSync(join(results, REPORT_FILE))) console.log('An earlier job has finished this run.');
  else if (existsSync(results) && readdirSync(results).length > 0)
    throw new InputError(`${results} holds files, but no ${REPORT_FILE}. Move it away, and submit again`);
  else await play(taskArgs).then(merge);
  console.log(
    printable(`The results with the VPPs' own files are in ${results}; open ${join(results, REPORT_FILE)}`),
  );
}

await exitAfter(() => runJob(process.argv[2], process.argv.slice(3)));

import { execFileSync, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { chmodSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { hostname, tmpdir } from 'node:os';
import { join } from 'node:path';
import { waitUntil } from '../support/cli.js';
import { addNamespace, ip } from '../support/namespaces.js';

const configuration = (folder) => `ClusterName=test
SlurmctldHost=${hostname().split('.')[0]}(127.0.0.1)
SlurmUser=root
AuthInfo=socket=${folder}/munge.socket
StateSaveLocation=${folder}/state
SlurmctldPidFile=${folder}/slurmctld.pid
SlurmctldLogFile=${folder}/slurmctld.log
SlurmdSpoolDir=${folder}/spool-%n
SlurmdPidFile=${folder}/%n.pid
SlurmdLogFile=${folder}/%n.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
MailProg=/bin/true
KillWait=2
NodeName=one NodeAddr=127.0.0.1 Port=7001 CPUs=4
NodeName=two NodeAddr=127.0.0.2 Port=7002 CPUs=4
PartitionName=all Nodes=one,two Default=YES
`;

/** A real Slurm with the nodes `one` and `two`, in a network namespace and a folder that end with the test. `cores` gives each node one. */
export async function startSlurm(t, cores = []) {
  // munged wants everyone to be able to reach its socket.
  const folder = mkdtempSync(join(tmpdir(), 'stackelgrid-slurm-'));
  chmodSync(folder, 0o755);
  const env = { ...process.env, SLURM_CONF: join(folder, 'slurm.conf') };
  const daemons = [];
  const inside = (command) => ['netns', 'exec', namespace, ...command.map(String)];
  const run = (...command) =>
    execFileSync('ip', inside(command), {
      env,
      cwd: folder,
      encoding: 'utf8',
      stdio: 'pipe',
      timeout: 60_000,
    }).trim();
  const start = (...command) => {
    const child = spawn('ip', inside(command), { env, stdio: 'ignore' });
    daemons.push({ child, ended: once(child, 'exit') });
  };
  t.after(async () => {
    try {
      run('scancel', '--partition=all');
      await waitUntil('no job is left', () => run('squeue', '--noheader') === '');
    } finally {
      for (const { child } of daemons) child.kill('SIGKILL');
      await Promise.all(daemons.map(({ ended }) => ended));
      rmSync(folder, { recursive: true, force: true });
    }
  });
  const namespace = addNamespace(t, 'slurm');
  // Slurm resolves no IPv4 address on a machine whose only one is 127.0.0.1.
  ip('-n', namespace, 'address', 'add', '127.0.0.2/8', 'dev', 'lo');
  writeFileSync(env.SLURM_CONF, configuration(folder));
  // No cgroup is used, but slurmd would end on finding none mounted in the namespace.
  writeFileSync(join(folder, 'cgroup.conf'), 'CgroupPlugin=cgroup/v1\n');
  writeFileSync(join(folder, 'munge.key'), randomBytes(128), { mode: 0o600 });
  for (const name of ['state', 'spool-one', 'spool-two']) mkdirSync(join(folder, name));
  const mungeFiles = ['key', 'pid', 'seed', 'log'].map((name) => `--${name}-file=${folder}/munge.${name}`);
  start('munged', '--foreground', `--socket=${folder}/munge.socket`, ...mungeFiles);
  await waitUntil('munged listens', () => existsSync(join(folder, 'munge.socket')));
  start('slurmctld', '-D');
  for (const [k, node] of ['one', 'two'].entries())
    start(...(k < cores.length ? ['taskset', '-c', cores[k]] : []), 'slurmd', '-D', '-N', node);
  await waitUntil('both nodes are idle', () => run('sinfo', '--noheader', '--format=%D %t') === '2 idle');

  function submit(...args) {
    const id = run('sbatch', '--parsable', ...args);
    const file = join(folder, `slurm-${id}.out`);
    const log = () => (existsSync(file) ? readFileSync(file, 'utf8') : '');
    const field = (name) => new RegExp(`\\b${name}=(\\S+)`).exec(run('scontrol', 'show', 'job', id))[1];
    async function end() {
      await waitUntil(`job ${id} has ended`, () => !/ING$/.test(field('JobState')));
      return `${field('JobState')} ${field('ExitCode')}`;
    }
    return { id, log, field, end };
  }
  return { run, submit, pids: () => ip('netns', 'pids', namespace).split('\n').filter(Boolean) };
}

import assert from 'node:assert/strict';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { selfSigned } from '../../deploy/slurm/certificate.js';
import { readTls } from '../../deploy/tls.js';
import { journalLength, newFolder, stackelgrid, succeed, writeTemporary } from '../support/cli.js';
import { smallScenario } from '../support/scenarios.js';
import { waitForRounds } from '../support/undisturbed.js';
import { startSlurm } from './slurm-cluster.js';

/** Each process in the cluster, with its command line and the node that started it. */
function processesOf(slurm) {
  return slurm.pids().flatMap((pid) => {
    try {
      const [command, environment] = ['cmdline', 'environ'].map((name) =>
        readFileSync(`/proc/${pid}/${name}`, 'utf8').replaceAll('\0', ' '),
      );
      return [
        { pid: Number(pid), command, environment, node: /SLURMD_NODENAME=(\w+)/.exec(environment)?.[1] },
      ];
    } catch {
      return [];
    }
  });
}

function secretsIn(folder) {
  return readdirSync(folder, { recursive: true })
    .filter((path) => path.endsWith('parties.jsonl'))
    .flatMap((path) => [
      ...readFileSync(join(folder, path), 'utf8').matchAll(/"(?:password|privateKey)":"(.+?)"/g),
    ])
    .map(([, secret]) => secret);
}

test('a job on two nodes is cancelled, resumes on another, and ends in the bytes of a local run', async (t) => {
  const keys = newFolder();
  const scenario = { ...smallScenario({ rounds: 60, method: 'paper' }), privacy: { mode: 'secure-sum' } };
  scenario.vpps[0].publicKey = (await succeed('keygen', join(keys, 'town.key'))).stdout.trim();
  const file = writeTemporary(scenario);
  const folder = join(newFolder(), `it's "50%j" $(exit 3) \`a\` \\ #\n#SBATCH --hold`);
  const [script, out, results] = ['job.sbatch', 'dso/out', 'results'].map((name) => join(folder, name));
  const [slurm] = await Promise.all([startSlurm(t), succeed('deploy', file, '--out', folder, '--slurm')]);
  const submit = (...options) => slurm.submit(...options, script, '--keys', keys);

  const own = ['broker/ca.pem', 'broker/key.pem', 'results.partial/notes.txt'].map((path) =>
    join(folder, path),
  );
  mkdirSync(join(folder, 'results.partial'));
  for (const path of own) writeFileSync(path, 'mine');
  const blocked = submit();
  assert.equal(await blocked.end(), 'FAILED 2:0', blocked.log());
  assert.match(blocked.log(), /ca\.pem is not a job's certificate/);
  assert.equal(readFileSync(own[0], 'utf8'), 'mine');
  rmSync(own[0]);

  const keyless = slurm.submit('--nodes=2', script);
  assert.equal(await keyless.end(), 'FAILED 1:0', keyless.log());
  assert.match(keyless.log(), /VPP town has a key of its own, but .*is missing/s);

  const first = submit('--nodes=2', '--ntasks=5');
  await waitForRounds(out);
  const running = processesOf(slurm);
  // The game stands still from here, so that it cannot end before the cancellation.
  process.kill(running.find(({ command }) => command.includes('agent dso')).pid, 'SIGSTOP');
  const hosts = running.filter(({ command }) => command.includes('agent vpp'));
  assert.deepEqual(hosts.map(({ node }) => node).sort(), ['one', 'two']);
  const secrets = secretsIn(folder);
  assert.equal(secrets.length, 5 + 2);
  const visible =
    JSON.stringify(running) + slurm.run('scontrol', 'show', 'job') + readFileSync(script) + first.log();
  assert.deepEqual(
    secrets.filter((secret) => visible.includes(secret)),
    [],
  );

  const rival = submit('--job-name=rival', '--mincpus=1');
  assert.equal(await rival.end(), 'FAILED 1:0');
  assert.match(rival.log(), new RegExp(`is in use by job ${first.id}`));

  const second = submit('--nodelist=two', '--ntasks=1', '--cpus-per-task=2', '--export=NONE');
  assert.equal(second.field('JobState'), 'PENDING');
  const played = readFileSync(join(out, 'rounds.jsonl'), 'utf8');
  const playedLines = journalLength(out);
  slurm.run('scancel', first.id);
  assert.match(await first.end(), /^CANCELLED/);
  assert.equal(await second.end(), 'COMPLETED 0:0', second.log());
  assert.match(first.log(), /broker run on one, at tls:\/\/127\.0\.0\.1:/);
  assert.match(second.log(), /broker run on two, at tls:\/\/127\.0\.0\.2:/);
  assert.doesNotMatch(second.log(), /round 1\//);
  assert.ok(
    journalLength(out) > playedLines && readFileSync(join(out, 'rounds.jsonl'), 'utf8').startsWith(played),
  );

  for (const path of [own[1], join(results, 'notes.txt')]) assert.equal(readFileSync(path, 'utf8'), 'mine');
  const writtenAt = statSync(join(results, 'result.json')).mtimeMs;
  const third = submit();
  const local = newFolder();
  await succeed('run', file, '--out', local, '--hosts', 1);
  assert.equal(await third.end(), 'COMPLETED 0:0', third.log());
  assert.equal(statSync(join(results, 'result.json')).mtimeMs, writtenAt);
  assert.ok(existsSync(join(results, 'notes.txt')));
  for (const name of ['result.json', 'dispatch.csv'])
    assert.ok(readFileSync(join(results, name)).equals(readFileSync(join(local, name))), `${name} differs`);
  assert.deepEqual(
    processesOf(slurm)
      .filter(({ node }) => node)
      .map(({ command }) => command),
    [],
  );
});

/** The node on which a job's log says that each host of VPPs started. */
const nodesOfHosts = (job) =>
  [...job.log().matchAll(/starting vpp\S+ on (\w+)/g)].map(([, node]) => node).sort();

test("a job keeps CPUs for the DSO and the broker, and takes a site's tasks per node", async (t) => {
  const slurm = await startSlurm(t);
  const file = writeTemporary(smallScenario({ rounds: 2 }));
  for (const [options, cpus, nodes, isCrowded] of [
    [['--nodes=2', '--ntasks-per-node=3'], '6', ['one', 'two', 'two'], false],
    [[], '3', ['one', 'one', 'one'], true],
  ]) {
    const folder = join(newFolder(), 'swarm');
    const { stdout, stderr } = await succeed('deploy', file, '--out', folder, '--slurm', '--hosts', 3);
    assert.match(stdout + stderr, /sbatch --ntasks=5 /);
    const job = slurm.submit(...options, join(folder, 'job.sbatch'));
    assert.equal(await job.end(), 'COMPLETED 0:0', job.log());
    assert.deepEqual([job.field('NumCPUs'), nodesOfHosts(job)], [cpus, nodes]);
    assert.equal(/3 hosts of VPPs share 1 of the job's tasks; sbatch --ntasks=5/.test(job.log()), isCrowded);
  }
});

test("a job's certificate names its node, and no other", async () => {
  for (const host of ['node-17.cluster.test', '10.1.200.3']) {
    const { certificate, key } = selfSigned(host);
    const files = { tlsCert: writeTemporary(certificate), tlsKey: writeTemporary(key) };
    await readTls(files, [`tls://${host}`]);
    await assert.rejects(readTls(files, ['tls://10.1.200.4']), /does not name/);
  }
});

test('what cannot go with --slurm is refused by name, and nothing is written', async () => {
  const scenario = smallScenario();
  const withSeat = { ...scenario, vpps: [...scenario.vpps, { id: 'guest', external: true }] };
  for (const [given, flags, message] of [
    [scenario, ['--nats', '127.0.0.1'], /--nats cannot go with --slurm/],
    [scenario, ['--tls-cert', 'cert.pem'], /--tls-cert cannot go with --slurm/],
    [withSeat, [], /external VPPs \(guest\)/],
  ]) {
    const out = join(newFolder(), 'swarm');
    const { code, stderr } = await stackelgrid(
      'deploy',
      writeTemporary(given),
      '--out',
      out,
      '--slurm',
      ...flags,
    );
    assert.equal(code, 2);
    assert.match(stderr, message);
    assert.ok(!existsSync(out));
  }
});

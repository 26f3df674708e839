import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync, rmSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { DockerComposeEnvironment, Wait } from 'testcontainers';
import { startBroker } from '../support/broker.js';
import {
  journalLength,
  newFolder,
  PATIENCE,
  ROOT,
  startProgram,
  succeed,
  writeTemporary,
} from '../support/cli.js';
import { deploy } from '../support/deployment.js';
import { waitForRounds } from '../support/undisturbed.js';
import { assertAsLocal, FLAGS, SCENARIOS } from './local-runs.js';

const LONGEST_MS = 600_000 * PATIENCE;
const docker = (cwd, ...args) =>
  execFileSync('docker', args, { cwd, encoding: 'utf8', stdio: 'pipe' }).trim();

/** `docker compose up` as a user types it. Resolves with all that it printed, and the containers' own lines. */
async function composeUp(t, cwd) {
  const options = { cwd, timeout: LONGEST_MS };
  const { ended } = startProgram('sh', ['-c', 'exec docker compose up 2>&1'], options);
  t.after(() => docker(cwd, 'compose', 'down', '--volumes'));
  const { code, stdout } = await ended;
  t.diagnostic(stdout);
  assert.equal(code, 0);
  assert.equal(stdout.match(/naming to \S+ (?:\S+ )?done/g).length, 1, 'one image is built');
  const states = docker(cwd, 'compose', 'ps', '--all', '--format', '{{.State}} {{.ExitCode}}').split('\n');
  assert.deepEqual(new Set(states), new Set(['exited 0']));
  return { stdout, lines: stdout.split('\n').flatMap((line) => /^\S+-1 +\| (.*)/.exec(line)?.[1] ?? []) };
}

async function assertMergedAsLocal(folder, name) {
  const out = newFolder();
  await succeed('report', join(folder, 'dso', 'out'), '--private', folder, '--out', out);
  await assertAsLocal(out, name);
}

test("the paper's compose file shows its rounds and no error, and ends by naming the report", async (t) => {
  const { stdout, lines } = await composeUp(t, join(ROOT, 'deploy'));
  const [, out] = /^Results are in (deploy\/results\/paper-\d+); open \1\/report\.html$/.exec(lines.at(-1));
  t.after(() => rmSync(join(ROOT, out), { recursive: true }));
  // An engine without the buildx plugin says so, whatever it builds.
  assert.doesNotMatch(
    stdout.replace(/.*buildx isn't installed.*/, ''),
    /error|warn|fail|denied|can't|cannot|Terminated|\[(WRN|ERR|FTL)]|"level":/i,
  );
  assert.ok(lines.filter((line) => /^round \d+\/150/.test(line)).length > 2);
  assert.equal(statSync(join(ROOT, out, 'report.html')).uid, process.getuid());
  await assertAsLocal(join(ROOT, out), 'paper');
});

test('the image is not root, and holds no build tools', () => {
  const inside = docker(
    ROOT,
    'run',
    '--rm',
    '--entrypoint',
    'sh',
    'stackelgrid',
    '-c',
    'id -u; ls node_modules',
  );
  const [user, ...packages] = inside.split('\n');
  assert.equal(user, '1000');
  assert.deepEqual(
    ['highs', 'typescript', 'echarts'].map((name) => packages.includes(name)),
    [true, false, false],
  );
});

test("a clone's deployment builds its image, and outlasts a VPP that is killed in mid-run", async (t) => {
  const folder = await deploy(SCENARIOS.long, '--hosts', 2);
  const out = join(folder, 'dso', 'out');
  const inspect = (field) =>
    docker(folder, 'inspect', '-f', field, docker(folder, 'compose', 'ps', '-aq', 'vpps-1'));
  async function kill() {
    await waitForRounds(out);
    // Docker takes its own `kill` for an order to stay down, so the process gets the signal as in a crash.
    process.kill(Number(inspect('{{.State.Pid}}')), 'SIGKILL');
    return journalLength(out);
  }
  const [{ lines }, linesAtKill] = await Promise.all([composeUp(t, folder), kill()]);
  assert.ok(linesAtKill < journalLength(out) - 2, 'the kill came in mid-run');
  assert.equal(inspect('{{.RestartCount}}'), '1');
  assert.equal(lines.at(-1), 'Results are in dso/out; open dso/out/report.html');
  await assertMergedAsLocal(folder, 'long');
});

test('a pool plays in a container, under masks and beside a single VPP', async (t) => {
  const folder = await deploy(SCENARIOS.pooled, ...FLAGS.pooled);
  assert.match(readFileSync(join(folder, 'compose.yaml'), 'utf8'), /pool-1-of-1/);
  await composeUp(t, folder);
  await assertMergedAsLocal(folder, 'pooled');
});

test("an installed package's deployment takes the image by its name", async (t) => {
  const [installed, folder] = [newFolder(), join(newFolder(), 'swarm')];
  for (const name of ['dist', 'package.json'])
    cpSync(join(ROOT, name), join(installed, name), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), join(installed, 'node_modules'));
  const command = join(installed, 'dist/orchestrator/cli/main.js');
  execFileSync(process.execPath, [command, 'deploy', writeTemporary(SCENARIOS.small), '--out', folder]);
  assert.doesNotMatch(readFileSync(join(folder, 'compose.yaml'), 'utf8'), /build/);
  const stack = await new DockerComposeEnvironment(folder, 'compose.yaml')
    .withDefaultWaitStrategy(Wait.forOneShotStartup())
    .withStartupTimeout(LONGEST_MS)
    .up();
  t.after(() => stack.down());
  await assertMergedAsLocal(folder, 'small');
});

test('a swarm on the NATS image gives the same result', async (t) => {
  const out = newFolder();
  await succeed('run', writeTemporary(SCENARIOS.small), '--out', out, '--nats', (await startBroker(t)).url);
  await assertAsLocal(out, 'small');
});

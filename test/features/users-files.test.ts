import assert from 'node:assert/strict';
import { cpSync, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { before, test } from 'node:test';
import fc from 'fast-check';
import { RECORD_FILE } from '../../orchestrator/results/folder.js';
import { withFolder } from '../../orchestrator/workflows/folder/claim.js';
import { newFolder, readJson, stackelgrid, start, succeed, writeTemporary } from '../support/cli.js';
import { copyOfSaved, savedPath } from '../support/saved.js';
import { flatPair, smallScenario } from '../support/scenarios.js';
import { filesIn, pathsIn, plant, snapshotOf, stateOf, WAYS_TO_PLANT } from '../support/users-files.js';

const file = writeTemporary({ ...flatPair(), dso: { rounds: 1 }, uncertainty: { samples: 2 } });
const tariff = writeTemporary({ buyPrice: 45, sellPrice: 25 }, 'tariff.json');
const PERIOD = ['--from', '2024-05-01', '--to', '2024-05-02'];
const ONE_HOST = ['--hosts', 1];
const STUDY = ['--seeds', 1, '--rounds', 1, '--epsilons', 8];

const COMMANDS = {
  run: (out) => ['run', file, '--out', out, '--privacy', 'secure-sum', ...ONE_HOST],
  backtest: (out) => ['run', file, '--out', out, ...PERIOD, ...ONE_HOST],
  sweep: (out) => ['sweep', file, '--out', out, '--vary', 'vpps.a.load=2', ...ONE_HOST],
  study: (out) => ['study', file, '--out', out, ...STUDY],
  evaluate: (out) => ['evaluate', file, '--tariff', tariff, '--out', out, ...ONE_HOST],
  report: (out) => ['report', out],
  merge: (out) => ['report', made.run, '--out', out],
  audit: (out) => ['audit', out, '--scenario', file],
  deploy: (out) => ['deploy', file, '--out', out],
};
const FLAGS = { run: 2, backtest: 2, sweep: 2, study: 1, evaluate: 1 };

const made = { empty: newFolder(), released: savedPath('version-1-a0921bb/feeder') };
before(async () => {
  for (const kind of ['run', 'backtest', 'sweep', 'study'])
    await succeed(...COMMANDS[kind]((made[kind] = newFolder())));
  await succeed(...COMMANDS.audit(made.run));
});

function copyOf(kind) {
  const out = newFolder();
  cpSync(made[kind], out, { recursive: true });
  return out;
}

test('whatever files a user puts into a folder, no command changes them', async () => {
  const written = [...new Set(Object.values(made).flatMap(pathsIn))];
  const names = [
    ...written,
    ...written.map((path) => `${path}.partial`),
    '.lock',
    'bound.json',
    'points/prices.csv',
  ];
  const plans = Object.keys(COMMANDS).flatMap((command) =>
    [['--force'], ['--resume'], []]
      .slice(FLAGS[command] ? 0 : 2, FLAGS[command] === 1 ? 1 : 3)
      .map((flags) => ({ command, flags })),
  );
  const way = fc.constantFrom(...Object.keys(WAYS_TO_PLANT));
  const codes = new Set();
  for (const [i, { command, flags }] of plans.entries()) {
    // Most often the folder holds what the command can go on with, and the user takes a name that is in use there.
    const fitting =
      { report: 'backtest', audit: 'run', evaluate: 'run', merge: 'empty', deploy: 'empty' }[command] ??
      command;
    const cases = fc
      .oneof(fc.constant(fitting), fc.constantFrom(...Object.keys(made)))
      .chain((kind) =>
        fc.tuple(
          fc.constant(kind),
          fc.array(fc.tuple(fc.constantFrom(...names), way), { minLength: 1, maxLength: 4 }),
          fc.array(fc.tuple(fc.constantFrom('x', ...pathsIn(made[kind])), way), { maxLength: 1 }),
        ),
      );
    await Promise.all(
      fc.sample(cases, { seed: i, numRuns: 3 }).map(async ([kind, anywhere, inUse]) => {
        const out = copyOf(kind);
        const planted = [...anywhere, ...inUse].flatMap(
          ([path, how]) => plant(out, path, WAYS_TO_PLANT[how]) ?? [],
        );
        const own = planted.filter((path) => pathsIn(out).includes(path.slice(out.length + 1)));
        const earlier = own.map(stateOf);
        const { code, stderr } = await stackelgrid(...COMMANDS[command](out), ...flags);
        const story = `${command} ${flags} in a ${kind} folder with ${JSON.stringify([...anywhere, ...inUse])}: ${stderr}`;
        assert.deepEqual(own.map(stateOf), earlier, story);
        assert.ok([0, 2].includes(code) || /runs failed/.test(stderr), story);
        codes.add(code);
      }),
    );
  }
  assert.ok(codes.has(0) && codes.has(2));
});

test("--force in a scenario's own folder takes neither its inputs nor files that are named like results", async () => {
  const cwd = newFolder();
  await succeed('init', cwd);
  for (const name of ['study.csv', 'summary.json']) writeFileSync(join(cwd, name), 'x');
  const earlier = snapshotOf(cwd);
  for (const flag of ['--force', '--resume']) {
    const { code, stderr } = await start(['run', 'scenario.yaml', '--out', '.', flag], { cwd }).ended;
    assert.equal(code, 2);
    assert.match(stderr, /already holds prices\.csv, .*Choose another --out/);
  }
  assert.deepEqual(snapshotOf(cwd), earlier);
});

test("a run's own result is not replaced while the command reads it", async () => {
  const out = copyOf('run');
  const earlier = snapshotOf(out);
  const ownTariff = ['evaluate', file, '--tariff', join(out, 'result.json'), '--out', out, '--force'];
  const { code, stderr } = await stackelgrid(...ownTariff);
  assert.equal(code, 2);
  assert.match(stderr, /result\.json is an input of this command/);
  assert.deepEqual(snapshotOf(out), earlier);
});

test('a run in a folder that is named by a date is no day of the folder above', async () => {
  const runs = newFolder();
  const [recorded, released, bare] = ['2024-05-01', '2024-05-02', '2024-03-30'].map((name) =>
    join(runs, name),
  );
  await succeed('run', file, '--date', '2024-05-01', '--out', recorded, ...ONE_HOST);
  cpSync(made.released, released, { recursive: true });
  cpSync(savedPath('version-1-backtest/2024-03-30'), bare, { recursive: true });
  const earlier = [recorded, released, bare].map(snapshotOf);
  assert.equal((await stackelgrid(...COMMANDS.backtest(runs), '--force')).code, 2);
  for (let time = 0; time < 2; time++) await succeed(...COMMANDS.run(runs), '--force');
  assert.deepEqual([recorded, released, bare].map(snapshotOf), earlier);
});

test("a backtest's day is reported and audited as part of it, and takes no run of its own", async () => {
  const out = copyOf('backtest');
  const day = join(out, '2024-05-01');
  const result = readFileSync(join(day, 'result.json'), 'utf8');
  await succeed('report', day);
  await succeed(...COMMANDS.audit(day));
  assert.equal(readFileSync(join(day, 'result.json'), 'utf8'), result);
  await succeed('report', out);
  const earlier = snapshotOf(out);
  assert.match((await stackelgrid(...COMMANDS.run(day), '--force')).stderr, /is one day of the backtest/);
  assert.deepEqual(snapshotOf(out), earlier);
});

test('--force leaves nothing of what was there, whichever command or release wrote it', async () => {
  const released = ['backtest', 'feeder', 'sweep', 'study', 'interrupted-sweep', 'interrupted-backtest'];
  const folders = [
    ...['run', 'backtest', 'sweep', 'study'].map(copyOf),
    ...released.map((name) => copyOfSaved(`version-1-a0921bb/${name}`)),
    ...['backtest', 'bound', 'secure-sum'].map((name) => copyOfSaved(`version-1-${name}`)),
  ];
  for (const out of folders) {
    const isUsers = (path) => /^(scenario\.json|series\.csv|line\.m)$|\.lock$/.test(path);
    const kept = filesIn(out).filter(isUsers);
    await withFolder(out, { kind: 'run', results: [], force: true }, () => undefined);
    assert.deepEqual(filesIn(out), [RECORD_FILE, ...kept].sort(), out);
  }
});

for (const [name, scenario, flags] of [
  ['a feeder', savedPath('version-1-a0921bb/feeder/scenario.json'), []],
  ['noise', writeTemporary(smallScenario({ coupling: 'incentive', rounds: 3 })), ['--privacy', 'noisy']],
]) {
  test(`with ${name}, --resume rebuilds the files that a power cut has emptied`, async () => {
    const out = newFolder();
    const run = ['run', scenario, '--out', out, ...ONE_HOST, ...flags];
    await succeed(...run);
    const result = readFileSync(join(out, 'result.json'), 'utf8');
    for (const path of ['private/dispatch-town.json', 'private/schedule-racks.json', 'result.json'])
      writeFileSync(join(out, path), '');
    writeFileSync(join(out, 'private/dispatch-farm.json'), Buffer.alloc(4096));
    const journal = readFileSync(join(out, 'rounds.jsonl'));
    writeFileSync(join(out, 'rounds.jsonl'), journal.fill(0, journal.length - 40, journal.length - 20));
    const { stderr } = await succeed(...run, '--resume');
    assert.match(stderr, /rebuilt .* town, farm, campus/);
    assert.equal(readFileSync(join(out, 'result.json'), 'utf8'), result);

    writeFileSync(join(out, 'private/dispatch-town.json'), '');
    const report = await stackelgrid('report', out);
    assert.equal(report.code, 2);
    assert.match(report.stderr, /dispatch-town\.json is empty or damaged.*--resume.*remove it/);
    rmSync(join(out, 'private/dispatch-town.json'));
    await succeed('report', out);
    assert.equal(readJson(out, 'result.json').optimized.vpps[0].cost, undefined);
    assert.ok(existsSync(join(out, 'private/dispatch-farm.json')));
  });
}

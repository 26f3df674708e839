import assert from 'node:assert/strict';
import { existsSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { runSweep } from '../../orchestrator/index.js';
import {
  newFolder,
  readJson,
  readText,
  stackelgrid,
  start,
  succeed,
  waitUntil,
  writeTemporary,
} from '../support/cli.js';
import { assertDescribed, readTable } from '../support/data-package.js';
import { flatPair, smallScenario } from '../support/scenarios.js';

const pair = smallScenario({ rounds: 9 });
pair.vpps.pop();
const file = writeTemporary(pair);

test('each row is the single run that it stands for, also after an interruption and with more values', async () => {
  const out = newFolder();
  const flags = [
    '--set',
    'vpps.town.turbine.linearCost=45',
    '--objective',
    'settled',
    '--privacy',
    'secure-sum',
  ];
  const sweep = (values) => [
    'sweep',
    file,
    '--vary',
    `vpps.farm.wind.scale=${values}`,
    '--seeds',
    2,
    ...flags,
    '--out',
    out,
  ];
  const first = start([...sweep('1,1.5'), '--jobs', 1]);
  await waitUntil('a run has ended', () => first.output.stderr.includes('1/4'));
  first.child.kill('SIGINT');
  assert.equal((await first.ended).code, 130);
  assert.match(first.output.stderr, /--resume/);
  assert.ok(readJson(out, 'sweep.json').points.some(({ played }) => !played));
  const [done] = readTable(out, 'sweep.csv');
  const writtenAt = () => statSync(join(out, done.folder, 'result.json')).mtimeMs;
  const before = writtenAt();

  assert.match((await stackelgrid(...sweep('1,1.5'))).stderr, /already holds.*--resume/);
  assert.match(
    (await stackelgrid(...sweep('1.5,2'), '--resume')).stderr,
    /another sweep.*wind\.scale=1, seed 1/,
  );
  assert.match((await stackelgrid('run', file, '--out', out, '--resume')).stderr, /holds a sweep, not a run/);
  await succeed(...sweep('1..2:0.5'), '--resume');
  assert.equal(writtenAt(), before);
  const rows = readTable(out, 'sweep.csv');
  assert.deepEqual(Object.keys(rows[0]).slice(0, 4), [
    'vpps.farm.wind.scale',
    'seed',
    'baselineRevenue',
    'optimizedRevenue',
  ]);
  assert.deepEqual(
    rows.map((row) => Object.values(row).slice(0, 2).join()),
    ['1,1', '1,2', '1.5,1', '1.5,2', '2,1', '2,2'],
  );
  assertDescribed(out);

  const single = newFolder();
  await succeed('run', file, '--set', 'vpps.farm.wind.scale=1.5', '--seed', 2, ...flags, '--out', single);
  assert.ok(readText(single, 'result.json') === readText(out, rows[3].folder, 'result.json'));
  const { baseline, optimized, uncertainty } = readJson(single, 'result.json');
  assert.deepEqual(
    ['baselineRevenue', 'optimizedRevenue', 'optimizedMeanRevenue', 'baselineSystemCost'].map((name) =>
      Number(rows[3][name]),
    ),
    [baseline.dsoRevenue, optimized.dsoRevenue, uncertainty.optimized.mean, baseline.systemCost],
  );
  const windIn = (row) => readJson(out, row.folder, 'result.json').profiles[1].actualWind;
  assert.deepEqual(
    windIn(rows[4]),
    windIn(rows[0]).map((power) => 2 * power),
  );
  assert.notDeepEqual(windIn(rows[1]), windIn(rows[0]));
});

test('a sweep goes on past a run that fails, and says so', async () => {
  const document = {
    version: 1,
    grid: { buyPrice: 50, sellPrice: [10, 20] },
    vpps: [
      {
        id: 'host',
        dataCenter: {
          id: 'racks',
          coupling: 'incentive',
          powerAtFullCpu: 2,
          tasks: [
            { cpu: 0.5, hours: 1 },
            { cpu: 0.5, hours: 1 },
          ],
        },
      },
    ],
  };
  const out = newFolder();
  const args = [
    'sweep',
    writeTemporary(document),
    '--vary',
    'vpps.host.tradeLimit=1.5,3',
    '--rounds',
    2,
    '--jobs',
    1,
  ];
  const { code, stdout, stderr } = await stackelgrid(...args, '--out', out);
  assert.equal(code, 1);
  assert.match(stderr, /1 of 2 runs failed/);
  for (const text of [stdout, readText(out, 'report.html')])
    assert.match(text, /tradeLimit=1\.5, seed 1 failed: VPP host has no feasible/);
  const [failed, played] = readTable(out, 'sweep.csv');
  assert.deepEqual([failed.optimizedRevenue, played.optimizedRevenue, played.error], ['', '0', '']);
});

test('every run is checked before any is played', async () => {
  const out = join(newFolder(), 'sweep');
  const vary = { 'vpps.farm.storage.capacity': [1, 2] };
  const withGuest = writeTemporary({ ...pair, vpps: [...pair.vpps, { id: 'guest', external: true }] });
  for (const [options, message, scenario = file] of [
    [{ vary: { 'vpps.town.tradeLimit': '9,0' } }, /at vpps\.town\.tradeLimit=0: .*infeasible/],
    [
      { vary: { 'privacy.mode': 'open,noisy' }, objective: 'settled' },
      /at privacy\.mode=noisy: .*needs exact totals/,
    ],
    [{ vary: { 'dso.rounds': '2,3' }, rounds: 4 }, /dso\.rounds is given twice/],
    [{ vary: { 'dso.rounds': '2,2.0' } }, /same game/],
    [{ vary, set: { 'vpps.farm.storage.capacity': 3 } }, /both set and varied/],
    [{ vary: { 'privacy.epsilon': '1,10' } }, /do nothing in open mode/],
    [
      { vary: { date: '2024-05-01,2024-05-02' } },
      /plain numbers for 2024-05-01/,
      writeTemporary({ ...pair, date: '2024-05-01' }),
    ],
    [{ vary: { seed: '1,2' } }, /Use --seeds/],
    [{ vary, seeds: 5001 }, /at most 10000/],
    [{ vary }, /external VPP guest/, withGuest],
    [{}, /needs --vary/],
  ]) {
    await assert.rejects(runSweep(scenario, { ...options, out }), { name: 'InputError', message });
    assert.ok(!existsSync(out));
  }
});

test("a row of a period has the backtest's totals, and one with a bound has that", async () => {
  const document = flatPair();
  const options = { vary: { 'vpps.a.load': [1, 3] }, rounds: 2, out: newFolder() };
  const { sweep } = await runSweep(writeTemporary(document), {
    ...options,
    from: '2024-05-01',
    to: '2024-05-02',
  });
  // The DSO keeps the band's width on what it nets between the two.
  assert.deepEqual(
    sweep.points.map(({ played }) => played.baseline.dsoRevenue),
    [48 * 30, 48 * 2 * 30],
  );
  await runSweep(writeTemporary(document), { ...options, force: true, bound: true, boundSeconds: 20 });
  assert.deepEqual(
    readTable(options.out, 'sweep.csv').map(({ bestKnown }) => Math.round(bestKnown)),
    [24 * 30, 24 * 2 * 30],
  );
});

test('every command that reads a scenario takes --set', async () => {
  const [out, set] = [newFolder(), ['--set', 'vpps.farm.storage.capacty=4']];
  await succeed('run', file, '--rounds', 1, '--hosts', 1, '--out', out);
  const commands = [
    ...['run', 'validate', 'bound', 'study'].map((name) => [name, file]),
    ['evaluate', file, '--tariff', join(out, 'result.json')],
    ['deploy', file, '--out', newFolder()],
    ['deploy', file, '--out', newFolder(), '--from', '2024-05-01', '--to', '2024-05-01'],
    ['audit', out, '--scenario', file],
  ];
  for (const { code, stderr } of await Promise.all(commands.map((args) => stackelgrid(...args, ...set))))
    assert.ok(code === 2 && stderr.includes('Did you mean vpps.farm.storage.capacity?'), stderr);
  const deployed = await succeed(
    'deploy',
    file,
    '--out',
    newFolder(),
    '--privacy',
    'secure-sum',
    '--set',
    'vpps.farm.seed=7',
    '--set',
    'vpps.town.load.times=2',
  );
  assert.match(deployed.stdout, /may guess the wind errors of town, farm,/);
});

test("files of the user's own that have the names of a sweep's or a data package's are left alone", async () => {
  const out = newFolder();
  const own = {
    'sweep.json': JSON.stringify(pair),
    'sweep.csv': 'a,b',
    'datapackage.json': '{"name":"mine"}',
  };
  for (const [name, content] of Object.entries(own)) writeFileSync(join(out, name), content);
  for (const flag of ['--resume', '--force'])
    await succeed('run', file, '--rounds', 1, '--hosts', 1, '--out', out, flag);
  await succeed('report', out);
  await assert.rejects(runSweep(file, { seeds: 2, out, force: true }), /which a sweep would overwrite/);
  for (const [name, content] of Object.entries(own)) assert.equal(readText(out, name), content);
  assert.equal(readJson(out, 'stackelgrid-results.json').resources[0].path, 'prices.csv');
});

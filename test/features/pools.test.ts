import assert from 'node:assert/strict';
import { appendFileSync, existsSync, readdirSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { times } from '../../agents/common/numbers.js';
import { collectReplies, findMisfit } from '../../agents/dso/replies.js';
import { rosterOf } from '../../agents/dso/roster.js';
import { openPlants } from '../../agents/vpp/pool/plants.js';
import { createPoolResponder } from '../../agents/vpp/pool/responder.js';
import { generateScenario } from '../../orchestrator/input/scenario/generate.js';
import { loadScenario, parseScenario } from '../../orchestrator/input/scenario/load.js';
import { splitIntoRoles } from '../../orchestrator/swarm/roles.js';
import { playGame } from '../../orchestrator/workflows/library.js';
import { toWords } from '../../protocol/masked.js';
import {
  childrenOf,
  journalLength,
  newFolder,
  readJson,
  readText,
  stackelgrid,
  start,
  succeed,
  waitUntil,
  writeTemporary,
} from '../support/cli.js';
import { deploy } from '../support/deployment.js';
import { smallOnFeeder } from '../support/feeders.js';
import { briefFleet } from '../support/scenarios.js';
import { startSwarm } from '../soak/swarm.js';

const TOTALS = ['--detail', 'totals'];
const PERIOD = ['--from', '2024-05-01', '--to', '2024-05-03'];
const sheet = { fee: { min: 0, max: 40 }, peakCharge: { min: 0, max: 100 } };

for (const [name, [document, ...flags]] of Object.entries({
  'an open fleet with a settled objective': [briefFleet(14, { dso: { rounds: 4, objective: 'settled' } })],
  'a noisy fleet': [briefFleet(14, { privacy: { mode: 'noisy' } })],
  "a feeder's limits under masks": [smallOnFeeder({ rounds: 3 }), '--privacy', 'secure-sum'],
  'a sheet whose states carry over': [
    {
      ...generateScenario({ vpps: 7 }),
      carryOver: true,
      dso: { rounds: 3, objective: 'peak', sheet },
      uncertainty: { samples: 4 },
    },
    ...PERIOD,
  ],
})) {
  test(`pools give the bytes of single replies for ${name}, and rebuild what they lose`, async () => {
    const [single, pooled, file] = [newFolder(), newFolder(), writeTemporary(document)];
    const args = ['run', file, '--out', pooled, ...flags, ...TOTALS];
    await Promise.all([
      succeed('run', file, '--out', single, '--hosts', 1, ...flags, '--detail', 'summary'),
      succeed(...args, '--hosts', 2),
    ]);
    const day = flags.includes('--from') ? '2024-05-02' : '';
    const tables = ['costs.csv', 'prices.csv', 'fleet-dispatch.csv', 'samples.csv'];
    const assertSame = (names) =>
      names.forEach((table) => assert.ok(readText(pooled, table) === readText(single, table), table));
    assertSame(tables);
    assert.equal(readJson(pooled, day, 'result.json').optimized.vpps, undefined);
    const own = readdirSync(join(pooled, 'private', day)).filter((each) => each.startsWith('dispatches-'));
    assert.ok(own.length >= 3, String(own));

    truncateSync(join(pooled, 'private', day, own.at(-1)), 100);
    assert.match((await stackelgrid('report', pooled)).stderr, /is empty or damaged/);
    rmSync(join(pooled, 'private', 'ledger-pool-1-of-2.states.jsonl'), { force: true });
    const { stderr } = await succeed(
      'run',
      file,
      '--out',
      pooled,
      ...flags,
      '--resume',
      '--hosts',
      3,
      '--detail',
      'summary',
    );
    assert.match(stderr, /rebuilt what the private files of pool-/);
    assertSame([...tables, join(day, 'result.json'), ...(day ? ['summary.json'] : [])]);
  });
}

test('a generated table of over 1,000 VPPs has the result of one process, through a killed host and in a few files', async () => {
  const [folder, out] = [newFolder(), newFolder()];
  await succeed('generate', '--vpps', 1001, '--table', folder);
  const set = { 'dso.rounds': 6, 'uncertainty.samples': 4 };
  const file = join(folder, 'scenario.yaml');
  const flags = Object.entries(set).flatMap(([path, value]) => ['--set', `${path}=${value}`]);
  const { child, ended } = start([
    'run',
    file,
    '--out',
    out,
    '--hosts',
    3,
    '--privacy',
    'secure-sum',
    ...flags,
  ]);
  await waitUntil('a round is played', () => journalLength(out) >= 2);
  process.kill(childrenOf(child.pid).find(({ command }) => command.includes('agent pool')).pid, 'SIGKILL');
  const { code, stderr } = await ended;
  assert.equal(code, 0, stderr);
  assert.match(stderr, /the host of pool-\d-of-3/);
  assert.equal(readdirSync(join(out, 'private')).length, 3 * 5);
  const figuresOf = ({ history, uncertainty, fleet, optimized }) => [
    history,
    uncertainty,
    fleet,
    optimized.vpps.map(({ id, trade, cost }) => [id, trade, cost]),
  ];
  const whole = JSON.parse(JSON.stringify(await playGame(await loadScenario(file, { set }))));
  assert.deepEqual(figuresOf(readJson(out, 'result.json')), figuresOf(whole));
});

test('deployed pools are merged, and one whose file lacks a VPP does not start', async () => {
  const document = briefFleet(9, { privacy: { mode: 'secure-sum' } });
  const [folder, out] = [await deploy(document, '--hosts', 2, ...TOTALS), newFolder()];
  await (
    await startSwarm(folder)
  ).ended;
  await succeed('report', join(folder, 'dso', 'out'), '--private', folder, '--out', out, '--detail', 'full');
  assert.deepEqual(
    readJson(out, 'result.json'),
    JSON.parse(JSON.stringify(await playGame(await parseScenario(document)))),
  );
  assert.ok(!readText(folder, 'dso', 'config.json').includes('windSeed'));

  const members = join(folder, 'pool-1-of-2', 'members.jsonl');
  writeFileSync(members, readText(members).replace(/.*\n/, ''));
  const { code, stderr } = await stackelgrid('agent', 'pool', '--config', join(folder, 'pool-1-of-2'));
  assert.deepEqual([code, /has 3 lines, but pool-1-of-2 needs 4/.test(stderr)], [2, true], stderr);
});

async function poolsOf(mode) {
  const day = await parseScenario({ ...generateScenario({ vpps: 12 }), privacy: { mode } });
  const roles = splitIntoRoles({ days: [day], detail: 'totals', pools: 2 });
  const none = { past: [], append() {} };
  const responderOf = (pool, membersOn = pool.membersOn) =>
    createPoolResponder(pool, { membersOn, output: newFolder(), ledger: none, tally: none, states: none });
  const request = { version: 1, id: 'a', day: 0, type: 'tariff', tariff: { ...day.grid, windIncentive: 0 } };
  return { ...roles, game: roles.dso.days[0].game, responderOf, request };
}

test('the DSO takes no sum that leaves a VPP out or counts one twice, and no pools that overlap', async () => {
  const {
    dso,
    game,
    pools: [pool],
    responderOf,
    request,
  } = await poolsOf('open');
  const [roll] = rosterOf(dso).rolls;
  const members = [...pool.membersOn(0, 0)];
  const misfitOf = async (own) =>
    findMisfit(game, request, await responderOf(pool, () => own)(request), roll);
  assert.equal(await misfitOf(members), undefined);
  for (const own of [members.slice(1), [...members, members[0]], members.with(0, members[1])])
    assert.match(await misfitOf(own), /does not count each of its VPPs once/);
  const [first, second] = dso.pools;
  assert.throws(
    () => rosterOf({ ...dso, pools: [first, { ...second, vpps: [first.vpps[0]] }] }),
    /in a pool already/,
  );
});

test("under masks a pool's sum says nothing alone, and a pool keeps the agreed terms", async () => {
  const [open, masked] = await Promise.all(['open', 'secure-sum'].map(poolsOf));
  const answers = [];
  for (const { game, pools, responderOf, request } of [open, masked]) {
    const { take, answer } = collectReplies(game, request, false);
    const replies = await Promise.all(pools.map((pool) => responderOf(pool)(request)));
    replies.forEach(take);
    const words = [...toWords(Buffer.from(replies[0].words, 'base64'))];
    answers.push([answer(), words.filter((word) => word >= 0n && word < 10n ** 12n).length]);
  }
  assert.deepEqual(answers, [
    [answers[0][0], 49],
    [answers[0][0], 0],
  ]);
  const {
    request,
    pools: [pool],
    responderOf,
  } = masked;
  const dear = { ...request.tariff, buyPrice: request.tariff.buyPrice.map((price) => price + 1) };
  await assert.rejects(responderOf(pool)({ ...request, tariff: dear }), { code: 'outside-terms' });
});

test('VPPs that a pool cannot keep in memory answer the same, and are read again each time', async () => {
  const {
    pools: [pool],
    request,
  } = await poolsOf('open');
  const answersOf = async (mostKept) => {
    const skips = [];
    const plantsFor = openPlants(
      pool,
      (day, skipped) => (skips.push(skipped), pool.membersOn(day, skipped)),
      () => ({}),
      () => {},
      mostKept,
    );
    const answers = [];
    for (const own of times(2, () => request))
      for (const { id, quantitiesFor } of plantsFor(own)) answers.push([id, await quantitiesFor(own)]);
    return [skips, answers];
  };
  const [[, all], some] = [await answersOf(6), await answersOf(2)];
  assert.deepEqual(some, [[0, 2], all]);
  assert.equal(all.length, 12);
});

test('a VPP that fails in a pool, and the VPPs of a pool that stays away, are named', async () => {
  const folder = await deploy(generateScenario({ vpps: 8 }), '--hosts', 2, ...TOTALS);
  const members = join(folder, 'pool-2-of-2', 'members.jsonl');
  const lines = readText(members)
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  Object.assign(lines[2].plant, { tradeLimit: 0, load: lines[2].plant.load.map(() => 1000) });
  writeFileSync(members, lines.map((line) => `${JSON.stringify(line)}\n`).join(''));
  await assert.rejects(
    (await startSwarm(folder)).ended,
    new RegExp(`VPP ${lines[2].plant.id} has no feasible dispatch`),
  );

  rmSync(join(folder, 'pool-2-of-2'), { recursive: true });
  const config = readJson(folder, 'dso', 'config.json');
  writeFileSync(
    join(folder, 'dso', 'config.json'),
    JSON.stringify({ ...config, deadlines: { joinSeconds: 4 } }),
  );
  const ids = lines.map(({ plant }) => plant.id).join(', ');
  await assert.rejects(
    (await startSwarm(folder)).ended,
    new RegExp(`VPP .*${ids} \\(pool-2-of-2\\) did not join`),
  );
});

test('a fleet beyond the limits is refused before anything is played', async () => {
  const [folder, out] = [newFolder(), join(newFolder(), 'out')];
  const document = {
    version: 1,
    grid: { buyPrice: [9], sellPrice: [1] },
    fleets: [{ file: 'f.csv', template: { load: 1 } }],
  };
  const file = join(folder, 's.json');
  writeFileSync(file, JSON.stringify(document));
  const addRows = (first, count) =>
    appendFileSync(
      join(folder, 'f.csv'),
      times(count, (k) => (first + k ? `h${first + k}\n` : 'id\n')).join(''),
    );
  const refused = async (message, ...args) => {
    const { code, stderr } = await stackelgrid(...args, file, '--out', out);
    assert.deepEqual([code, message.test(stderr), existsSync(out)], [2, true, false], stderr);
  };
  addRows(0, 100_002);
  await Promise.all([
    refused(/--detail full lists each VPP/, 'run', '--detail', 'full'),
    refused(/100001 VPPs would reply one by one.*--hosts/, 'deploy'),
  ]);
  addRows(100_002, 900_000);
  await refused(/has 1000001 VPPs, but may have at most 1000000/, 'run');
});

import assert from 'node:assert/strict';
import { copyFileSync, existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import {
  newFolder,
  readJson,
  ROOT,
  stackelgrid,
  start,
  startProgram,
  succeed,
  waitUntil,
  writeTemporary,
} from '../support/cli.js';
import { deploy, freePort, startMachine } from '../support/deployment.js';
import { maskingVectors } from '../support/masking-vectors.js';
import { savedPath } from '../support/saved.js';
import { smallScenario } from '../support/scenarios.js';

const EXAMPLE = join(ROOT, 'examples', 'external_vpp.py');
const keys = newFolder();
const keygen = async (id) => (await succeed('keygen', join(keys, `${id}.key`))).stdout.trim();
const guest = { id: 'guest', external: true, publicKey: await keygen('guest') };
const townKey = await keygen('town');
const startGuest = (seat) => startProgram('python3', [EXAMPLE, seat, join(keys, 'guest.key')]);

async function assertAllSucceed(programs) {
  for (const program of programs) {
    const { code, stderr } = await (await program).ended;
    assert.equal(code, 0, stderr);
  }
}

async function deployWithBroker(t, scenario, ...flags) {
  const folder = await deploy(scenario, '--hosts', 1, '--nats', `127.0.0.1:${await freePort()}`, ...flags);
  await startMachine(t, folder, 'broker');
  return folder;
}

test("the Python example gives the protocol page's test vectors, and holds to its terms", async () => {
  const vectors = maskingVectors();
  const script = `
import json, runpy, sys
example, vectors = runpy.run_path(sys.argv[1]), json.loads(sys.argv[2])
for vpp in vectors["vpps"]:
    pairs = example["pair_secrets"]({"id": vpp["id"], "privacy": vpp}, example["key_bytes"](vpp["privateKey"]))
    print(pairs[0][1].hex(), example["masked_words"](pairs, vectors["request"].encode(), vpp["watts"]))
for top in (90, 89):
    terms = {"band": {"buyPrice": [top, 70], "sellPrice": [0, 0]}, "windIncentive": 0}
    print(example["is_agreed"]({"days": [{"terms": terms}]}, json.loads(vectors["request"])))`;
  const { stdout, stderr } = await startProgram('python3', ['-c', script, EXAMPLE, JSON.stringify(vectors)])
    .ended;
  const expected = [...vectors.vpps.map(({ words }) => `${vectors.pairSecret} ${words}`), 'True', 'False'];
  assert.deepEqual(stdout.trim().split('\n'), expected, stderr);
});

test("the Python example joins a secure-sum run, which gives open mode's revenue", async () => {
  const scenario = smallScenario({ rounds: 4 });
  const file = writeTemporary({ ...scenario, vpps: [...scenario.vpps, guest] });
  const figures = [];
  for (const mode of ['secure-sum', 'open']) {
    const out = newFolder();
    const run = start(['run', file, '--out', out, '--hosts', 1, '--privacy', mode]);
    await waitUntil('the seat is offered', () => run.output.stderr.includes('its seat is'));
    await assertAllSucceed([startGuest(join(out, 'seats', 'guest.json')), run]);
    assert.equal(readFileSync(join(out, 'rounds.jsonl'), 'utf8').includes('"replies"'), mode === 'open');
    const { history, uncertainty } = readJson(out, 'result.json');
    figures.push([history, uncertainty]);
  }
  assert.deepEqual(figures[0], figures[1]);
});

test("a period is deployed with parties' own keys, reported by the DSO and merged", async (t) => {
  const scenario = JSON.parse(
    readFileSync(savedPath('version-1-backtest', 'scenario.json'), 'utf8').replaceAll(
      '"series.csv"',
      JSON.stringify(savedPath('version-1-backtest', 'series.csv')),
    ),
  );
  scenario.vpps[0].publicKey = townKey;
  scenario.vpps.push(guest);
  const dates = ['2024-03-30', '2024-03-31'];
  const folder = await deployWithBroker(
    t,
    scenario,
    '--from',
    dates[0],
    '--to',
    dates[1],
    '--privacy',
    'secure-sum',
  );
  const seat = join(folder, 'seat-guest', 'seat.json');
  assert.deepEqual(
    readJson(seat).days.map(({ date, terms }) => [date, terms.band.buyPrice.length]),
    [
      [dates[0], 24],
      [dates[1], 23],
    ],
  );
  const keyless = await (await startMachine(t, folder, 'vpps-1')).ended;
  assert.equal(keyless.code, 2);
  assert.match(keyless.stderr, /town\.key is missing/);

  copyFileSync(join(keys, 'town.key'), join(folder, 'vpps-1', 'party-town', 'town.key'));
  await assertAllSucceed([
    startMachine(t, folder, 'dso'),
    startMachine(t, folder, 'vpps-1'),
    startGuest(seat),
  ]);
  const [own, merged] = [join(folder, 'dso', 'out'), join(folder, '..', 'merged')];
  assert.ok(existsSync(join(own, 'report.html')));
  await succeed('report', own, '--private', folder, '--out', merged);
  const revenueIn = (out) => readJson(out, 'summary.json').totals.optimized.dsoRevenue;
  assert.ok(revenueIn(own) > 0);
  assert.equal(revenueIn(merged), revenueIn(own));
  for (const date of dates) {
    const townCost = (out) =>
      readJson(out, date, 'result.json').optimized.vpps?.find(({ id }) => id === 'town')?.cost;
    assert.deepEqual([townCost(own), Number.isFinite(townCost(merged))], [undefined, true]);
  }
});

test('deploy refuses half a period, and a date beside one', async () => {
  const command = ['deploy', writeTemporary(smallScenario()), '--out', newFolder(), '--from', '2024-03-30'];
  assert.match((await stackelgrid(...command)).stderr, /needs both --from and --to/);
  assert.match(
    (await stackelgrid(...command, '--to', '2024-03-31', '--date', '2024-03-30')).stderr,
    /--date is for one day/,
  );
});

test('a noisy deployment plays with a VPP that is moved to its owner, whose key is kept outside its folders', async (t) => {
  const [town, farm] = smallScenario().vpps;
  const scenario = {
    ...smallScenario({ rounds: 3 }),
    vpps: [
      { ...town, publicKey: townKey },
      { ...farm, publicKey: await keygen('farm') },
    ],
  };
  const folder = await deployWithBroker(t, scenario, '--privacy', 'noisy');
  const moved = join(newFolder(), 'party-town');
  renameSync(join(folder, 'vpps-1', 'party-town'), moved);
  await assertAllSucceed([
    startMachine(t, folder, 'dso'),
    startMachine(t, folder, 'vpps-1', [], ['--keys', keys]),
    start(['agent', 'vpp', '--config', join(moved, 'config.json'), '--keys', keys]),
  ]);
});

test('a DSO whose configuration has more rounds than were agreed is told so', async (t) => {
  const scenario = smallScenario({ rounds: 3, method: 'probe' });
  const folder = await deployWithBroker(t, { ...scenario, vpps: scenario.vpps.slice(0, 2) });
  const config = readJson(folder, 'dso', 'config.json');
  config.days[0].game.dso.rounds = 40;
  writeFileSync(join(folder, 'dso', 'config.json'), JSON.stringify(config));
  await startMachine(t, folder, 'vpps-1');
  const { code, stderr } = await (await startMachine(t, folder, 'dso')).ended;
  assert.equal(code, 1);
  assert.match(stderr, /VPP \w+ will not answer: it has had all the requests that it agreed to/);
  const tally = readFileSync(join(folder, 'vpps-1', 'party-town', 'out', 'ledger-town.terms.jsonl'), 'utf8');
  assert.equal(tally.trim().split('\n').length, 1 + 3 + 1);
});

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { sum } from '../../agents/common/numbers.js';
import { openJournal } from '../../agents/dso/journal.js';
import { playPeriod } from '../../agents/dso/play.js';
import { collectReplies } from '../../agents/dso/replies.js';
import { solveDispatch } from '../../agents/vpp/dispatch.js';
import { parseScenario } from '../../orchestrator/input/scenario/load.js';
import { networkOf } from '../../orchestrator/input/scenario/schema.js';
import { feederNotes } from '../../orchestrator/results/notes.js';
import { buildGameResult } from '../../orchestrator/results/result.js';
import { createLocalResponder, playInProcess } from '../../orchestrator/swarm/in-process.js';
import { splitIntoRoles } from '../../orchestrator/swarm/roles.js';
import { playGame } from '../../orchestrator/workflows/library.js';
import { toMegawatts } from '../../protocol/values.js';
import { newFolder, readJson, succeed } from '../support/cli.js';
import { assertClose, assertWithin } from '../support/close.js';
import { matpowerFile } from '../support/feeders.js';
import { attack, attackFeeder } from '../support/opponent.js';
import { copyOfSaved } from '../support/saved.js';
import * as envelopes from '../../agents/dso/network/envelope.js';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const MODES = ['open', 'secure-sum'];
const scenarioOn = (file, vpps, more = {}) =>
  parseScenario({
    version: 1,
    grid: { buyPrice: [100, 100], sellPrice: [20, 80] },
    dso: { rounds: 3 },
    network: { file },
    vpps,
    ...more,
  });
const worstWithin = (scenario, limits, t) =>
  attack({ ...networkOf(scenario), minVoltage: 0.95, maxVoltage: 1.05 }, t, limits);
const idler = { id: 'idler', bus: 1 };

test('an opponent finds no violation within the limits of random feeders', async () => {
  const steps = [];
  for (let seed = 0; seed < 20; seed++) steps.push(...(await attackFeeder(envelopes, seed)));
  assert.deepEqual(
    steps.filter(({ isBroken }) => isBroken),
    [],
  );
  assert.ok(steps.length > 70);
});

test("export through a shared transformer cannot lower a neighbour's voltage too far", async () => {
  const file = matpowerFile(
    [2, 3, 4].map((id) => [id, 0, 0]),
    [
      [1, 2, 0.003, 0.075, 16],
      [2, 3, 0.3, 0.2, 6],
      [2, 4, 0.02, 0.03, 16],
    ],
  );
  const vpps = [
    { id: 'village', bus: 3, load: 2, turbine: { maxPower: 1, linearCost: 200 } },
    { id: 'chp', bus: 4, turbine: { maxPower: 15, linearCost: 40, quadraticCost: 1.2 } },
  ];
  for (const mode of MODES) {
    const grid = { buyPrice: [120], sellPrice: [50] };
    const scenario = await scenarioOn(file, vpps, { grid, privacy: { mode } });
    const { limits } = (await playGame(scenario)).network;
    assertWithin(worstWithin(scenario, limits, 0), -300, 1, 0, 'the worst breach, in tolerances,');
    const wider = limits.with(1, { ...limits[1], minTrade: [-15] });
    assert.ok(worstWithin(scenario, wider, 0) > 1);
  }
});

// Its far end is above 1.05 from 11.5 to about 55 MW of export, and safe again beyond.
const longLine = matpowerFile([[2, 0.2, 0]], [[1, 2, 0.033, 0.099, 60]], 'mpc.gen(1, 6) = 1.02;');

test("on a long line, limits end before the voltage's peak", async () => {
  for (const plant of [{ wind: [5, 58] }, { turbine: { maxPower: 58, linearCost: 10, quadraticCost: 0.05 } }])
    for (const mode of MODES) {
      const scenario = await scenarioOn(longLine, [{ id: 'farm', bus: 2, ...plant }, idler], {
        privacy: { mode },
      });
      const [{ minTrade, maxTrade }] = (await playGame(scenario)).network.limits;
      for (const t of [0, 1]) {
        assertWithin(minTrade[t], -11.54, -11, 0, 'the least trade');
        assert.ok(maxTrade[t] > 0);
      }
    }
});

test('the opponent finds a peak between two safe corners', async () => {
  const scenario = await scenarioOn(longLine, [{ id: 'farm', bus: 2 }]);
  const worstFrom = (least, most) => worstWithin(scenario, [{ minTrade: [least], maxTrade: [most] }], 0);
  assert.deepEqual(
    [worstFrom(-58, -58) > 1, worstFrom(0, 0) > 1, worstFrom(-58, 0) > 1],
    [false, false, true],
  );
});

test('a store that cannot mend some steps breaks none that is safe when idle', async () => {
  const file = matpowerFile(
    [
      [2, 3, 0],
      [3, 0, 0],
    ],
    [
      [1, 2, 0.1, 0.1],
      [2, 3, 0.05, 0.05],
    ],
    'mpc.gen = [1 0 0 9 -9 1.02 10 1; 2 4.2 0 0 0 1 10 1];',
  );
  for (const mode of MODES)
    for (const losses of [{}, { chargeEfficiency: 0.9, dischargeEfficiency: 0.9 }]) {
      const storage = { maxPower: 2, capacity: 2, quadraticCost: 1, ...losses };
      const { baseline, optimized } = await playGame(
        await scenarioOn(file, [{ id: 'store', bus: 3, storage }, idler], {
          grid: { buyPrice: [100, 100, 100, 100, 100, 100], sellPrice: 50 },
          network: { file, loadScale: [0.1, 0.1, 0.1, 0.1, 0.45, 0.45] },
          privacy: { mode },
        }),
      );
      for (const { network, vpps } of [baseline, optimized]) {
        assert.ok(network.maxVoltage.slice(4).every((voltage) => voltage <= 1.05 + 1e-5));
        assert.ok(sum(vpps[0].trade.slice(0, 4)) > 0.3, 'it still helps');
      }
    }
});

const rated = matpowerFile([[2, 0, 0]], [[1, 2, 1e-6, 1e-6, 2]]);

test('in settlement, wind is curtailed to the limit', async () => {
  for (const mode of [...MODES, 'noisy'])
    for (const objective of mode === 'noisy' ? ['dayAhead'] : ['dayAhead', 'settled']) {
      const more = { privacy: { mode }, dso: { rounds: 3, objective } };
      const record = await playInProcess(
        await scenarioOn(rated, [{ id: 'farm', bus: 2, wind: 1.9 }, idler], more),
      );
      const { network, optimized, uncertainty } = buildGameResult(record);
      const room = optimized.vpps[0].trade[0] - network.limits[0].minTrade[0];
      const surpluses =
        mode === 'noisy'
          ? record.dispatches.get('farm').outcomes.optimized.settlement.imbalances.map((watts) => -watts)
          : record.exchanges
              .filter(({ sent }) => sent.type === 'settlement')
              .flatMap(
                ({ received: { totals, replies } }) =>
                  totals?.negative ?? replies[0].watts.map((watts) => -watts),
              );
      assertWithin(room, 0.02, 0.1, 0, 'the room');
      assertClose(toMegawatts(Math.max(...surpluses)), room, 2e-6);
      assert.equal(uncertainty.optimized.shortageExcess, 0);
    }
});

test('a shortage beyond the limit is settled, and reported', async () => {
  const record = await playInProcess(await scenarioOn(rated, [{ id: 'works', bus: 2, load: 4.9, wind: 3 }]));
  const result = buildGameResult(record);
  const { maxTrade } = result.network.limits[0];
  const beyond = record.exchanges
    .at(-1)
    .received.replies[0].watts.map((watts, k) => Math.max(0, 1.9 + toMegawatts(watts) - maxTrade[k % 2]));
  assert.ok(sum(beyond) > 10);
  assertClose(result.uncertainty.optimized.shortageExcess, sum(beyond) / 100, 1e-5);
  assert.match(feederNotes(result).join(), /Shortages of wind take VPPs beyond their limits by 0\.\d+ MWh/);
  assert.match(
    feederNotes(buildGameResult({ ...record, dispatches: new Map() })).join(),
    /their limits is unknown/,
  );
});

/** Plays or resumes the journal in `file`, with VPPs that ignore their limits. */
async function playUnruly(scenario, detail, file) {
  const { dso, vpps } = splitIntoRoles({ days: [scenario], detail });
  const [{ game, fingerprint }] = dso.days;
  const follower = (problem) => solveDispatch({ ...problem, limits: undefined });
  const responders = vpps.map((role) =>
    createLocalResponder(role, undefined, { follower, keepDispatch() {} }),
  );
  async function ask(request, personal, keepsEach) {
    const { take, answer } = collectReplies(game, request, keepsEach);
    for (const [i, respond] of responders.entries()) take(await respond({ ...request, ...personal?.[i] }), i);
    return answer();
  }
  await playPeriod([{ game, fingerprint, day: 0, journal: openJournal(file, fingerprint), ask }]);
  return linesIn(file);
}
const linesIn = (file) =>
  readFileSync(file, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
const writeLines = (file, lines) =>
  writeFileSync(file, lines.map((line) => JSON.stringify(line) + '\n').join(''));

for (const objective of ['dayAhead', 'settled', 'cooperative'])
  test(`the objective ${objective} keeps no round that violates the feeder, also when resumed`, async () => {
    // The more the turbine sells to the town, the better for every objective, but its line takes 2 MW.
    const vpps = [
      { id: 'chp', bus: 2, turbine: { maxPower: 10, linearCost: 15, quadraticCost: 2.5 } },
      { id: 'town', bus: 1, load: 10, wind: 1 },
    ];
    const more = { grid: { buyPrice: [100], sellPrice: [20] }, dso: { rounds: 12, objective } };
    const scenario = await scenarioOn(rated, vpps, more);
    const kept = [];
    for (const detail of ['full', 'summary']) {
      const file = join(newFolder(), 'rounds.jsonl');
      const lines = await playUnruly(scenario, detail, file);
      const rounds = lines.filter(({ kind }) => kind === 'round');
      const { round } = lines.at(-1);
      kept.push(round);
      assert.ok(rounds.some(({ violatedSteps }) => violatedSteps > 0));
      const played = lines.slice(0, lines.indexOf(rounds.at(-1)) + 1);
      const beginnings = [played];
      if (detail === 'full') {
        assert.ok(rounds[round - 1].received.replies[0].watts[0] >= -2.0002e6);
        const { game } = lines[0];
        const result = buildGameResult({
          game,
          exchanges: lines,
          dispatches: new Map(),
          schedules: new Map(),
        });
        assert.match(feederNotes(result).join(), /The DSO passed over \d+ of \d+ rounds/);
        beginnings.push(played.map((line) => ({ ...line, violatedSteps: undefined })));
      }
      for (const beginning of beginnings) {
        writeLines(file, beginning);
        kept.push((await playUnruly(scenario, detail, file)).at(-1).round);
      }
    }
    assert.equal(new Set(kept).size, 1);
  });

test('a resumed private run keeps the limits that were agreed, though others would be found now', async () => {
  const out = copyOfSaved('version-1-a0921bb/interrupted-secure-sum');
  const file = join(out, 'rounds.jsonl');
  const lines = linesIn(file).slice(0, 1);
  const { limits } = lines[0].game.envelope;
  for (const own of limits) own.maxTrade = own.maxTrade.map((most) => 0.9 * most);
  writeLines(file, lines);
  rmSync(join(out, 'private'), { recursive: true });
  await succeed('run', join(out, 'scenario.json'), '--out', out, '--resume', '--hosts', 1);
  const { network, baseline } = readJson(out, 'result.json');
  assert.deepEqual(network.limits, limits);
  assert.ok(
    baseline.vpps.some(({ trade }, i) =>
      trade.some((power, t) => Math.abs(power - limits[i].maxTrade[t]) < 2e-6),
    ),
  );
});

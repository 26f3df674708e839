import assert from 'node:assert/strict';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { parse } from 'csv-parse/sync';
import { sum, times } from '../../agents/common/numbers.js';
import { generateScenario } from '../../orchestrator/input/scenario/generate.js';
import { parseScenario } from '../../orchestrator/input/scenario/load.js';
import { parseBrokerUrls } from '../../orchestrator/swarm/broker.js';
import { splitIntoRoles } from '../../orchestrator/swarm/roles.js';
import { playGame } from '../../orchestrator/workflows/library.js';
import { Caller } from '../../protocol/caller.js';
import { openLink } from '../../protocol/link.js';
import { dsoMessageSchema, vppMessageSchema } from '../../protocol/market.js';
import { serve } from '../../protocol/serve.js';
import { marketChannel } from '../../protocol/subjects.js';
import { startBroker } from '../support/broker.js';
import { newFolder, readJson, readText, stackelgrid, succeed, writeTemporary } from '../support/cli.js';
import { assertClose } from '../support/close.js';
import { smallOnFeeder } from '../support/feeders.js';
import { briefFleet } from '../support/scenarios.js';

for (const [name, document] of Object.entries({
  'an open fleet': briefFleet(30),
  'a noisy fleet': briefFleet(30, { privacy: { mode: 'noisy' } }),
  'a settled objective': briefFleet(14, { dso: { rounds: 4, objective: 'settled' } }),
  'a feeder': smallOnFeeder({ rounds: 3 }),
})) {
  test(`the summary of ${name} has the figures of the whole, resumes, and gives the rest when asked`, async () => {
    const [out, file] = [newFolder(), writeTemporary(document)];
    const args = ['run', file, '--out', out, '--hosts', 1];
    await succeed(...args, '--detail', 'summary');
    const lines = readText(out, 'rounds.jsonl').split('\n');
    const withReplies = lines
      .filter((line) => line.includes('"replies"'))
      .map((line) => JSON.parse(line).kind);
    assert.deepEqual([...new Set(withReplies)], document.network ? ['unlimited', 'question'] : []);
    const first = readText(out, 'result.json');
    writeFileSync(join(out, 'rounds.jsonl'), lines.slice(0, -3).join('\n'));
    const { stdout } = await succeed(...args, '--resume');
    assert.ok(readText(out, 'result.json') === first);
    for (const text of [stdout, readText(out, 'report.html')])
      assert.match(text, /This is a summary.*--detail full/);
    assert.ok(!existsSync(join(out, 'dispatch.csv')));

    const summary = JSON.parse(first);
    const whole = JSON.parse(JSON.stringify(await playGame(await parseScenario(document))));
    const figuresOf = ({ optimized: { vpps, ...optimized }, history, uncertainty, savings, fleet }) => [
      [optimized, history, uncertainty, savings, fleet],
      vpps.map(({ id, trade, cost, gap, imbalanceCost }) => [id, trade, cost, gap, imbalanceCost]),
    ];
    assert.deepEqual(figuresOf(summary), figuresOf(whole));
    assert.deepEqual(summary.examples[0].outcomes.optimized, whole.optimized.vpps[0]);
    assert.ok(summary.examples.length <= 12 && summary.optimized.vpps.every(({ turbine }) => !turbine));

    await succeed('report', out, '--detail', 'full');
    assert.deepEqual(readJson(out, 'result.json'), whole);
    const [rows, totals] = ['dispatch.csv', 'fleet-dispatch.csv'].map((table) =>
      parse(readText(out, table), { columns: true, cast: true }).filter(
        ({ outcome }) => outcome === 'optimized',
      ),
    );
    for (const column of ['load', 'trade', 'turbine', 'wind', 'dataCenter'])
      assertClose(sum(totals.map((row) => row[column])), sum(rows.map((row) => row[column])), 1e-9);

    const audit = await stackelgrid('audit', out, '--scenario', file);
    assert.equal(/a summary.*--detail full/.test(audit.stderr), !document.privacy, audit.stderr);
  });
}

test('beyond 1,000 VPPs a run is a summary, unless more is asked for', async () => {
  const day = await parseScenario(briefFleet(1001));
  const detailOf = (plan) => splitIntoRoles(plan).dso.days[0].game.detail;
  assert.equal(detailOf({ days: [day] }), 'summary');
  assert.equal(detailOf({ days: [day], detail: 'full' }), undefined);
  assert.equal(detailOf({ days: [{ ...day, vpps: day.vpps.slice(1) }] }), undefined);
});

test('a host that settles for far longer than the deadline is not taken for dead', async () => {
  const document = { ...generateScenario({ vpps: 400 }), dso: { rounds: 1 }, uncertainty: { samples: 800 } };
  const flags = ['--hosts', 1, '--deadline', 3, '--restarts', 0, '--detail', 'summary'];
  const out = newFolder();
  await succeed('run', writeTemporary(document), '--out', out, ...flags);
  assert.equal(readJson(out, 'result.json').uncertainty.optimized.revenues.length, 800);
});

test('no more parties than the window have a request, and a wait counts from when each is asked', async (t) => {
  const broker = parseBrokerUrls((await startBroker(t)).url);
  const [own, other] = await Promise.all(['dso', 'host'].map((party) => openLink(party, broker, 10)));
  const roster = times(40, (i) => `v${i}`);
  // All of them together take 4 s.
  const deadlines = { joinSeconds: 30, silenceSeconds: 2, workSeconds: 2 };
  const common = { channel: marketChannel('r'), deadlines };
  const caller = new Caller({ ...common, link: own, roster, kind: 'VPP', schema: vppMessageSchema });
  t.after(() => Promise.all([caller.stop(), own.close(), other.close()]));
  const atWork = [0];
  const served = roster.map((id, place) =>
    serve({
      ...common,
      link: other,
      id,
      caller: 'the DSO',
      schema: dsoMessageSchema,
      async answer(request) {
        atWork.push(atWork.at(-1) + 1);
        await new Promise((resolve) => setTimeout(resolve, 300));
        atWork.push(atWork.at(-1) - 1);
        return { version: 1, type: 'quantities', request: request.id, watts: [place] };
      },
    }),
  );
  const tariff = { buyPrice: [2], sellPrice: [1], windIncentive: 0 };
  const taken = [];
  await caller.ask({
    request: { version: 1, type: 'tariff', id: 'a', day: 0, tariff },
    window: 3,
    check: () => undefined,
    take: ({ watts }, place) => (taken[place] = watts[0]),
  });
  assert.deepEqual([taken, Math.max(...atWork)], [times(40, (i) => i), 3]);
  await Promise.all([caller.end(true), ...served]);
});

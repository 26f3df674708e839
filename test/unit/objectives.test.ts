import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { sampleCorrelation, sampleStandardDeviation } from 'simple-statistics';
import { mean, sum, times, zeros } from '../../agents/common/numbers.js';
import { settleImbalances, settlementTermsOf } from '../../agents/dso/settlement.js';
import { totalsOf } from '../../agents/dso/totals.js';
import { drawWind } from '../../agents/vpp/wind-error.js';
import { meanSettledRevenue } from '../../orchestrator/analysis/bound/expectation.js';
import { loadScenario, parseScenario } from '../../orchestrator/input/scenario/load.js';
import { applyOverrides } from '../../orchestrator/input/scenario/overrides.js';
import { runPage } from '../../orchestrator/report/run/page.js';
import { summarize } from '../../orchestrator/report/run/summary.js';
import { readRunJournal } from '../../orchestrator/results/record.js';
import { buildGameResult } from '../../orchestrator/results/result.js';
import { playInProcess } from '../../orchestrator/swarm/in-process.js';
import { splitIntoRoles } from '../../orchestrator/swarm/roles.js';
import { playGame } from '../../orchestrator/workflows/library.js';
import { readJson, ROOT } from '../support/cli.js';
import { assertClose, assertWithin } from '../support/close.js';
import { costOf } from '../support/dispatch-rules.js';
import { savedPath } from '../support/saved.js';
import { caseFile, smallScenario } from '../support/scenarios.js';

const convexSmall = (dso, rest = {}) => {
  const document = smallScenario();
  delete document.vpps[2].dataCenter;
  return parseScenario({ ...document, dso, ...rest });
};

/** A concession to the farm wins 90 day ahead, but is also paid on its large surpluses. */
const windyDay = (dso) =>
  parseScenario({
    version: 1,
    grid: { buyPrice: [100], sellPrice: [20] },
    dso: { rounds: 30, ...dso },
    uncertainty: { windError: 0.2, samples: 400, surplusFactor: 1, gridSurplusFactor: 1 },
    vpps: [
      { id: 'town', load: 20 },
      { id: 'farm', load: 30, wind: 30, turbine: { maxPower: 8, linearCost: 40, quadraticCost: 5 } },
    ],
  });

test('a tariff that wins day ahead and loses after settlement is called so, and settled does not choose it', async () => {
  const greedy = await playGame(await windyDay({}));
  assert.ok(greedy.optimized.dsoRevenue > 85 && greedy.uncertainty.gain.confidenceInterval[1] < 0);
  assert.deepEqual(greedy.objectiveHistory, greedy.history);
  for (const text of [summarize(greedy), JSON.stringify(runPage(greedy).sections[0])])
    assert.match(
      text,
      /95% confidence.*-\d.* to -\d[^]*earns [\d.]+ EUR less than at the baseline.*--objective settled/,
    );
  const careful = await playGame(await windyDay({ objective: 'settled' }));
  assert.ok(careful.uncertainty.gain.mean >= 0);
  assert.doesNotMatch(summarize(careful), /less than at the baseline/);
});

for (const [method, riskAversion] of [
  ['curves', 0],
  ['paper', 0.6],
  ['probe', 1],
]) {
  test(`settled with ${method} and risk aversion ${riskAversion} keeps the best value of its own samples`, async () => {
    const scenario = await convexSmall({ objective: 'settled', riskAversion, method, rounds: 14 });
    const record = await playInProcess(scenario);
    const { objectiveHistory, bestRound, optimized } = buildGameResult(record);
    const steering = record.exchanges.filter(({ kind }) => kind === 'steering');
    assert.ok(steering.every(({ sent }) => sent.firstSample >= scenario.uncertainty.samples));
    const { received } = steering.findLast(({ round }) => round === bestRound);
    const { imbalanceCharges, balancingCost } = settleImbalances(
      scenario.grid,
      optimized,
      totalsOf(received),
      scenario.uncertainty,
      1,
    );
    const revenues = imbalanceCharges
      .map((charge, k) => optimized.dsoRevenue + charge - balancingCost[k])
      .sort((a, b) => a - b);
    const expected =
      (1 - riskAversion) * mean(revenues) + riskAversion * mean(revenues.slice(0, revenues.length / 20));
    assertClose(objectiveHistory[bestRound - 1], expected, 1e-6);
    assert.equal(Math.max(...objectiveHistory), objectiveHistory[bestRound - 1]);
  });
}

test('the mean from the distribution agrees with many samples, with curtailment and correlation', async () => {
  const scenario = await convexSmall(
    { rounds: 1 },
    { uncertainty: { samples: 3000, correlation: 0.5, persistence: 0.7 } },
  );
  const { baseline, uncertainty } = await playGame(scenario);
  assert.ok(baseline.wind.curtailed > 1);
  assertWithin(
    meanSettledRevenue(scenario, baseline),
    ...uncertainty.baseline.confidenceInterval,
    0,
    'the mean',
  );
});

test('cooperative nears the optimum, and its bound is never below the true excess', async () => {
  const { systemCost } = readJson(ROOT, 'test', 'cases', 'references.json').convex;
  for (const rounds of [2, 5, 12, 30]) {
    const scenario = applyOverrides(await loadScenario(caseFile('convex')), {
      objective: 'cooperative',
      rounds,
    });
    const { baseline, optimized, excessBound, objectiveHistory } = await playGame({
      ...scenario,
      uncertainty: { samples: 1 },
    });
    assertClose(baseline.systemCost, systemCost.baseline, 0.01);
    assert.deepEqual(optimized.buyPrice, optimized.sellPrice);
    assertWithin(optimized.systemCost - systemCost.cooperative, 0, excessBound, 1e-3, 'the excess');
    assert.ok(-objectiveHistory[0] >= systemCost.baseline - systemCost.cooperative);
    assert.equal(excessBound < 0.005 * (systemCost.baseline - systemCost.cooperative), rounds === 30);
  }
});

test('beside a data center nothing is proven, and the gains add up to the fall in system cost', async () => {
  const result = await playGame(
    applyOverrides(await parseScenario(smallScenario()), { objective: 'cooperative' }),
  );
  assert.equal(result.excessBound, undefined);
  assert.match(summarize(result), /proves no excessBound/);
  const { total, dso, vpps, incentivePayer } = result.savings;
  assertClose(dso + vpps + incentivePayer, total, 1e-9);
  const { optimized, grid } = result;
  const free = { buyPrice: zeros(6), sellPrice: zeros(6), windIncentive: 0 };
  const own = (await parseScenario(smallScenario())).vpps.map((plant, i) =>
    costOf({ plant, tariff: free, dt: 1 }, optimized.vpps[i]),
  );
  const upstream = optimized.purchases.map(
    (bought, t) =>
      (bought - optimized.sales[t]) * (bought > optimized.sales[t] ? grid.buyPrice : grid.sellPrice)[t],
  );
  assertClose(optimized.systemCost, sum(own) + sum(upstream), 1e-3);
});

test("a user's search sees the objective's value", async () => {
  const told = [];
  const search = ({ grid, objective }) => ({
    ask: () => grid,
    tell: ({ value }) => told.push([objective, value]),
  });
  const { objectiveHistory, history } = await playGame(
    await convexSmall({ objective: 'settled', rounds: 2 }),
    {
      search,
    },
  );
  assert.deepEqual(
    told,
    objectiveHistory.map((value) => ['settled', value]),
  );
  assert.notDeepEqual(objectiveHistory, history);
});

test('what cannot serve an objective is refused by name', async () => {
  const scenario = await parseScenario(smallScenario());
  for (const [overrides, message] of [
    [{ objective: 'settled', privacy: 'noisy' }, /settled.*noisy/],
    [{ objective: 'cooperative', privacy: 'noisy' }, /cooperative.*noisy/],
    [{ objective: 'cooperative', method: 'paper' }, /cooperative.*paper/],
    [{ riskAversion: 0.5 }, /riskAversion.*dayAhead/],
  ])
    assert.throws(() => splitIntoRoles({ days: [applyOverrides(scenario, overrides)] }), {
      name: 'InputError',
      message,
    });
});

test('wind errors have the correlation and the persistence that are set, and keep their size', () => {
  const terms = settlementTermsOf({
    seed: 1,
    uncertainty: { windError: 0.1, correlation: 0.6, persistence: 0.5 },
  });
  const [a, b] = ['a', 'b'].map((seed) =>
    times(4000, (sample) => [...drawWind([1, 1, 1], terms, 0.5, seed, sample, 1)]),
  );
  const step = (days, t) => days.map((day) => day[t]);
  assertClose(sampleCorrelation(step(a, 2), step(b, 2)), 0.6, 0.04);
  assertClose(sampleCorrelation(step(a, 0), step(a, 2)), 0.5, 0.04);
  for (const t of [0, 2]) assertClose(sampleStandardDeviation(step(a, t)), 0.1, 0.004);
});

test('with both at zero, the messages and the draws are the released ones', async () => {
  const scenario = await loadScenario(savedPath('version-1', 'scenario.json'));
  Object.assign(scenario.uncertainty, { correlation: 0, persistence: 0 });
  const settlementOf = ({ exchanges }) =>
    exchanges.filter(({ kind }) => kind === 'settlement').map(({ sent, received }) => [sent, received])[0];
  assert.deepEqual(
    settlementOf(await playInProcess(scenario)),
    settlementOf(readRunJournal(savedPath('version-1'))),
  );
});

test('the wind incentive of the example lowers curtailment', async () => {
  const scenario = await loadScenario(join(ROOT, 'examples', 'curtailed-wind.yaml'));
  const { baseline, incentiveOnly } = await playGame(applyOverrides(scenario, { rounds: 1 }));
  assert.ok(incentiveOnly.wind.curtailed < baseline.wind.curtailed / 10);
});

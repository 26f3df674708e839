import assert from 'node:assert/strict';
import { test } from 'node:test';
import { solveDispatch } from '../../agents/vpp/dispatch.js';
import { isBaseline } from '../../agents/vpp/terms/baseline.js';
import { auditRun } from '../../orchestrator/analysis/audit/audit.js';
import { computeBound, evaluateTariff, parseScenario, playGame } from '../../orchestrator/index.js';
import { leakNote } from '../../orchestrator/report/audit/tables.js';
import { summarize } from '../../orchestrator/report/run/summary.js';
import { playInProcess } from '../../orchestrator/swarm/in-process.js';
import { splitIntoRoles } from '../../orchestrator/swarm/roles.js';
import { assertClose } from '../support/close.js';
import { costOf } from '../support/dispatch-rules.js';
import { smallScenario } from '../support/scenarios.js';
import { SEARCHED, town } from '../support/sheets.js';

function shaded(markups, dso = {}, rest = {}) {
  const scenario = smallScenario({ rounds: 6 });
  const vpps = scenario.vpps.map((vpp) => ({ ...vpp, markup: markups[vpp.id] }));
  return { ...scenario, vpps, dso: { ...scenario.dso, ...dso }, ...rest };
}
const tradesOf = ({ vpps }) => vpps.map(({ trade }) => trade);

test('a VPP plans at shaded prices, and pays the real ones', async () => {
  const scenario = await parseScenario({
    version: 1,
    grid: { buyPrice: [100, 100], sellPrice: [20, 60] },
    vpps: [
      {
        id: 'works',
        load: [6, 0],
        markup: 0.25,
        turbine: { maxPower: 9, quadraticCost: 10, linearCost: 20 },
      },
    ],
  });
  // It plans to buy at 80 + 20 and to sell at 70 − 10, so its turbine gives 4 and 2 MW.
  const [{ trade, cost }] = (
    await evaluateTariff(scenario, { buyPrice: [80, 90], sellPrice: [30, 70], windIncentive: 0 })
  ).vpps;
  assert.deepEqual(trade, [2, -2]);
  assertClose(cost, 160 + 80 + 2 * 80 + (40 + 40 - 2 * 70), 1e-6);
});

test('the baseline is truthful and every round is shaded, in each privacy mode and beside a data center', async () => {
  for (const mode of ['open', 'secure-sum', 'noisy']) {
    const [dso, rest] = [{ windIncentive: 0 }, { privacy: { mode } }];
    const truthful = await playGame(shaded({}, dso, rest));
    const scenario = await parseScenario(shaded({ town: 0.3, campus: 0.3 }, dso, rest));
    const { baseline, incentiveOnly, optimized } = await playGame(scenario);
    assert.deepEqual(tradesOf(baseline), tradesOf(truthful.baseline));
    assert.notDeepEqual(tradesOf(incentiveOnly), tradesOf(baseline));
    assert.deepEqual(tradesOf(optimized), tradesOf(await evaluateTariff(scenario, optimized)));
    for (const i of [0, 2])
      assertClose(
        optimized.vpps[i].cost,
        costOf({ plant: scenario.vpps[i], tariff: optimized, dt: 1 }, optimized.vpps[i]),
        1e-6,
      );
  }
});

test("a round that repeats the grid's prices is shaded too, and no other tariff passes for the baseline", async () => {
  const scenario = await parseScenario(shaded({ town: 0.3 }, { windIncentive: 0, rounds: 3 }));
  const { history, baseline } = await playGame(scenario, {
    search: ({ grid }) => ({ ask: () => grid, tell() {} }),
  });
  assert.deepEqual(history, [history[0], history[0], history[0]]);
  assert.notEqual(history[0], baseline.dsoRevenue);
  const [{ terms }] = splitIntoRoles({ days: [scenario] }).vpps[0].days;
  const tariff = { ...scenario.grid, windIncentive: 0 };
  assert.ok(isBaseline({ tariff }, terms));
  assert.ok(
    !isBaseline(
      { tariff: { ...tariff, buyPrice: tariff.sellPrice }, outcome: 'baseline', isBaseline: true },
      terms,
    ),
  );
});

test('under noise, the true revenues show the shading, and the summary warns of the estimates', async () => {
  const privacy = { mode: 'noisy', epsilon: 1e6 };
  const result = await playGame(shaded({ town: 1 }, { windIncentive: 0, rounds: 1 }, { privacy }));
  assert.ok(result.optimized.dsoRevenue < result.baseline.dsoRevenue - 20);
  assert.match(summarize(result), /estimates .*miss what the shading costs/);
});

test('the DSO is told nothing of a markup', async () => {
  const gameOf = async (markups) =>
    splitIntoRoles({ days: [await parseScenario(shaded(markups))] }).dso.days[0].game;
  assert.deepEqual(await gameOf({ town: 0.3 }), await gameOf({}));
});

test('a library follower can tell the baseline, and play a strategy of its own', async () => {
  const dso = { windIncentive: 0 };
  const follower = ({ isBaseline, ...problem }) => {
    const gridSpread = smallScenario().grid.buyPrice.map(
      (price, t) => price - smallScenario().grid.sellPrice[t],
    );
    return solveDispatch({
      ...problem,
      plant: { ...problem.plant, gridSpread, markup: isBaseline ? 0 : 0.3 },
    });
  };
  const own = await playGame(shaded({}, dso), { followers: { town: follower } });
  assert.deepEqual(own.history, (await playGame(shaded({ town: 0.3 }, dso))).history);
});

test('the DSO walks away exactly if the best round falls short, and then nobody shades', async () => {
  for (const [objective, mode] of [
    ['dayAhead', 'open'],
    ['settled', 'secure-sum'],
  ]) {
    const play = (walkAway) =>
      playGame(shaded({ town: 0.02 }, { objective, walkAway, rounds: 14 }, { privacy: { mode } }));
    const [free, left] = [await play(undefined), await play(50)];
    assert.equal(free.walkedAway, undefined);
    assert.equal(left.walkedAway, true);
    assert.deepEqual(left.optimized, left.baseline);
    assert.equal(left.uncertainty.gain.mean, 0);
    assert.match(summarize(left), /walked away/);
    if (objective !== 'dayAhead') continue;
    const share = free.optimized.dsoRevenue / free.baseline.dsoRevenue - 1;
    assert.ok(share > 0.001);
    assert.deepEqual((await play(share * 0.999)).optimized, free.optimized);
    assert.equal((await play(share * 1.001)).walkedAway, true);
  }
});

test("a DSO that walks away from a sheet keeps today's", async () => {
  const [kept, left] = [
    await playGame(town({ ...SEARCHED, walkAway: 0.05 })),
    await playGame(town({ ...SEARCHED, walkAway: 0.9 })),
  ];
  assert.ok(!kept.walkedAway && kept.optimized.peak <= 0.95 * kept.baseline.peak);
  assert.deepEqual([left.walkedAway, left.sheet, left.optimized], [true, SEARCHED.baseline, left.baseline]);
});

test('what assumes truthful replies is withheld, or says so', async () => {
  const { vpps } = shaded({ town: 0.1 });
  const plain = { ...shaded({}, { windIncentive: 0 }), vpps: vpps.slice(0, 2) };
  const cooperative = await playGame({ ...plain, dso: { rounds: 6, objective: 'cooperative' } });
  assert.equal(cooperative.excessBound, undefined);
  assert.match(summarize(cooperative), /proves no excessBound[^]*town shaded/);
  await assert.rejects(computeBound(plain), /markup of town/);
  const scenario = await parseScenario(plain);
  assert.match(
    leakNote(auditRun(await playInProcess(scenario), scenario)),
    /assume truthful replies, but town/,
  );
});

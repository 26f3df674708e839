import assert from 'node:assert/strict';
import { test } from 'node:test';
import { times, zeros } from '../../agents/common/numbers.js';
import { randomStream } from '../../agents/common/random.js';
import { constraintsOf, worstOf } from '../../agents/dso/network/network.js';
import { solveDispatch } from '../../agents/vpp/dispatch.js';
import { plantSchema } from '../../agents/vpp/spec.js';
import { findBreach } from '../../agents/vpp/terms/terms.js';
import { computeBound } from '../../orchestrator/analysis/bound/bound.js';
import { warningsFor } from '../../orchestrator/input/scenario/feasibility.js';
import { parseScenario } from '../../orchestrator/input/scenario/load.js';
import { applyOverrides } from '../../orchestrator/input/scenario/overrides.js';
import { networkOf } from '../../orchestrator/input/scenario/schema.js';
import { summarize } from '../../orchestrator/report/run/summary.js';
import { excessOver } from '../../orchestrator/results/network.js';
import { buildGameResult } from '../../orchestrator/results/result.js';
import { playInProcess } from '../../orchestrator/swarm/in-process.js';
import { splitIntoRoles } from '../../orchestrator/swarm/roles.js';
import { evaluateTariff, playGame } from '../../orchestrator/workflows/library.js';
import { toMegawatts } from '../../protocol/values.js';
import { allProfiles } from '../support/brute-force.js';
import { assertClose, assertWithin } from '../support/close.js';
import { matpowerFile, smallOnFeeder } from '../support/feeders.js';

const atGrid = (scenario, options) =>
  evaluateTariff(scenario, { ...scenario.grid, windIncentive: 0 }, options);
const oneStep = (file, vpps, more = {}) =>
  parseScenario({
    version: 1,
    grid: { buyPrice: [50], sellPrice: [20] },
    dso: { rounds: 1 },
    uncertainty: { samples: 1 },
    network: { file },
    vpps,
    ...more,
  });
const plant = (id, bus, quadraticCost) => ({
  id,
  bus,
  load: 4,
  turbine: { maxPower: 9, linearCost: 50, quadraticCost },
});

test('a rating is shared as a planner would, and its multiplier is the congestion price', async () => {
  // 3 of 8 MW must be made behind the line: 2 and 1, at 20 above the grid's price, for 30 in all.
  const file = matpowerFile([[2, 0, 0]], [[1, 2, 1e-6, 1e-6, 5]]);
  const { network, unlimited, baseline } = await playGame(
    await oneStep(file, [plant('a', 2, 5), plant('b', 2, 10), plant('c', 1, 5)]),
  );
  assertClose(unlimited.network.maxLoading[0], 1.6, 1e-5);
  assertWithin(baseline.network.maxLoading[0], 0.999, 1, 1e-6, 'the loading');
  assert.deepEqual([unlimited.network.violatedSteps, baseline.network.violatedSteps], [1, 0]);
  [2, 3, 4].forEach((trade, i) => assertClose(baseline.vpps[i].trade[0], trade, 0.01));
  [20, 20, 0].forEach((price, i) => assertClose(network.congestionPrices[i][0], price, 0.1));
  assertWithin(network.costOfLimits, 30, 30.1, 0, 'the cost of the limits');
});

function randomNetwork(seed, isMeshed) {
  const random = randomStream('network', seed);
  const branch = (from, to) => [
    from,
    to,
    0.02 + 0.1 * random(),
    0.02 + 0.1 * random(),
    random() < 0.6 ? 2.5 + 2 * random() : 0,
  ];
  const tree = times(7, (k) => branch(1 + Math.floor(random() * (k + 1)), k + 2));
  const ties = isMeshed ? [branch(3, 8), branch(5, 7), branch(1, 6)] : [];
  return matpowerFile(
    times(7, (k) => [k + 2, 0.2 * random(), 0.1 * random()]),
    [...tree, ...ties],
  );
}

for (const shape of ['radial', 'meshed']) {
  test(`on ${shape} feeders every corner of the limits is safe, and some corner is near a limit`, async () => {
    for (let seed = 0; seed < 12; seed++) {
      const random = randomStream('fleet', seed);
      const vpps = times(6, (i) => ({ ...plant(`v${i}`, i + 3, 3 + 9 * random()), wind: 9 * random() }));
      const scenario = await oneStep(randomNetwork(seed, shape === 'meshed'), vpps, {
        privacy: { mode: seed % 2 ? 'open' : 'secure-sum' },
      });
      const { limits, unsafeSteps } = (await playGame(scenario)).network;
      assert.deepEqual(unsafeSteps, []);
      const constraints = constraintsOf(networkOf(scenario));
      const worst = allProfiles(['minTrade', 'maxTrade'], 6).map((sides) =>
        worstOf(
          constraints.check(
            0,
            sides.map((side, i) => limits[i][side][0]),
          ),
        ),
      );
      assertWithin(Math.max(...worst), -2e-3, 1e-6, 0, `the worst breach of seed ${seed}`);
    }
  });
}

test('a VPP that cannot keep its limits exceeds them by the least energy, and then at the least cost', () => {
  // The store can take 1 of the 2 MWh too many from the first step, and it refills where that is cheaper.
  const storage = { maxPower: 2, capacity: 2 };
  const tariff = { buyPrice: [10, 60, 40], sellPrice: [0, 0, 0], windIncentive: 0 };
  const limits = { minTrade: [0, 3, 0], maxTrade: [1, 9, 9] };
  const { trade } = solveDispatch({
    plant: plantSchema.parse({ id: 'v', load: [3, 3, 3], storage }),
    tariff,
    dt: 1,
    limits,
  });
  [2, 3, 4].forEach((expected, t) => assertClose(trade[t], expected, 2e-6));
});

const weak = matpowerFile([[2, 4, 0]], [[1, 2, 0.2, 0.1]]);

test('a feeder that fails on its own is warned of, and its VPPs are obliged to help', async () => {
  const vpps = ['a', 'b'].map((id) => ({ id, bus: 2, turbine: { maxPower: 2, linearCost: 70 } }));
  for (const mode of ['open', 'secure-sum']) {
    const scenario = await oneStep(weak, vpps, { privacy: { mode } });
    assert.match(warningsFor([scenario])[0], /no VPP on it.*step 0, bus 2 is at 0\.91/);
    const { network, baseline } = await playGame(scenario);
    assert.ok(network.limits.every(({ maxTrade }) => maxTrade[0] < -0.5));
    assertClose(baseline.network.minVoltage[0], 0.95, 2e-4);
    assert.ok(baseline.network.violatedSteps === 0 && baseline.network.lossCost < 0);
  }
});

test('where they cannot help enough the run goes on with the least violation, and says so', async () => {
  const vpps = ['a', 'b'].map((id) => ({ id, bus: 2, turbine: { maxPower: 0.2, linearCost: 70 } }));
  for (const [mode, message] of [
    ['open', /No safe trades/],
    ['secure-sum', /a, b could not keep/],
  ]) {
    const result = await playGame(await oneStep(weak, vpps, { privacy: { mode } }));
    assert.deepEqual(
      [
        result.baseline.network.violatedSteps,
        ...result.baseline.vpps.map(({ trade }) => Math.round(1e3 * trade[0])),
      ],
      [1, -200, -200],
    );
    assert.match(summarize(result), message);
    assert.ok(result.network.exchanges <= 100);
  }
});

test('a step without a power flow counts as violated, and limits can mend it', async () => {
  const scenario = await oneStep(matpowerFile([[2, 0, 0]], [[1, 2, 0.2, 0.1]]), [
    { id: 'a', bus: 2, load: 30, turbine: { maxPower: 40, linearCost: 70 } },
  ]);
  const { unlimited, baseline } = await playGame(scenario);
  assert.deepEqual(
    [unlimited.network.violatedSteps, unlimited.network.minVoltage, baseline.network.violatedSteps],
    [1, [null], 0],
  );
  assertClose(baseline.network.minVoltage[0], 0.95, 1e-3);
  scenario.network.control = 'none';
  const reported = await playGame(scenario);
  assert.deepEqual([reported.baseline.network, reported.unlimited], [unlimited.network, undefined]);
});

test('an unknown bus, a missing one and the bound are refused by name', async () => {
  await assert.rejects(
    oneStep(weak, [{ id: 'a', bus: 7 }]),
    /vpps\[0\]\.bus is 7, but the network has no such bus/,
  );
  await assert.rejects(oneStep(weak, [{ id: 'a' }]), /vpps\[0\]\.bus is missing/);
  await assert.rejects(computeBound(await oneStep(weak, [{ id: 'a', bus: 2 }])), /network\.control/);
});

test('VPPs are told nothing of the feeder, and in a private mode take no limits but the agreed ones', async () => {
  const scenario = await parseScenario({ ...smallOnFeeder(), privacy: { mode: 'secure-sum' } });
  const { vpps } = splitIntoRoles({ days: [scenario] });
  assert.doesNotMatch(JSON.stringify(vpps), /"bus|branches|oltage/);
  const { terms } = vpps[0].days[0];
  const request = { type: 'tariff', tariff: { ...scenario.grid, windIncentive: 0 } };
  assert.equal(findBreach(terms, { ...request, isLimited: true }), undefined);
  for (const own of [{ limits: terms.feeder }, { surcharge: { linear: zeros(6), quadratic: 1 } }])
    assert.match(findBreach(terms, { ...request, ...own }), /not agreed/);
  scenario.vpps[0].load[0] += 1;
  assert.deepEqual(splitIntoRoles({ days: [scenario] }).vpps[0].days[0].terms, terms);
});

for (const overrides of [
  { objective: 'settled' },
  { objective: 'cooperative' },
  { method: 'paper' },
  { method: 'probe' },
  { privacy: 'noisy' },
]) {
  test(`every round is safe with ${JSON.stringify(overrides)}`, async () => {
    const scenario = applyOverrides(await parseScenario(smallOnFeeder({ rounds: 6 })), overrides);
    const record = await playInProcess(scenario);
    const { unlimited, optimized, network } = buildGameResult(record);
    assert.ok(unlimited.network.violatedSteps > 0 && optimized.network.violatedSteps === 0);
    for (const { received } of record.exchanges.filter(
      ({ kind, received }) => kind === 'round' && received.replies,
    ))
      received.replies.forEach(({ watts }, i) =>
        assert.equal(excessOver(network.limits[i], watts.map(toMegawatts), 1), 0),
      );
    assert.deepEqual((await atGrid(scenario)).network, buildGameResult(record).baseline.network);
  });
}

test('in a private mode the DSO learns nothing of the trades without limits', async () => {
  const record = await playInProcess(
    await parseScenario({ ...smallOnFeeder({ rounds: 1 }), privacy: { mode: 'secure-sum' } }),
  );
  assert.deepEqual(record.exchanges[0].received.totals, { positive: zeros(6), negative: zeros(6) });
  assert.ok(buildGameResult(record).unlimited.network.violatedSteps > 0);
  assert.equal(buildGameResult({ ...record, dispatches: new Map() }).unlimited, undefined);
});

test('a voltage that a generator holds beyond the limits is named as that', async () => {
  const file = matpowerFile(
    [[2, 0, 0]],
    [[1, 2, 0.1, 0.2]],
    'mpc.bus(2, 2) = 2; mpc.gen = [1 0 0 9 -9 1 10 1; 2 0 0 9 -9 1.09 10 1];',
  );
  assert.match(
    warningsFor([await oneStep(file, [{ id: 'a', bus: 2 }])])[0],
    /a generator holds bus 2 at 1\.09/,
  );
});

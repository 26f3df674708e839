import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { findScheduleFault } from '../../agents/data-center/check.js';
import { solveSchedule } from '../../agents/data-center/schedule.js';
import { solveByHighs, solveConvex } from '../../agents/solver/convex/convex.js';
import { scaleProgram } from '../../agents/solver/program/scaling.js';
import { createFollower, solveDispatch } from '../../agents/vpp/dispatch.js';
import { buildModel } from '../../agents/vpp/model.js';
import { computeBound, loadScenario, parseScenario, playGame } from '../../orchestrator/index.js';
import { summarize } from '../../orchestrator/report/run/summary.js';
import { splitIntoRoles } from '../../orchestrator/swarm/roles.js';
import { ROOT } from '../support/cli.js';
import { assertAllClose, assertClose } from '../support/close.js';
import { dataCenterPrice } from '../support/dispatch-rules.js';
import { atGridPrices, dayOf, hosting } from '../support/four-steps.js';
import { solvePlainly } from '../support/plain-vpp.js';
import { smallScenario } from '../support/scenarios.js';
import { missOf, workCase } from '../support/work-cases.js';

test('work that can wait costs what an independent program says', () => {
  for (let seed = 0; seed < 15; seed++) {
    const { gap, miss } = missOf(workCase(seed));
    assert.ok(gap + miss <= 1e-6, `seed ${seed}: ${gap}, ${miss}`);
    assert.ok(!buildModel(workCase(seed).problem).program.columns.some(({ integer }) => integer));
  }
  for (let seed = 0; seed < 6; seed++) {
    const { gap, miss } = missOf(workCase(seed, { steps: 8, tasks: true }), 1e-7);
    assert.ok(gap <= 1e-4 && miss <= 1e-6, `seed ${seed} with tasks: ${gap}, ${miss}`);
  }
});

test('a program that is built once gives the same bits, whatever it was asked before', () => {
  for (const seed of [0, 2, 5, 6, 8, 9]) {
    const { plant, dt, tariff, dataCenter } = workCase(seed, { steps: 24 }).problem;
    const other = workCase(seed + 3, { steps: 24 }).problem;
    const follower = createFollower(plant, dt);
    for (const request of [
      { tariff, dataCenter },
      { tariff: { ...other.tariff, peakCharge: tariff.peakCharge }, dataCenter },
      { tariff, dataCenter: other.dataCenter },
    ])
      assert.deepEqual(follower(request), solveDispatch({ ...request, plant, dt }));
  }
});

test('work moves so that no more wind is curtailed than by HiGHS and its tie rule', () => {
  for (let seed = 0; seed < 30; seed++) {
    const { problem, size } = workCase(seed, { steps: 24 });
    const { program } = buildModel({
      ...problem,
      dataCenter: problem.dataCenter && { ...problem.dataCenter, billing: 'once' },
    });
    const [own, highs] = [solveConvex(program), solveByHighs(scaleProgram(program))].map(({ values }) =>
      program.columns.reduce((used, { preference }, j) => used + preference * values[j], 0),
    );
    assertClose(own, highs, 1e-4 * size, `the wind of seed ${seed}`);
  }
});

test('a data center that keeps its trace private pays the least at the incentive price', () => {
  for (const seed of [0, 2, 3, 5, 6]) {
    const { problem, size, money } = workCase(seed);
    const { plant, tariff, dt, dataCenter } = problem;
    const price = plant.load.map((_, t) => dataCenterPrice(plant, tariff, t));
    const { power } = solveSchedule({ workload: dataCenter.workload, incentivePrice: price, dt });
    const alone = {
      plant: { load: price.map(() => 0) },
      tariff: { buyPrice: price, sellPrice: price, windIncentive: 0 },
      dt,
    };
    const { cost } = solvePlainly(
      { ...alone, dataCenter: { ...dataCenter, billing: 'once' } },
      { size, money },
    );
    assertClose(
      power.reduce((paid, megawatts, t) => paid + megawatts * price[t] * dt, 0),
      cost,
      1e-6 * size * money,
    );
  }
});

test('a deferrable load waits for as long as that pays and is allowed', async () => {
  const deferrable = { demand: [1, 1, 0, 1], maxDelayHours: 1, delayCost: 25 };
  const [vpp] = (await atGridPrices(dayOf({ deferrable }))).vpps;
  assertAllClose(vpp.deferrable, [1, 0, 1, 1]);
  assertAllClose(vpp.deferrableBacklog, [0, 1, 0, 0]);
  assertClose(vpp.cost, 90 + 30 + 25 + 50, 1e-5);
});

test('under billing once a data center costs what a load does, and under the paper more', async () => {
  const workload = { arrivals: 0.5, maxDelayHours: 0 };
  for (const coupling of ['joint', 'incentive']) {
    const costOf = async (billing) =>
      (await atGridPrices(hosting({ workload, pue: 1.5, billing, coupling }))).vpps[0].cost;
    assertAllClose([await costOf('once'), await costOf('paper'), await costOf(undefined)], [360, 420, 420]);
  }
});

test('the summary says what billing means only where the scenario leaves it out', async () => {
  const isSaid = async (billing) =>
    /cost twice/.test(summarize(await playGame(hosting({ billing, basePower: 1 }))));
  assert.deepEqual(
    [await isSaid(undefined), await isSaid('paper'), await isSaid('once')],
    [true, false, false],
  );
});

test('under once and joint the excess bound holds again, and under no other payment or weight', async () => {
  const scenarioWith = (change, vpp = {}) => {
    const scenario = smallScenario({ rounds: 12 });
    Object.assign(scenario.vpps[2].dataCenter, change);
    Object.assign(scenario.vpps[0], vpp);
    return {
      ...scenario,
      grid: { ...scenario.grid, carbon: 300 },
      dso: { rounds: 12, objective: 'cooperative' },
    };
  };
  const once = { billing: 'once', tasks: [], workload: { arrivals: 0.4, maxDelayHours: 2 } };
  const { excessBound, optimized } = await playGame(scenarioWith(once));
  const { cooperative } = await computeBound(scenarioWith(once), { seconds: 60 });
  const excess = optimized.systemCost - cooperative.systemCost;
  assert.ok(
    excess > -1e-3 && excess <= excessBound && excessBound < 0.05 * optimized.systemCost,
    `${excess}, ${excessBound}`,
  );
  for (const other of [
    scenarioWith({ ...once, coupling: 'incentive' }),
    scenarioWith(once, { carbonPrice: 50 }),
  ])
    assert.equal((await playGame(other)).excessBound, undefined);
});

test("a trace is in no party's configuration but its data center's, and its host cannot shortchange it", async () => {
  const workload = { arrivals: [0.4321, 0.2, 0.2, 0.2], maxDelayHours: 1 };
  const { dso, vpps, dataCenters } = splitIntoRoles({
    days: [await parseScenario(hosting({ workload, coupling: 'incentive' }))],
  });
  assert.deepEqual(
    [dso, vpps, dataCenters].map((role) => JSON.stringify(role).includes('0.4321')),
    [false, false, true],
  );
  const faultOf = (served) => findScheduleFault(dataCenters[0].workload, { tasks: [], served }, 4, 1);
  assert.equal(faultOf([0, 0.4321, 0.4, 0.2]), undefined);
  assert.match(faultOf([0, 0.3, 0.5321, 0.2]), /step 1/);
  assert.match(faultOf([0.4321, 0.2, 0.2, 0.1]), /step 3/);
  assert.match(faultOf([0.6, 0.0321, 0.2, 0.2]), /step 0/);
});

test('work that cannot fit is refused, naming the first step where it fails', async () => {
  const trace = (arrivals, maxDelayHours, rest) => ({ workload: { arrivals, maxDelayHours, ...rest } });
  for (const [scenario, cause] of [
    [
      dayOf({ deferrable: { demand: [3, 0, 0, 9], maxDelayHours: 1, maxPower: 1 } }),
      /deferrable.demand .*step 1 .*1 MWh have waited/,
    ],
    [
      dayOf({ deferrable: { demand: [0, 0, 0, 2], maxDelayHours: 3, maxPower: 1 } }),
      /step 3 .*left when the day ends/,
    ],
    [dayOf({ deferrable: { demand: 1, maxDelayHours: 1.5 } }), /no whole number of steps/],
    [
      dayOf({ tradeLimit: 1, deferrable: { demand: [0, 3, 0, 0], maxDelayHours: 1 } }),
      /step 2 .*deferrable.maxDelayHours/,
    ],
    [
      hosting({ ...trace([0.9, 0.9, 0.9, 0], 1), maxUtilization: 0.5 }),
      /workload cannot be served in step 2 /,
    ],
    [
      hosting({ ...trace([0.1, 0.9, 0, 0], 3, { flexibleShare: 0.2 }), maxUtilization: 0.5 }),
      /step 1 .*cannot wait/,
    ],
    [hosting({ ...trace([0.4, 0, 0, 0], 3), minUtilization: 0.2 }), /step 2 .*minUtilization/],
    [
      hosting({ ...trace([0, 0.6, 0.6, 0], 0), tasks: [{ cpu: 0.5, hours: 3 }] }),
      /beside its workload.* step 2 /,
    ],
    [hosting({ pue: 0.9 }), /pue\[0\] is 0.9/],
    [dayOf({ carbonPrice: 80 }), /carbonPrice needs grid.carbon/],
  ])
    await assert.rejects(parseScenario(scenario), { name: 'InputError', message: cause });
});

test('in the example, delay is worth money and carbon, and private work costs some of that', async () => {
  const outcomeOf = async (hours, coupling) => {
    const set = {
      'vpps.campus.dataCenter.workload.maxDelayHours': hours,
      'vpps.campus.dataCenter.coupling': coupling,
    };
    return atGridPrices(await loadScenario(join(ROOT, 'examples/data-center/scenario.yaml'), { set }));
  };
  const [now, later, apart] = [
    await outcomeOf(0, 'joint'),
    await outcomeOf(4, 'joint'),
    await outcomeOf(4, 'incentive'),
  ];
  assert.ok(
    later.vpps[0].cost < apart.vpps[0].cost &&
      later.vpps[0].cost < now.vpps[0].cost &&
      later.emissions < now.emissions,
  );
});

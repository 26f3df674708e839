import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { generateScenario, loadScenario, parseScenario, solveVpp } from '../../orchestrator/index.js';
import { EXTRAS } from '../../orchestrator/input/scenario/extras.js';
import { idleWarnings } from '../../orchestrator/input/scenario/idle.js';
import { loadDays } from '../../orchestrator/input/scenario/load.js';
import { ROOT, succeed, writeTemporary } from '../support/cli.js';
import { assertClose } from '../support/close.js';
import { matpowerFile } from '../support/feeders.js';
import { flatPair, smallScenario } from '../support/scenarios.js';

const prices = [100, 10, 100, 10, 100, 10];
const grid = { buyPrice: prices, sellPrice: prices };
const alone = (vpp) => ({ version: 1, grid, vpps: [{ id: 'plant', load: 1, ...vpp }] });
const idleIn = async (document) =>
  idleWarnings([await parseScenario(document)]).map((line) => line.split(' ')[1]);

const turbine = { maxPower: 1, linearCost: 50 };
const storage = { maxPower: 1, capacity: 2 };
const heatPump = { maxPower: 2, cop: 3, heatDemand: 2 };
const evFleet = { maxPower: 2, capacity: 0, driving: 1 };
const dataCenter = { id: 'racks', powerAtFullCpu: 1, tasks: [{ cpu: 0.5, hours: 2 }] };

/** A setting, its value, and the equipment that it is added to. */
const IDLE = [
  ['turbine.minUpHours', 3, { turbine }],
  ['turbine.minDownHours', 3, { turbine: { ...turbine, startCost: 5 } }],
  ['turbine.minUpHours', 0.5, { turbine: { ...turbine, minPower: 0.5 } }],
  ['turbine.startCost', 5, { turbine: { ...turbine, initiallyOn: true } }],
  ['turbine.initiallyOn', true, { turbine: { ...turbine, minPower: 0.5 } }],
  ['turbine.ramp', 2, { turbine }],
  ['turbine.ramp', 0.1, { turbine: { ...turbine, minPower: 1 } }],
  ['turbine', { ...turbine, maxPower: 0, minUpHours: 3 }],
  ['storage', { ...storage, capacity: 0 }],
  ['storage', { ...storage, maxPower: 0 }],
  ['storage', { ...storage, minSoc: 0.5, maxSoc: 0.5 }],
  ['interruptible', { share: 0, price: 1 }],
  ['interruptible', { share: 0.5, price: 1 }, { load: 0 }],
  ['evFleet', { ...evFleet, capacity: 4, driving: 0 }],
  ['evFleet.minSoc', 0.4, { evFleet }],
  ['evFleet.initialSoc', 0.9, { evFleet }],
  ['heatPump', { ...heatPump, capacity: 4, heatDemand: 0 }],
  ['heatPump.lossRate', 0.2, { heatPump }],
  ['heatPump.initialSoc', 0.9, { heatPump }],
  ['dataCenter.tasks[0].deadline', 30, { dataCenter }],
  ['dataCenter.tasks[1]', { cpu: 0.5, hours: 0 }, { dataCenter }],
  ['bus', 3],
  ['seed', 7],
];

function withSetting(vpp, path, value) {
  const copy = structuredClone(vpp);
  const keys = path.match(/\w+/g);
  keys.slice(0, -1).reduce((parent, key) => parent[key], copy)[keys.at(-1)] = value;
  return copy;
}

test("a VPP's idle setting is named, and indeed leaves its cost as it is", async () => {
  const costOf = async (vpp) =>
    (await solveVpp(await parseScenario(alone(vpp)), 'plant', { ...grid, windIncentive: 0 })).cost;
  for (const [path, value, vpp = {}] of IDLE) {
    const changed = withSetting(vpp, path, value);
    assert.deepEqual(await idleIn(alone(changed)), [path]);
    assertClose(await costOf(changed), await costOf(vpp), 1e-6);
  }
});

test('the same settings get no warning where they act', async () => {
  const acting = {
    turbine: { ...turbine, minPower: 0.5, minUpHours: 3, minDownHours: 3, initiallyOn: true, ramp: 0.6 },
    heatPump: { ...heatPump, capacity: 2, lossRate: 0.1, initialSoc: 0.9 },
    evFleet: { ...evFleet, capacity: 4, minSoc: 0.2, initialSoc: 0.9 },
    dataCenter: { ...dataCenter, tasks: [{ cpu: 0.5, hours: 2, earliest: 0, deadline: 6 }] },
    storage,
    wind: 1,
    seed: 7,
  };
  assert.deepEqual(await idleIn({ ...alone(acting), dso: { windIncentive: 5 } }), []);
});

test("the game's idle settings are named, but not their defaults, nor what an external VPP may need", async () => {
  const [calm, windy] = [alone({}), alone({ wind: 1 })];
  const open = { ...calm, vpps: [...calm.vpps, { id: 'guest', external: true }] };
  const file = matpowerFile([[2, 0, 0]], [[1, 2, 0.01, 0.01]]);
  for (const [document, settings, expected] of [
    [windy, { dso: { windIncentive: 5 } }, ['dso.windIncentive']],
    [windy, { dso: { method: 'paper', rounds: 1 } }, ['dso.method']],
    [calm, { dso: { objective: 'settled', riskAversion: 0.5 } }, ['dso.riskAversion']],
    [calm, { uncertainty: { windError: 0.3, samples: 5 } }, ['uncertainty.windError', 'uncertainty.samples']],
    [windy, { uncertainty: { windError: 0, surplusFactor: 1 } }, ['uncertainty.surplusFactor']],
    [windy, { uncertainty: { correlation: 0.5, persistence: 0.5 } }, ['uncertainty.correlation']],
    [windy, { privacy: { epsilon: 1, clip: 2 } }, ['privacy.epsilon', 'privacy.clip']],
    [smallScenario(), { privacy: { mode: 'noisy', epsilon: 1 } }, []],
    [alone({ bus: 2 }), { network: { file, loadScale: 2 } }, ['network.loadScale']],
    [open, { dso: { windIncentive: 5 }, uncertainty: { windError: 0.3 } }, []],
    [await parseScenario(alone({ turbine, heatPump })), {}, []],
  ])
    assert.deepEqual(await idleIn({ ...document, ...settings }), expected);
});

test('a period is warned only of what is idle on each of its days', async () => {
  const scenario = flatPair('Europe/Berlin');
  scenario.vpps[0].dataCenter = withSetting(dataCenter, 'tasks[0].deadline', 25);
  const warningsUntil = async (to) =>
    idleWarnings(await loadDays(writeTemporary(scenario), { from: '2024-10-26', to }));
  assert.match(
    (await warningsUntil('2024-10-26'))[0],
    /deadline has no effect in a: the day ends after 24 hours/,
  );
  assert.deepEqual(await warningsUntil('2024-10-27'), []);
});

test('a fleet gets one line for a setting', async () => {
  const vpps = Array.from({ length: 50 }, (_, i) => ({
    id: `v${i}`,
    turbine: { ...turbine, minUpHours: 2 + i },
  }));
  const { stderr } = await succeed('validate', writeTemporary({ version: 1, grid, vpps }));
  assert.match(
    stderr,
    /^warning: turbine.minUpHours has no effect in v0, v1, v2, v3, v4 and 45 more: .*minPower.*\n$/,
  );
});

test('the examples and generated fleets get no warning', async () => {
  const folders = ['all-devices', 'battery-size', 'feeder', 'from-files'].map(
    (name) => `${name}/scenario.yaml`,
  );
  for (const name of ['paper.json', 'guangdong.yaml', 'curtailed-wind.yaml', ...folders])
    assert.deepEqual(idleWarnings([await loadScenario(join(ROOT, 'examples', name))]), [], name);
  assert.deepEqual(await idleIn(generateScenario({ vpps: 20, dataCenters: 2, devices: EXTRAS })), []);
});

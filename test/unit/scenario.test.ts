import assert from 'node:assert/strict';
import { test } from 'node:test';
import { stringify } from 'yaml';
import { loadScenario, parseScenario } from '../../orchestrator/input/scenario/load.js';
import { loadTariff } from '../../orchestrator/input/scenario/tariff.js';
import { writeTemporary } from '../support/cli.js';
import { smallScenario } from '../support/scenarios.js';

const site = (scenario) => scenario.vpps[2].dataCenter;
const tasks = (count, cpu, hours) => Array(count).fill({ cpu, hours });
const FAULTS = [
  [(s) => s.vpps[0].load.pop(), /vpps\[0\]\.load has 5 values, but grid\.buyPrice has 6/],
  [
    (s) => (s.vpps[0].turbine.maxPwer = 1),
    /vpps\[0\]\.turbine has an unknown key "maxPwer"; did you mean "maxPower"/,
  ],
  [(s) => (s.grd = 1), /unknown key "grd"; did you mean "grid"/],
  [(s) => delete s.grid.sellPrice, /grid\.sellPrice is missing/],
  [(s) => (s.vpps[1].id = 'Town'), /vpps\[1\]\.id "Town" is a duplicate: vpps\[0\]/],
  [(s) => (site(s).id = 'farm'), /dataCenter\.id "farm" is a duplicate/],
  [(s) => (s.vpps[1].id = 'dso'), /the DSO has it too/],
  ...['a.b', '*', '>', '../x', 'a b', '', 'a\n'].map((id) => [
    (s) => (s.vpps[1].id = id),
    /vpps\[1\]\.id .* NATS subjects and file names/,
  ]),
  [(s) => (s.grid.sellPrice[2] = 98), /grid\.sellPrice\[2\] is 98, above grid\.buyPrice\[2\] at 97/],
  [(s) => (s.vpps[0].turbine.quadraticCost = -1), /turbine\.quadraticCost is -1, but must be at least 0/],
  [(s) => (s.vpps[0].load[3] = '5,2'), /vpps\[0\]\.load\[3\] is "5,2", but must be a finite number/],
  [(s) => (s.vpps[0].load[3] = NaN), /load\[3\] is NaN/],
  [(s) => (s.vpps[0].load = 'high'), /load is "high", but must be a number/],
  [(s) => (s.vpps[1].wind[4] = -1), /vpps\[1\]\.wind\[4\] is -1/],
  [(s) => (s.vpps[1].storage.minSoc = 0.6), /initialSoc is 0\.5, but must be between/],
  [(s) => (s.stepMinutes = 20), /stepMinutes is 20, but must be 15 or 30 or 60/],
  [(s) => (s.version = 2), /version 2 needs a newer stackelgrid/],
  [(s) => (s.vpps = []), /vpps has 0 entries/],
  [(s) => (site(s).tasks[0].hours = 1.5), /tasks\[0\]\.hours is 1\.5, which is no whole number of steps/],
  [(s) => (site(s).tasks[0].hours = 7), /tasks\[0\]\.hours is 7, but the day has 6/],
  [(s) => (site(s).tasks[0].cpu = 0.95), /tasks\[0\]\.cpu is 0\.95, above maxUtilization/],
  [(s) => (site(s).tasks = tasks(2, 0.5, 4)), /dataCenter\.tasks of racks cannot fit/],
  [(s) => (site(s).tasks = tasks(201, 0, 1)), /tasks has 201 entries, but must have at most 200/],
  [(s) => (s.vpps[0].tradeLimit = 0.3), /vpps\[0\] \(town\) is infeasible: in step 3 .*tradeLimit/],
];

test('each fault is named with its field and cause', async () => {
  for (const [spoil, message] of FAULTS) {
    const scenario = smallScenario();
    spoil(scenario);
    await assert.rejects(parseScenario(scenario), { name: 'InputError', message });
  }
});

test('YAML, JSON and a printed scenario all read the same', async () => {
  const expected = JSON.stringify(await parseScenario(smallScenario()));
  for (const text of [stringify(smallScenario()), JSON.stringify(smallScenario()), expected]) {
    assert.equal(JSON.stringify(await loadScenario(writeTemporary(text))), expected);
  }
});

test('a file that cannot be read as meant is refused', async () => {
  const repeated = JSON.stringify(smallScenario()).replace('"version":1', '"version":1,"seed":1,"seed":2');
  for (const [text, message] of [
    [repeated, /keys must be unique/],
    ['', /is empty/],
    ['a: [1', /not valid YAML or JSON/],
    ['7', /top level is 7/],
  ]) {
    await assert.rejects(loadScenario(writeTemporary(text)), { name: 'InputError', message });
  }
  await assert.rejects(loadScenario('missing.yaml'), /no such file/);
});

test("a tariff must stay in the grid's band, give or take rounding", async () => {
  const scenario = await parseScenario(smallScenario());
  const raisedBy = (amount) =>
    writeTemporary({ ...scenario.grid, buyPrice: scenario.grid.buyPrice.map((price) => price + amount) });
  assert.deepEqual(loadTariff(raisedBy(1e-12), scenario), { ...scenario.grid, windIncentive: 19 });
  assert.throws(
    () => loadTariff(raisedBy(0.5), scenario),
    /buyPrice\[0\] is 41\.5, above grid\.buyPrice\[0\] at 41/,
  );
  assert.throws(
    () => loadTariff(writeTemporary({ buyPrice: [41], sellPrice: [0] }), scenario),
    /has 1 values, but the day has 6/,
  );
});

test("a tariff may be single numbers, a run's result or a bound", async () => {
  const scenario = await parseScenario({ ...smallScenario(), grid: { buyPrice: 9, sellPrice: 1 } });
  const tariff = { buyPrice: Array(6).fill(7), sellPrice: Array(6).fill(2), windIncentive: 3 };
  for (const written of [
    { version: 1, buyPrice: 7, sellPrice: 2, windIncentive: 3 },
    { seed: 1, optimized: { ...tariff, vpps: [] } },
    { ...tariff, bestKnown: 5 },
  ]) {
    assert.deepEqual(loadTariff(writeTemporary(written), scenario), tariff);
  }
  assert.throws(
    () => loadTariff(writeTemporary({ ...tariff, windIncentiv: 1 }), scenario),
    /did you mean "windIncentive"/,
  );
});

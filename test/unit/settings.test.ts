import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { loadDays, loadScenario, parseScenario } from '../../orchestrator/input/scenario/load.js';
import { applyOverrides } from '../../orchestrator/input/scenario/overrides.js';
import { listedValues } from '../../orchestrator/input/scenario/values.js';
import { splitIntoRoles } from '../../orchestrator/swarm/roles.js';
import { ROOT, writeTemporary } from '../support/cli.js';
import { smallScenario } from '../support/scenarios.js';

const file = writeTemporary(smallScenario());
const FROM_FILES = join(ROOT, 'examples/from-files/scenario.yaml');

function edited(edit) {
  const document = smallScenario();
  edit(document);
  return parseScenario(document);
}

test('a setting gives the bytes of a file that was edited so', async () => {
  for (const [set, edit] of [
    [{ 'vpps.farm.storage.capacity': '4' }, ({ vpps }) => (vpps[1].storage.capacity = 4)],
    [{ 'vpps[1].storage': 'null' }, ({ vpps }) => delete vpps[1].storage],
    [{ 'vpps.*.turbine.linearCost': 90 }, ({ vpps }) => [0, 2].map((i) => (vpps[i].turbine.linearCost = 90))],
    [{ 'vpps.*.tradeLimit': '20' }, ({ vpps }) => vpps.map((vpp) => (vpp.tradeLimit = 20))],
    [
      { 'vpps.*.dataCenter.tasks.*.hours': '1' },
      ({ vpps }) => vpps[2].dataCenter.tasks.map((task) => (task.hours = 1)),
    ],
    [{ 'vpps.farm.turbine': '{maxPower: 2}' }, ({ vpps }) => (vpps[1].turbine = { maxPower: 2 })],
    [{ 'vpps.farm': 'null' }, ({ vpps }) => vpps.splice(1, 1)],
    [{ 'grid.buyPrice.2': '99' }, ({ grid }) => (grid.buyPrice[2] = 99)],
    [
      { 'grid.buyPrice.offset': '10' },
      ({ grid }) => (grid.buyPrice = grid.buyPrice.map((price) => price + 10)),
    ],
    [
      { name: '007 # x', 'privacy.mode': 'noisy' },
      (day) => Object.assign(day, { name: '007 # x', privacy: { mode: 'noisy' } }),
    ],
  ])
    assert.equal(JSON.stringify(await loadScenario(file, { set })), JSON.stringify(await edited(edit)));
});

test('a device that two VPPs share through an alias changes for one only, and an external VPP is left alone', async () => {
  const yaml = writeTemporary(
    'version: 1\ngrid: { buyPrice: 9, sellPrice: 1 }\nvpps:\n' +
      '- { id: a, turbine: &t { maxPower: 1 } }\n- { id: "0", turbine: *t }\n- { id: c, external: true }',
    'scenario.yaml',
  );
  const { vpps } = await loadScenario(yaml, {
    set: { 'vpps.0.turbine.maxPower': 2, 'vpps.*.tradeLimit': 5 },
  });
  assert.deepEqual(
    vpps.map(({ turbine, tradeLimit }) => [turbine?.maxPower, tradeLimit]),
    [
      [1, 5],
      [2, 5],
      [undefined, undefined],
    ],
  );
});

test('a wrong path suggests the nearest, and a setting that would do nothing is refused', async () => {
  for (const [path, message] of [
    ['vpps.farm.storage.capacty', /Did you mean vpps\.farm\.storage\.capacity\?/],
    ['vpps.frm.storage.capacity', /Did you mean vpps\.farm\.storage\.capacity\?/],
    ['vpps.*.turbin.linearCost', /Did you mean vpps\.\*\.turbine\.linearCost\?/],
    ['vpps.turbine.linearCost', /Did you mean vpps\.\*\.turbine\.linearCost\?/],
    ['vpps.town.wind.times', /nothing in the scenario has that part/],
    ['rounds', /Did you mean dso\.rounds\?/],
    ['grid.buyPrice.6', /no "6" among its 6 entries/],
    ['vpps.*.heatPump.cop', /nothing in the scenario has that part/],
    ['__proto__.polluted', /no setting "__proto__"/],
    ['vpps.farm.storage.minSoc', /with vpps\.farm\.storage\.minSoc set: .*must be at most 1/],
  ])
    await assert.rejects(loadScenario(file, { set: { [path]: '3' } }), { name: 'InputError', message });
  const set = { 'dso.rounds': '3' };
  const scenario = await loadScenario(file, { set });
  assert.throws(() => applyOverrides(scenario, { set, rounds: 4 }), /dso\.rounds is given twice/);
});

const drawsOf = (days) =>
  splitIntoRoles({ days }).vpps.map((vpp) => vpp.days.map(({ windSeed }) => windSeed));

test("a VPP's seed keeps its draws when its profiles are edited, and stays with the VPP", async () => {
  const farmDraws = async (changes, seed = 1) =>
    drawsOf([await edited((day) => Object.assign(Object.assign(day, { seed }).vpps[1], changes))])[1][0];
  assert.notEqual(await farmDraws({}), await farmDraws({ load: 0.530001 }));
  const own = await farmDraws({ seed: 987654321 });
  assert.equal(await farmDraws({ seed: 987654321, load: 2, wind: 3 }), own);
  assert.notEqual(await farmDraws({ seed: 5 }), own);
  assert.notEqual(await farmDraws({ seed: 987654321 }, 2), own);
  const roles = splitIntoRoles({ days: [await edited(({ vpps }) => (vpps[1].seed = 987654321))] });
  assert.doesNotMatch(JSON.stringify(roles), /987654321/);
});

test('setting a load or a wind keeps the draws of the file, on each day and through --print', async () => {
  const period = { from: '2024-05-06', to: '2024-05-07' };
  const set = { 'vpps.*.load.scale': 1.1, 'vpps.*.wind.times': 2, 'grid.buyPrice.times': 2 };
  const [plain, changed] = [
    await loadDays(FROM_FILES, period),
    await loadDays(FROM_FILES, { ...period, set }),
  ];
  // The campus's wind has a scale of its own, and the price an offset.
  const samplesOf = ({ vpps, grid }) => [vpps[1].wind[0], vpps[2].wind[0], grid.buyPrice[0]];
  assert.deepEqual(
    samplesOf(changed[1]),
    samplesOf(plain[1]).map((value) => 2 * value),
  );
  assert.deepEqual(drawsOf(changed), drawsOf(plain));
  assert.equal(
    JSON.stringify(await parseScenario(JSON.parse(JSON.stringify(changed[0])))),
    JSON.stringify(changed[0]),
  );
  const same = await loadDays(FROM_FILES, { ...period, set: { 'vpps.*.load.scale': 1 } });
  assert.equal(JSON.stringify(same), JSON.stringify(plain));
});

test('a setting can replace a table that cannot be read', async () => {
  const document = {
    version: 1,
    grid: { buyPrice: 9, sellPrice: 1 },
    vpps: [{ id: 'a', wind: { file: 'lost.csv' } }],
  };
  const broken = writeTemporary(document);
  writeFileSync(join(dirname(broken), 'found.csv'), `Wind [MW]\n${'2\n'.repeat(24)}`);
  const { vpps } = await loadScenario(broken, { set: { 'vpps.a.wind.file': 'found.csv' } });
  assert.deepEqual(vpps[0].wind, Array(24).fill(2));
});

test('values are lists and ranges', () => {
  for (const [text, values] of [
    ['1,2.5,open', ['1', '2.5', 'open']],
    ['0..0.3:0.1,9', [0, 0.1, 0.2, 0.3, '9']],
    ['0.3..-0.1:-0.1', [0.3, 0.2, 0.1, 0, -0.1]],
    ['.5..1:.5', [0.5, 1]],
    ['2..4', [2, 3, 4]],
    ['1e-7..3e-7:1e-7', [1e-7, 2e-7, 3e-7]],
    ['[1, 2],{file: a.csv},"b,c",../d.csv', ['[1, 2]', '{file: a.csv}', 'b,c', '../d.csv']],
    ['2024-02-28..2024-03-01', ['2024-02-28', '2024-02-29', '2024-03-01']],
  ])
    assert.deepEqual(listedValues(text), values);
  for (const text of ['1:5:2', '5..1', '0..1:0', '0..0.5', '1..1e9', '1,,2', '[1'])
    assert.throws(() => listedValues(text), { name: 'InputError' }, text);
});

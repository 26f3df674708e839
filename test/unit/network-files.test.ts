// What a network's file means to MATPOWER or pandapower, it means here.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { zeros } from '../../agents/common/numbers.js';
import { voltageLimitsOf } from '../../agents/dso/network/network.js';
import { createPowerFlow } from '../../agents/dso/network/power-flow.js';
import { readMatlabCase } from '../../orchestrator/input/network/matlab.js';
import { readFeeder } from '../../orchestrator/input/network/read.js';
import { powerFlow } from '../../orchestrator/workflows/power-flow.js';
import { assertClose } from '../support/close.js';
import { matpowerFile, pandapowerFile } from '../support/feeders.js';

const oneLine = (more) => matpowerFile([[2, 3, 1]], [[1, 2, 0.1, 0.2, 5]], more);
const solve = (feeder) => createPowerFlow(feeder).solve(1, zeros(feeder.buses.length));

const trafo = {
  ...{ hv_bus: 0, lv_bus: 1, sn_mva: 10, vn_hv_kv: 110, vn_lv_kv: 20, vk_percent: 12, vkr_percent: 0.5 },
  shift_degree: 150,
};
const line = { from_bus: 1, to_bus: 2, length_km: 4, r_ohm_per_km: 0.3, x_ohm_per_km: 0.2, c_nf_per_km: 250 };
const grid = { bus: 0, vm_pu: 1.02 };
const NET = {
  bus: { 0: { vn_kv: 110 }, 1: { vn_kv: 20 }, 2: { vn_kv: 20 } },
  ext_grid: { 0: grid },
  trafo: { 0: trafo },
  line: { 0: line },
  load: { 0: { bus: 2, p_mw: 4, q_mvar: 3 } },
};
const net = (tables, options = {}) => pandapowerFile({ ...NET, ...tables }, { user_pf_options: options });
const withTap = (tap) => net({ trafo: { 0: { ...trafo, tap_side: 'hv', tap_step_percent: 1.5, ...tap } } });

test('placeholders for voltage limits are unset, each on its own', () => {
  for (const [least, most, expected] of [
    [0, 2, [0.9, 1.1]],
    [0, 0, [0.9, 1.1]],
    [0.95, 2, [0.95, 1.1]],
    [0.95, Infinity, [0.95, 1.1]],
    [-999, 1.05, [0.9, 1.05]],
    [0.5, 1.5, [0.5, 1.5]],
  ]) {
    for (const file of [
      oneLine(`mpc.bus(2, 12:13) = [${most} ${least}];`.replace('Infinity', 'Inf')),
      net({ bus: { ...NET.bus, 1: { vn_kv: 20, min_vm_pu: least, max_vm_pu: most } } }),
    ])
      assert.deepEqual(voltageLimitsOf({}, readFeeder(file).buses[1]), expected);
  }
});

test('comments, powers and ranges mean what they do in Octave', () => {
  for (const [statements, expected] of [
    ['%{\n %{\n %}\na(1, 1) = 9;\n%}', [1, 2, 3]],
    ['#{\na(1, 1) = 9;\n%}\na(1, 2) = 8;', [1, 8, 3]],
    ['%{ no block\na(1, 1) = 9;\n%}', [9, 2, 3]],
    ['a = [4 ...\n%{\n9\n%}\n% note\n5];', [4, 5]],
    ['a = [2^-1^2, 2^-1^-2, -2^2, 2^-2*3, 2*-3^2, 2^3^2];', [0.25, 4, -4, 0.75, -18, 64]],
    ['a(1, 2:1) = 0; a(5:2, 1) = a(5:2, 1) * 2; a([], :) = 7;', [1, 2, 3]],
    ['a(1, 1:2:4) = 0;', [0, 2, 0]],
    ['a = a(1, 3:-1:1);', [3, 2, 1]],
  ])
    assert.deepEqual(
      readMatlabCase(`a = [1 2 3];\n${statements}\nmpc.a = a;`).get('a'),
      [expected],
      statements,
    );
  assert.deepEqual(readMatlabCase('mpc.a = 1;\n%{\nmpc.a = 2;').get('a'), [[1]]);
});

test('a branch with the status 2 is two in parallel, under the rating of one', () => {
  const charged = 'mpc.branch(1, 5) = 0.1;';
  const [doubled, pair] = ['mpc.branch(1, 11) = 2;', 'mpc.branch = mpc.branch([1 1], :);'].map((more) =>
    solve(readFeeder(oneLine(charged + more))),
  );
  assertClose(doubled.state[3], pair.state[3], 1e-12);
  assertClose(doubled.loading[0], 2 * pair.loading[0], 1e-12);
});

test('a tap without its side, position or neutral position does nothing', () => {
  const whole = { tap_pos: -3, tap_neutral: 1 };
  assert.equal(readFeeder(withTap(whole)).branches[1].ratio.toFixed(9), '0.940000000');
  for (const gap of [{ tap_neutral: null }, { tap_pos: null }, { tap_side: 'mv' }])
    assert.deepEqual(powerFlow(withTap({ ...whole, ...gap })), powerFlow(net({})));
});

test("pandapower's options are obeyed", () => {
  const plain = powerFlow(net({}));
  const harmless = { algorithm: 'bfsw', init: 'dc', enforce_q_lims: false, trafo_model: 't' };
  assert.deepEqual(powerFlow(net({}, harmless)), plain);

  const zip = { load: { 0: { ...NET.load[0], const_z_percent: 50 } } };
  assert.deepEqual(powerFlow(net(zip, { voltage_depend_loads: false })), plain);

  const open = { line: { 0: line, 1: line }, switch: { 0: { bus: 2, element: 1, et: 'l', closed: false } } };
  assert.ok(powerFlow(net(open)).voltage[1] > plain.voltage[1] + 1e-3);
  assert.deepEqual(powerFlow(net(open, { neglect_open_switch_branches: true })), plain);

  const unlike = {
    ext_grid: { 0: { ...grid, va_degree: 9 } },
    trafo: { 0: trafo, 1: { ...trafo, shift_degree: 140 } },
  };
  const level = { ...trafo, shift_degree: 0 };
  assert.deepEqual(
    readFeeder(net(unlike, { calculate_voltage_angles: false })),
    readFeeder(net({ trafo: { 0: level, 1: level } })),
  );

  // 2 Ω are 0.05 per unit.
  const coupler = { line: {}, switch: { 0: { bus: 1, element: 2, et: 'b', closed: true, z_ohm: 2 } } };
  const { impedance } = readFeeder(net(coupler, { switch_rx_ratio: 0.75 })).branches[1];
  [0.03, 0.04].forEach((part, k) => assertClose(impedance[k], part, 1e-15));

  // 5 MVA leave a transformer of 10.
  const direct = { line: {}, load: { 0: { ...NET.load[0], bus: 1 } } };
  assertClose(solve(readFeeder(net(direct, { trafo_loading: 'power' }))).loading[1], 0.5, 1e-12);
});

test('stored voltages are the start where a flat one fails, and are else left out', () => {
  // A ratio of 0.4 lifts the source to 2.5 per unit, and Newton's method slides from 1 toward the collapsed solution.
  const stepUp = 'mpc.branch(1, 9) = 0.4;';
  const half = 2.5 ** 2 / 2 - 0.1 * 0.3 - 0.2 * 0.1;
  assert.throws(() => powerFlow(oneLine(stepUp)), /no solution/);
  const { voltage } = powerFlow(oneLine(`${stepUp} mpc.bus(2, 8:9) = [2.4 -1];`));
  assertClose(voltage[1], Math.sqrt(half + Math.sqrt(half ** 2 - 0.05 * 0.1)), 1e-12);
  assert.equal(
    JSON.stringify(readFeeder(oneLine('mpc.bus(2, 8:9) = [0.94 -3];')).buses[1]),
    '{"ids":[2],"load":[3,1],"generation":[0,0],"shunt":[0,0],"minVoltage":0.95,"maxVoltage":1.05}',
  );

  const tables = { trafo: { 0: { ...trafo, vn_lv_kv: 50 } } };
  const stored = { vm_pu: 2.4, va_degree: -152 };
  assert.throws(() => powerFlow(net(tables)), /no solution/);
  assertClose(powerFlow(net({ ...tables, res_bus: { 1: stored, 2: stored } })).voltage[1], 2.47, 0.05);
});

const gen = { bus: 2, p_mw: 1, vm_pu: 1.01 };

test('generators that agree may share a bus', () => {
  assert.equal(powerFlow(net({ gen: { 0: gen, 1: gen } })).voltage[2], 1.01);
});

for (const [message, file] of [
  [/gen 0 and gen 1 .*bus 2.*1\.01 and 0\.98/, () => net({ gen: { 0: gen, 1: { ...gen, vm_pu: 0.98 } } })],
  [/gen 0 and ext_grid 0 .*vm_pu/, () => net({ gen: { 0: { ...gen, bus: 0 } } })],
  [/ext_grid 1 .*va_degree is 0 and 5/, () => net({ ext_grid: { 0: grid, 1: { ...grid, va_degree: 5 } } })],
  [/trafo 0 .*no tap_neutral/, () => withTap({ tap_pos: 2, tap_phase_shifter: true })],
  ...Object.entries({
    trafo_model: 'pi',
    enforce_p_lims: true,
    tdpf: 1,
    ac: false,
    mode: 'sc',
    novel: 1,
  }).map(([name, value]) => [RegExp(`option ${name}. Remove`), () => net({}, { [name]: value })]),
  [/bus 1 to 2 has the status -1/, () => oneLine('mpc.branch(1, 11) = -1;')],
  [/bus 2 has the type 5/, () => oneLine('mpc.bus(2, 2) = 5;')],
  [/line 7: .*in Octave but not in MATLAB/, () => oneLine('x = 1; %{\nmpc.baseMVA = 1;\n%}')],
  [/line 7: the index 3/, () => oneLine('mpc.bus(1:Inf, 3) = 1;')],
  [/line 7: each part of a range/, () => oneLine('mpc.bus(1:NaN, 3) = 1;')],
]) {
  test(`a network is refused with ${message.source}`, () =>
    assert.throws(() => readFeeder(file()), { name: 'InputError', message }));
}

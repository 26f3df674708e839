import assert from 'node:assert/strict';
import { test } from 'node:test';
import { zeros } from '../../agents/common/numbers.js';
import { constraintsOf } from '../../agents/dso/network/network.js';
import { createPowerFlow } from '../../agents/dso/network/power-flow.js';
import { readMatlabCase } from '../../orchestrator/input/network/matlab.js';
import { readFeeder } from '../../orchestrator/input/network/read.js';
import { powerFlow } from '../../orchestrator/workflows/power-flow.js';
import { writeTemporary } from '../support/cli.js';
import { assertClose } from '../support/close.js';
import { matpowerFile, matpowerText, pandapowerFile } from '../support/feeders.js';

/** A load of p + jq behind r + jx, all per unit: `V⁴ + (2(rp + xq) − V₀²)·V² + (r² + x²)(p² + q²) = 0`. */
function farVoltage(r, x, p, q, source = 1) {
  const half = source ** 2 / 2 - r * p - x * q;
  return Math.sqrt(half + Math.sqrt(half ** 2 - (r * r + x * x) * (p * p + q * q)));
}
const V = farVoltage(0.1, 0.2, 0.3, 0.1);
const LINE = [[[2, 3, 1]], [[1, 2, 0.1, 0.2]]];

test('one line matches its closed form, also as a mesh of two and with more drawn', () => {
  const { buses, voltage, losses } = powerFlow(matpowerFile(...LINE));
  assert.deepEqual(buses, [1, 2]);
  assertClose(voltage[1], V, 1e-12);
  assertClose(losses, (10 * 0.1 * 0.1) / V ** 2, 1e-11);
  const ring = matpowerFile(
    [
      [2, 3, 1],
      [70, 0, 0],
    ],
    [
      [1, 2, 0.2, 0.4],
      [1, 70, 0.1, 0.2],
      [2, 70, 0.1, 0.2],
    ],
  );
  assertClose(powerFlow(ring).voltage[1], V, 1e-12);
  assertClose(
    powerFlow(ring, { loadScale: 2, draws: { 2: -10 } }).voltage[1],
    farVoltage(0.1, 0.2, -0.4, 0.2),
    1e-12,
  );
  assert.throws(() => powerFlow(ring, { loadScale: 9 }), { name: 'RunError', message: /no solution/ });
});

test("the statements after a case's matrices are evaluated", () => {
  const text = matpowerText(
    [[2, '6e3/2', '+1000']],
    [[1, 2, '4 ... ohms\n', '(10 - 2)']],
    `%{
mpc.baseMVA = 1;
%}
mpc.bus_name = { 'a%'; 'b}' };
[PQ, PV, REF, NONE, BUS_I, BUS_TYPE, PD, QD] = idx_bus; define_constants
Zbase = -(-mpc.bus(1, BASE_KV)^2) / mpc.baseMVA; pf = 3/sqrt(10);
mpc.branch(:, BR_R:BR_X) = mpc.branch(:, [BR_R, BR_X]) ./ Zbase;
mpc.bus(:, QD) = mpc.bus(:, PD) * tan(acos(pf)) * 10^-3;
mpc.bus(:, PD) = mpc.bus(:, PD) / 1e3;`,
  );
  assertClose(powerFlow(writeTemporary(text.replaceAll('\n', '\r\n'), 'CASE.M')).voltage[1], V, 1e-12);
  assert.deepEqual(readMatlabCase('mpc.a = [50/2 -50/2, 1 - 2 -3^2]').get('a'), [[25, -25, -1, -9]]);
});

for (const [message, file] of [
  [/line 7: .*"system".*never run/, () => matpowerFile(...LINE, "system('touch x');")],
  [/line 7: .*"if"/, () => matpowerFile(...LINE, 'if 1\nmpc.baseMVA = 1;\nend')],
  [/line 7: "rand"/, () => matpowerFile(...LINE, 'mpc.baseMVA = rand(1, 1);')],
  [/line 7: the index 9/, () => matpowerFile(...LINE, 'mpc.bus(9, 3) = 1;')],
  [/line 7: .*nested deeper/, () => matpowerFile(...LINE, `x = ${'('.repeat(9999)}1`)],
  [/DC line/, () => matpowerFile(...LINE, 'mpc.dcline = [1 2 1];')],
  [
    /island has load .*bus 3/,
    () =>
      matpowerFile(
        [
          [2, 1, 0],
          [3, 1, 0],
        ],
        LINE[1],
      ),
  ],
  [/mpc\.branch names bus 5/, () => matpowerFile(LINE[0], [[1, 5, 0.1, 0.1]])],
  [/bus 1 to 2 has no impedance/, () => matpowerFile(LINE[0], [[1, 2, 0, 0]])],
  [/no slack/, () => matpowerFile(...LINE, 'mpc.gen(1, 8) = 0;')],
  [/neither a MATPOWER/, () => writeTemporary('', 'case.dss')],
  [/no pandapower network/, () => writeTemporary({ version: 1 })],
  [/not modelled: motor/, () => pandapowerFile({ ...NET, motor: { 0: { bus: 4, in_service: true } } })],
  [
    /load 0 depends on its voltage/,
    () => pandapowerFile({ ...NET, load: { 0: { bus: 4, p_mw: 1, const_z_percent: 50 } } }),
  ],
  [/load 0 names bus 5/, () => pandapowerFile({ ...NET, load: { 0: { bus: 5, p_mw: 1 } } })],
  [/length_km of line 3 is -2/, () => pandapowerFile({ ...NET, line: { 3: { ...line, length_km: -2 } } })],
  [/pandapower 1/, () => pandapowerFile(NET, { version: 1.6 })],
]) {
  test(`a network is refused with ${message.source}`, () =>
    assert.throws(() => readFeeder(file()), { name: 'InputError', message }));
}

const line = {
  from_bus: 9,
  to_bus: 4,
  length_km: 2,
  r_ohm_per_km: 4,
  x_ohm_per_km: 8,
  parallel: 2,
  max_i_ka: 0.1,
};
const NET = {
  bus: { 4: { vn_kv: 20 }, 6: { vn_kv: 20 }, 9: { vn_kv: 20 } },
  ext_grid: { 0: { bus: 9, vm_pu: 1 } },
  line: { 3: line, 5: { ...line, in_service: false }, 7: line },
  switch: {
    0: { bus: 4, element: 6, et: 'b', closed: true },
    1: { bus: 4, element: 7, et: 'l', closed: false },
  },
  load: { 2: { bus: 6, p_mw: 8, q_mvar: 2, scaling: 0.5 }, 3: { bus: 4, p_mw: 9, in_service: false } },
  sgen: { 0: { bus: 4, p_mw: 1 } },
};

test("pandapower's indices, switches, scaling and ratings are honoured", () => {
  const file = pandapowerFile({
    ...NET,
    motor: { 0: { bus: 4, in_service: false } },
    res_bus: { 4: { vm_pu: 7 } },
  });
  const { buses, voltage } = powerFlow(file);
  assert.deepEqual(buses, [4, 6, 9]);
  [V, V, 1].forEach((expected, k) => assertClose(voltage[k], expected, 1e-12));
  const { loading } = createPowerFlow(readFeeder(file)).solve(1, zeros(3));
  assertClose(loading[0], Math.sqrt(10) / V / (Math.sqrt(3) * 20) / 0.2, 1e-10);
});

test("a transformer's tap moves its ratio, and on the low side its impedance too", () => {
  const trafo = {
    hv_bus: 9,
    lv_bus: 4,
    sn_mva: 5,
    vn_hv_kv: 110,
    vn_lv_kv: 20,
    vk_percent: 5,
    vkr_percent: 3,
    shift_degree: 150,
    tap_neutral: 1,
    tap_pos: 3,
    tap_step_percent: 2.5,
  };
  for (const [side, source, scale] of [
    ['hv', 1 / 1.05, 1],
    ['lv', 1.05, 1.05 ** 2],
  ]) {
    const file = pandapowerFile({
      ...NET,
      bus: { ...NET.bus, 9: { vn_kv: 110 } },
      line: {},
      trafo: { 0: { ...trafo, tap_side: side } },
    });
    assertClose(powerFlow(file).voltage[0], farVoltage(0.06 * scale, 0.08 * scale, 0.3, 0.1, source), 1e-12);
  }
});

test('the slopes of voltages and loadings agree with finite differences on a mesh', () => {
  const feeder = readFeeder(
    matpowerFile(
      [
        [2, 1, 0.3],
        [3, 2, 0.5],
        [4, 1, 0],
      ],
      [
        [1, 2, 0.05, 0.1, 5],
        [2, 3, 0.1, 0.1, 5],
        [3, 4, 0.1, 0.05, 5],
        [4, 1, 0.2, 0.1, 5],
        [2, 4, 0.1, 0.3, 5],
      ],
    ),
  );
  feeder.branches[1].rating.isCurrent = true;
  const constraints = constraintsOf({ feeder, loadScale: [1], buses: [3, 4] });
  const [here, there] = [0, 1e-6].map((more) => constraints.check(0, [1 + more, -2]));
  for (let limit = 2; limit < here.breaches.length; limit++)
    assertClose(
      constraints.slopes(here, limit)[0],
      (there.breaches[limit] - here.breaches[limit]) / 1e-6,
      1e-7,
      `the slope of limit ${limit}`,
    );
});

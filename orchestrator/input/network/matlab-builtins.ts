// The constants, functions and operators that a MATPOWER case may use.

import { realPower, times, wholePower } from '../../../agents/common/numbers.js';

const count = (from: number, to: number): number[] => times(to - from + 1, (k) => from + k);

/** What MATPOWER's index functions return, in order, and under which names `define_constants` sets it. */
export const INDICES = new Map<string, [names: string, values: number[]]>([
  [
    'idx_bus',
    [
      'PQ PV REF NONE BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN',
      [...count(1, 4), ...count(1, 17)],
    ],
  ],
  [
    'idx_brch',
    [
      'F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS',
      [...count(1, 11), ...count(14, 19), 12, 13, 20, 21],
    ],
  ],
  [
    'idx_gen',
    [
      'GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN',
      [...count(1, 10), ...count(22, 25), ...count(11, 21)],
    ],
  ],
]);

export const FUNCTIONS = new Map<string, (x: number) => number>([
  ['sqrt', Math.sqrt],
  ['abs', Math.abs],
  ['sin', Math.sin],
  ['cos', Math.cos],
  ['tan', (x) => Math.sin(x) / Math.cos(x)],
  ['acos', Math.acos],
  ['atan', Math.atan],
]);

export const OPERATIONS: Record<string, (a: number, b: number) => number> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '^': (a, b) => (Number.isInteger(b) && Math.abs(b) <= 64 ? wholePower(a, b) : realPower(a, b)),
};

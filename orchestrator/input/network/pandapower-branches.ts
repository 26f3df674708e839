import { square } from '../../../agents/common/numbers.js';
import type { Branch } from '../../../agents/dso/network/feeder.js';
import { InputError } from '../../../protocol/errors.js';
import { RADIANS_PER_DEGREE } from './assemble.js';
import type { FlowOptions } from './pandapower-options.js';
import { type NetElement, notModelled } from './pandapower-tables.js';

type Complex = [number, number];
export type Section = Omit<Branch, 'from' | 'to'>;

const ROOT_3 = Math.sqrt(3);

const multiply = ([a, b]: Complex, [c, d]: Complex): Complex => [a * c - b * d, a * d + b * c];
const divide = (a: Complex, [c, d]: Complex): Complex =>
  multiply(a, [c / (c * c + d * d), -d / (c * c + d * d)]);

function currentRating(from: number, to: number): Section['rating'] {
  return from > 0 && to > 0 ? { mva: [from, to], isCurrent: true } : undefined;
}

export function lineSection(
  { number }: NetElement,
  kilovolts: number,
  baseMva: number,
  hertz: number,
): Section {
  const [ohms, parallel, length] = [square(kilovolts) / baseMva, number('parallel', 1), number('length_km')];
  const [series, shunted] = [length / parallel / ohms, (length * parallel * ohms) / 2];
  const shunt: Complex = [
    number('g_us_per_km', 0) * 1e-6 * shunted,
    2 * Math.PI * hertz * number('c_nf_per_km', 0) * 1e-9 * shunted,
  ];
  const mva = ROOT_3 * kilovolts * number('max_i_ka', 0) * number('df', 1) * parallel;
  return {
    impedance: [number('r_ohm_per_km') * series, number('x_ohm_per_km') * series],
    shunts: [shunt, shunt],
    ratio: 1,
    shift: 0,
    rating: currentRating(mva, mva),
  };
}

export function switchSection(
  { number }: NetElement,
  kilovolts: number,
  baseMva: number,
  { switch_rx_ratio: rxRatio }: FlowOptions,
): Section {
  const reactance = (number('z_ohm') * baseMva) / square(kilovolts) / Math.sqrt(1 + square(rxRatio));
  const none: Complex = [0, 0];
  const mva = ROOT_3 * kilovolts * number('in_ka', 0);
  return {
    impedance: [rxRatio * reactance, reactance],
    shunts: [none, none],
    ratio: 1,
    shift: 0,
    rating: currentRating(mva, mva),
  };
}

/** What the tap makes of each winding's voltage, and the angle that it adds. */
function tapOf({ label, cells, number }: NetElement): { factors: number[]; shift: number } {
  // pandapower ignores a tap that lacks its side, its position or its neutral position.
  const stepsOf = (tap: string): number =>
    ['hv', 'lv'].includes(String(cells[`${tap}_side`]))
      ? number(`${tap}_pos`, NaN) - number(`${tap}_neutral`, NaN) || 0
      : 0;
  // In pandapower 3, a tap changer without a type does nothing.
  const type =
    'tap_changer_type' in cells ? cells.tap_changer_type : cells.tap_phase_shifter ? 'Ideal' : 'Ratio';
  if (cells.tap_dependency_table || cells.tap_dependent_impedance)
    throw notModelled(`the impedance of ${label} depends on its tap`);
  if (stepsOf('tap2') !== 0) throw notModelled(`${label} has a second tap changer`);
  if (
    type === 'Ideal' &&
    cells.tap_side &&
    typeof cells.tap_pos === 'number' &&
    typeof cells.tap_neutral !== 'number'
  )
    throw new InputError(`${label} shifts the phase, but has no tap_neutral. Give it one`);
  const steps = type ? stepsOf('tap') : 0;
  const [isHigh, share, angle] = [
    cells.tap_side === 'hv',
    (steps * number('tap_step_percent', 0)) / 100,
    number('tap_step_degree', 0) * RADIANS_PER_DEGREE,
  ];
  if (steps === 0) return { factors: [1, 1], shift: 0 };
  if (type === 'Ideal' && share === 0) return { factors: [1, 1], shift: (isHigh ? steps : -steps) * angle };
  if (type !== 'Ratio') throw notModelled(`${label} has a tap changer of the type ${String(type)}`);
  const [along, across] = [1 + share * Math.cos(angle), share * Math.sin(angle)];
  const factor = Math.sqrt(square(along) + square(across));
  return {
    factors: isHigh ? [factor, 1] : [1, factor],
    shift: (isHigh ? 1 : -1) * Math.atan(across / along),
  };
}

/** pandapower's T model, as the π section that equals it. */
export function transformerSection(
  trafo: NetElement,
  [highBus, lowBus]: number[],
  baseMva: number,
  options: FlowOptions,
): Section {
  const { label, number } = trafo;
  if (['resistance', 'reactance'].some((part) => number(`leakage_${part}_ratio_hv`, 0.5) !== 0.5))
    throw notModelled(`${label} has unequal leakage on its two sides`);
  const { factors, shift } = tapOf(trafo);
  const [high, low, mva, parallel] = [
    number('vn_hv_kv'),
    number('vn_lv_kv'),
    number('sn_mva'),
    number('parallel', 1),
  ];
  const scale = (square((low * factors[1]) / lowBus) * baseMva) / parallel;
  const [total, resistance] = [number('vk_percent'), number('vkr_percent')].map(
    (percent) => ((percent / 100) * scale) / mva,
  );
  if (Math.abs(resistance) > Math.abs(total))
    throw new InputError(`vkr_percent of ${label} is above its vk_percent`);
  const impedance: Complex = [resistance, Math.sign(total) * Math.sqrt(square(total) - square(resistance))];
  const [iron, idle] = [number('pfe_kw', 0) / 1000, (number('i0_percent', 0) / 100) * mva];
  const magnetizing: Complex = [iron / scale, -Math.sqrt(Math.max(0, square(idle) - square(iron))) / scale];
  const product = multiply(impedance, magnetizing);
  const correction: Complex = [1 + product[0] / 4, product[1] / 4];
  const shunt = divide(magnetizing, multiply([2, 0], correction));
  const rated = mva * number('df', 1) * parallel;
  return {
    impedance: multiply(impedance, correction),
    shunts: [shunt, shunt],
    ratio: (high * factors[0]) / (low * factors[1]) / (highBus / lowBus),
    shift: (options.calculate_voltage_angles ? number('shift_degree', 0) * RADIANS_PER_DEGREE : 0) + shift,
    rating:
      options.trafo_loading === 'power'
        ? { mva: [rated, rated], isCurrent: false }
        : currentRating((rated * highBus) / high, (rated * lowBus) / low),
  };
}

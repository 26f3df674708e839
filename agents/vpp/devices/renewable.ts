import { addColumn } from '../../solver/program/program.js';
import type { Horizon, Injection } from './device.js';

/** The tie rule: at equal cost, use renewables rather than curtail them, and curtail wind before solar. */
const PREFERENCE = { wind: 1, solar: 2 };

/** `0 ≤ output ≤ forecast`, free of cost. */
export function addRenewable(
  { program }: Horizon,
  kind: keyof typeof PREFERENCE,
  forecast: readonly number[],
): Injection {
  return forecast.map((upper) => [[addColumn(program, { upper, preference: PREFERENCE[kind] }), 1]]);
}

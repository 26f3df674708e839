import { addColumn } from '../../solver/program/program.js';
import type { Interruptible } from '../spec.js';
import type { Horizon, Injection } from './device.js';

/** `0 ≤ interrupted ≤ share·load`, at `price`. */
export function addInterruptible(
  { program, dt }: Horizon,
  { share, price }: Interruptible,
  load: readonly number[],
): Injection {
  return load.map((demand) => [[addColumn(program, { upper: share * demand, cost: price * dt }), 1]]);
}

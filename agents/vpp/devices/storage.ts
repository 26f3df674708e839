import { times } from '../../common/numbers.js';
import { addColumn, addRow, type Term } from '../../solver/program.js';
import type { Storage } from '../spec.js';
import type { Horizon, Injection } from './device.js';

/** `|P| ≤ maxPower`; the state of charge stays in its band and ends where it began. Positive `P` discharges. */
export function addStorage({ program, steps, dt }: Horizon, storage: Storage): Injection {
  const { capacity, minSoc, maxSoc, initialSoc, quadraticCost } = storage;
  const maxPower = Math.min(storage.maxPower, ((maxSoc - minSoc) * capacity) / dt);
  let previous: number | undefined;
  return times(steps, (t) => {
    const power = addColumn(program, { lower: -maxPower, upper: maxPower, quadratic: quadraticCost * dt });
    // Energy counts from the initial charge, and no further than the day's remaining steps can undo.
    const reach = maxPower * dt * Math.min(t + 1, steps - 1 - t);
    const energy = addColumn(program, {
      lower: Math.max((minSoc - initialSoc) * capacity, -reach),
      upper: Math.min((maxSoc - initialSoc) * capacity, reach),
    });
    const carried: Term[] = previous === undefined ? [] : [[previous, -1]];
    addRow(program, 0, [[energy, 1], [power, dt], ...carried], 0);
    previous = energy;
    return [[power, 1]];
  });
}

/** The state of charge at the end of each step. */
export function stateOfCharge(storage: Storage, power: readonly number[], dt: number): number[] {
  let soc = storage.initialSoc;
  return power.map((discharge) => (soc -= (discharge * dt) / storage.capacity));
}

import { times } from '../../common/numbers.js';
import { addColumn, addRow } from '../../solver/program/program.js';
import type { Turbine } from '../spec.js';
import type { Horizon, Injection } from './device.js';

/** `0 ≤ P ≤ maxPower` and `|P[t] − P[t−1]| ≤ ramp·dt`, at `quadraticCost·P² + linearCost·P`. */
export function addTurbine({ program, steps, dt }: Horizon, turbine: Turbine): Injection {
  const { maxPower, ramp = Infinity, quadraticCost, linearCost } = turbine;
  const power = times(steps, () =>
    addColumn(program, { upper: maxPower, cost: linearCost * dt, quadratic: quadraticCost * dt }),
  );
  if (ramp * dt < maxPower) {
    for (let t = 1; t < steps; t++)
      addRow(
        program,
        -ramp * dt,
        [
          [power[t], 1],
          [power[t - 1], -1],
        ],
        ramp * dt,
      );
  }
  return power.map((column) => [[column, 1]]);
}

import { certifyForm } from '../convex/certificate.js';
import { advance, startInside } from '../convex/interior-point.js';
import { normalEquations } from '../convex/normal-equations.js';
import { toStandardForm } from '../convex/standard-form.js';
import type { Program } from '../program/program.js';
import type { Incumbent } from './incumbent.js';
import type { BoundedPoint } from './relaxation.js';

const MAX_ITERATIONS = 30;
/** The share of the allowed gap by which the bound may fall short of the relaxation's optimum. */
const SHORTFALL = 0.1;
const MAX_VIOLATION = 1e-4;

/**
 * Nearly solves a scaled program without integrality by the interior point method, which needs neither HiGHS nor
 * tangents. The certificate proves the bound. Gives nothing if the method does not suit the program, or fails.
 */
export function relaxInside(program: Program, { allowance }: Incumbent): BoundedPoint | undefined {
  const form = toStandardForm(program);
  const equations = normalEquations(form);
  if (!equations) return undefined;
  const { lower, cost, quadratic, order } = form;
  const iterate = startInside(form);
  const x = new Float64Array(lower.length);
  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    const shortfall = 2 * x.length * advance(form, equations, iterate);
    let objective = 0;
    for (let j = 0; j < x.length; j++) {
      x[j] = lower[j] + iterate.rise[j];
      objective += (cost[j] + quadratic[j] * x[j]) * x[j];
    }
    if (!(shortfall <= SHORTFALL * allowance(objective))) continue;
    const { bound, violation } = certifyForm(form, x, iterate.y);
    if (!(violation <= MAX_VIOLATION && Number.isFinite(bound))) continue;
    const rowDuals = new Float64Array(order.length);
    order.forEach((row, i) => (rowDuals[row] = iterate.y[i]));
    return { values: x.subarray(0, form.ownColumns), bound, rowDuals };
  }
  return undefined;
}

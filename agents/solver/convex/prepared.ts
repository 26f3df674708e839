import { pack } from '../program/packed.js';
import type { Program, Term } from '../program/program.js';
import { scaleCosts, scaleProgram } from '../program/scaling.js';
import { type ProvenSolution, solveDirectly } from './convex.js';
import { type StandardForm, toStandardForm } from './standard-form.js';

/**
 * Lets `reprice` change the columns' costs, and gives the bits that `solveConvex` would, with the value of each sum.
 * It gives nothing where that would need HiGHS, or a second solve.
 */
export type PreparedProgram = (
  reprice: (cost: Float64Array, quadratic: Float64Array) => void,
) => (ProvenSolution & { sums: number[] }) | undefined;

/** A standard form, with what it takes to scale new costs and to add up the sums. */
type Kept = Omit<StandardForm, 'ownColumns' | 'hasBacklog'> &
  Record<'units' | 'fixedValues' | 'originalCost' | 'originalQuadratic' | 'sumWeights', Float64Array> &
  Record<'dominant' | 'sumEnds' | 'sumColumns', Int32Array>;

function packProgram(
  original: Program,
  sums: readonly (readonly Term[])[],
): Pick<StandardForm, 'ownColumns' | 'hasBacklog'> & { unpack(): Kept } {
  const { program, layout } = scaleProgram(original);
  const { ownColumns, hasBacklog, ...form } = toStandardForm(program);
  const terms: Term[] = [];
  const sumEnds = new Int32Array(sums.map((sum) => terms.push(...sum)));
  const unpack = pack({
    ...form,
    units: new Float64Array(layout.units),
    fixedValues: new Float64Array(layout.fixedValues),
    dominant: new Int32Array(layout.dominant),
    originalCost: new Float64Array(original.columns.map((column) => column.cost)),
    originalQuadratic: new Float64Array(original.columns.map((column) => column.quadratic)),
    sumEnds,
    sumColumns: new Int32Array(terms.map((term) => term[0])),
    sumWeights: new Float64Array(terms.map((term) => term[1])),
  });
  return { ownColumns, hasBacklog, unpack };
}

/** Does once what a program without integers needs whatever its costs. It keeps none of the program's objects. */
export function prepareConvex(original: Program, sums: readonly (readonly Term[])[]): PreparedProgram {
  const { ownColumns, hasBacklog, unpack } = packProgram(original, sums);
  return (reprice) => {
    const data = unpack();
    const { originalCost, originalQuadratic, sumEnds, sumColumns, sumWeights } = data;
    reprice(originalCost, originalQuadratic);
    const { gap, restore } = scaleCosts(data, originalCost, originalQuadratic, (k, cost, quadratic) => {
      data.cost[k] = cost;
      data.quadratic[k] = quadratic;
    });
    const { optimum } = solveDirectly(Object.assign(data, { ownColumns, hasBacklog }), gap);
    if (!optimum) return undefined;
    const solution = restore(optimum);
    if (solution.prohibitive) return undefined;
    const totals: number[] = [];
    for (let s = 0, k = 0; s < sumEnds.length; s++) {
      let total = 0;
      for (; k < sumEnds[s]; k++) total += sumWeights[k] * solution.values[sumColumns[k]];
      totals.push(total);
    }
    return Object.assign(solution, { sums: totals });
  };
}

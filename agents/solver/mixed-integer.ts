import { type ProvenSolution, solveConvex } from './convex.js';
import { INTEGER_GAP } from './gaps.js';
import { appendRows, hasFeasiblePoint, isInfeasible, type Model, STATUS, withModel } from './highs.js';
import { fixColumn, InfeasibleError, type Program, type Solution, SolverError } from './program.js';
import { scaleProgram } from './scaling.js';
import { withTangents } from './tangents.js';

const MAX_MASTERS = 12;
const MAX_NODES = 2000;
const MAX_SEEDING_PASSES = 12;

const MASTER_OPTIONS = {
  presolve: 'off',
  mip_allow_restart: false,
  mip_detect_symmetry: false,
  mip_heuristic_run_feasibility_jump: false,
  mip_heuristic_run_rins: false,
  mip_heuristic_run_rens: false,
  mip_heuristic_run_root_reduced_cost: false,
  mip_max_nodes: MAX_NODES,
  mip_rel_gap: 0,
  mip_feasibility_tolerance: 1e-8,
};

function run(model: Model): void {
  if (isInfeasible(model.run().modelStatus)) throw new InfeasibleError('no point meets all constraints');
}

/** Outer approximation: a MILP with tangent cuts bounds from below, the QP with its integers fixed from above. */
export function solveMixedInteger(original: Program): ProvenSolution {
  const { program, gap, restore } = scaleProgram(original);
  const { linear, cutsAt } = withTangents(program);
  const integers = program.columns.flatMap((column, j) => (column.integer ? [j] : []));
  const squares = Math.max(1, linear.columns.length - program.columns.length);
  const relaxed = { ...linear, columns: linear.columns.map((column) => ({ ...column, integer: false })) };
  const allowance = (objective: number): number => INTEGER_GAP / gap({ objective, bound: objective - 1 });

  return withModel(relaxed, MASTER_OPTIONS, (model) => {
    let bound = -Infinity;
    for (let pass = 0; pass < MAX_SEEDING_PASSES; pass++) {
      run(model);
      bound = model.getObjectiveValue();
      const cuts = cutsAt(model.getSolution().colValue, allowance(bound) / squares / 4);
      if (cuts.length === 0) break;
      appendRows(model, cuts);
    }
    model.changeColsIntegrality({ kind: 'set', indices: integers }, new Int32Array(integers.length).fill(1));
    let best: Solution | undefined;
    for (let master = 0; master < MAX_MASTERS; master++) {
      model.options.set('mip_abs_gap', allowance(bound) * 0.6);
      run(model);
      if (!hasFeasiblePoint(model)) break;
      bound = Math.max(bound, Number(model.info.get('mip_dual_bound')));
      const point = model.getSolution().colValue;
      const candidate = solveConvex({
        ...program,
        columns: program.columns.map((column, j) =>
          column.integer ? fixColumn(column, Math.round(point[j])) : column,
        ),
      });
      if (!best || candidate.objective < best.objective) best = candidate;
      if (gap({ ...best, bound }) <= INTEGER_GAP || model.getModelStatus() !== STATUS.optimal) break;
      const tolerance = allowance(bound) / squares / 100;
      appendRows(model, [...cutsAt(candidate.values, tolerance), ...cutsAt(point, tolerance)]);
    }
    if (!best) throw new SolverError(`no schedule was found within ${MAX_NODES} branch-and-bound nodes`);
    return restore({ ...best, bound });
  });
}

export function solve(program: Program): ProvenSolution {
  const hasChoice = program.columns.some((column) => column.integer && column.lower < column.upper);
  return hasChoice ? solveMixedInteger(program) : solveConvex(program);
}

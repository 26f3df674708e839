import { hasFeasiblePoint, isInfeasible, STATUS } from '../program/highs.js';
import type { Program } from '../program/program.js';
import type { Incumbent } from './incumbent.js';
import { type Relaxation, TANGENT_SHARE } from './relaxation.js';

const MAX_MASTERS = 12;
const MAX_NODES = 2000;
export const MAX_NODES_TO_FIRST_POINT = 50_000;

function heuristics(areOn: boolean): Record<string, boolean> {
  return {
    mip_heuristic_run_feasibility_jump: areOn,
    mip_heuristic_run_rins: areOn,
    mip_heuristic_run_rens: areOn,
    mip_heuristic_run_root_reduced_cost: areOn,
  };
}

const MASTER_OPTIONS = {
  ...heuristics(false),
  mip_allow_restart: false,
  mip_detect_symmetry: false,
  mip_max_nodes: MAX_NODES,
  mip_rel_gap: 0,
  mip_feasibility_tolerance: 1e-8,
};
const LAST_RESORT = {
  ...heuristics(true),
  presolve: 'on',
  mip_detect_symmetry: true,
  mip_max_nodes: MAX_NODES_TO_FIRST_POINT,
  mip_max_improving_sols: 1,
};

/**
 * Outer approximation: HiGHS's MILP on the tangents bounds from below, the QP with its integers fixed from above.
 * Returns a bound no lower than the `known` one, and infinity if no point is feasible.
 */
export function solveMasters(
  program: Program,
  relaxation: Relaxation,
  incumbent: Incumbent,
  known: number,
): number {
  const { model } = relaxation;
  const integers = program.columns.flatMap((column, j) => (column.integer ? [j] : []));
  model.changeColsIntegrality({ kind: 'set', indices: integers }, new Int32Array(integers.length).fill(1));
  model.options.set(MASTER_OPTIONS);
  let bound = known;
  for (let master = 0; master < MAX_MASTERS && bound < incumbent.cutoff; master++) {
    const allowance = incumbent.allowance(Number.isFinite(bound) ? bound : 0);
    model.options.set('mip_abs_gap', 0.6 * allowance);
    let { modelStatus } = model.run();
    if (!incumbent.best && !isInfeasible(modelStatus) && !hasFeasiblePoint(model)) {
      model.options.set(LAST_RESORT);
      ({ modelStatus } = model.run());
    }
    if (isInfeasible(modelStatus) && !incumbent.best) return Infinity;
    if (!hasFeasiblePoint(model)) break;
    bound = Math.max(bound, Number(model.info.get('mip_dual_bound')));
    const point = relaxation.read(model.getSolution().colValue);
    const candidate = incumbent.offer(point);
    if (modelStatus !== STATUS.optimal || !candidate) break;
    for (const values of [candidate.values, point])
      relaxation.refine(values, (TANGENT_SHARE * allowance) / 10);
  }
  return bound;
}

import type { ProvenSolution } from '../convex/convex.js';
import { InfeasibleError, type Program, SolverError } from '../program/program.js';
import { scaleProgram } from '../program/scaling.js';
import { type HintedProgram, scalePacking, scaleStore } from './hints.js';
import { createIncumbent } from './incumbent.js';
import { relaxInside } from './interior.js';
import { MAX_NODES_TO_FIRST_POINT, solveMasters } from './masters.js';
import { searchPatterns } from './patterns.js';
import { type Relaxation, withRelaxation } from './relaxation.js';
import { roundStore, searchStore } from './store/search.js';
import { findSite } from './site/site.js';
import { searchSite } from './site/search.js';
import { searchTree } from './tree.js';

const MAX_TREE_NODES = 60;
/** On a larger packing problem alone, HiGHS's MILP takes seconds and improves neither bound nor schedule. */
const MAX_PACKING_BINARIES = 200;

function isLargePacking({ columns, packingBinaries = 0 }: Program): boolean {
  return (
    packingBinaries > MAX_PACKING_BINARIES &&
    packingBinaries === columns.filter((column) => column.integer).length
  );
}

/** Tries ever dearer ways to raise the bound and to find solutions, until the two meet within the gap. */
export function solveMixedInteger(original: HintedProgram): ProvenSolution {
  const scaled = scaleProgram(original);
  const { program, positions } = scaled;
  const incumbent = createIncumbent(scaled, original.rounding);
  const store = scaleStore(original, positions);

  // Most programs that can be rounded are settled by this, with no linear program at all.
  const glance = (): number => {
    const point = original.rounding && relaxInside(program, incumbent);
    if (point && store) return roundStore(program, store, point, incumbent);
    if (point) incumbent.round(point);
    return point?.bound ?? -Infinity;
  };
  const search = (relaxation: Relaxation, known: number): number => {
    let proven = searchTree(program, relaxation, incumbent, known, 1);
    const isOpen = (): boolean => proven < incumbent.cutoff;
    if (isOpen() && store) proven = Math.max(proven, searchStore(program, store, relaxation, incumbent));
    const packing = isOpen() && scalePacking(original, positions);
    if (packing) proven = Math.max(proven, searchPatterns(program, packing, incumbent));
    if (isOpen()) proven = searchTree(program, relaxation, incumbent, proven, MAX_TREE_NODES);
    if (!isOpen() || (incumbent.best && isLargePacking(original))) return proven;
    return solveMasters(program, relaxation, incumbent, proven);
  };

  let bound = glance();
  const site = bound < incumbent.cutoff && store ? findSite(original, scaled, store) : undefined;
  if (site) bound = searchSite(site, incumbent, bound);
  // With a binary per task and step, the general stages are slow and start from a far weaker bound.
  const isFinished = site && incumbent.best && !site.tasks.picksOne;
  if (bound < incumbent.cutoff && !isFinished)
    bound = withRelaxation(program, (relaxation) => search(relaxation, bound));
  if (incumbent.best) {
    const solution = scaled.restore({ ...incumbent.best, bound });
    return { ...solution, bound: Math.min(solution.bound, solution.objective) };
  }
  if (bound === Infinity) throw new InfeasibleError('no point meets all constraints');
  throw new SolverError(`no schedule was found within ${MAX_NODES_TO_FIRST_POINT} branch-and-bound nodes`);
}

import type { ProvenSolution } from '../convex/convex.js';
import { InfeasibleError, type Patterns, type Program, SolverError } from '../program/program.js';
import { scaleProgram } from '../program/scaling.js';
import { createIncumbent } from './incumbent.js';
import { MAX_NODES_TO_FIRST_POINT, solveMasters } from './masters.js';
import { lacksPatterns, searchPatterns } from './patterns.js';
import { withRelaxation } from './relaxation.js';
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

/** The patterns in the scaled program's columns, with −1 for a binary that is fixed at 0. */
function scalePatterns({ patterns }: Program, positions: readonly number[]): Patterns | undefined {
  return patterns && { ...patterns, blocks: patterns.blocks.map((block) => block.map((j) => positions[j])) };
}

/** Tries ever dearer ways to raise the bound and to find solutions, until the two meet within the gap. */
export function solveMixedInteger(original: Program): ProvenSolution {
  const scaled = scaleProgram(original);
  const { program } = scaled;
  const patterns = scalePatterns(original, scaled.positions);
  const incumbent = createIncumbent(scaled, original.rounding);
  const bound = withRelaxation(program, (relaxation) => {
    let proven = searchTree(program, relaxation, incumbent, -Infinity, 1);
    const isOpen = (): boolean => proven < incumbent.cutoff;
    if (isOpen() && patterns) {
      proven = Math.max(proven, searchPatterns(program, patterns, incumbent));
      if (!incumbent.best && lacksPatterns(program, patterns, incumbent)) return Infinity;
    }
    if (isOpen()) proven = searchTree(program, relaxation, incumbent, proven, MAX_TREE_NODES);
    if (!isOpen() || (incumbent.best && isLargePacking(original))) return proven;
    return solveMasters(program, relaxation, incumbent, proven);
  });
  const { best } = incumbent;
  if (best) return scaled.restore({ ...best, bound: Math.min(bound, best.objective) });
  if (bound === Infinity) throw new InfeasibleError('no point meets all constraints');
  throw new SolverError(`no schedule was found within ${MAX_NODES_TO_FIRST_POINT} branch-and-bound nodes`);
}

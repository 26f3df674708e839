import { type Bounds, changeBounds } from '../program/highs.js';
import type { Program } from '../program/program.js';
import { brancherFor, type Restriction } from './branching.js';
import type { Incumbent } from './incumbent.js';
import { MAX_REFINEMENTS, type Relaxation, type RelaxedPoint, TANGENT_SHARE } from './relaxation.js';

const NODES_PER_ROUNDING = 4;

/** What the search needs of an incumbent. */
export type Judge = Pick<Incumbent, 'cutoff' | 'allowance' | 'offer'> & Partial<Incumbent>;

interface Node {
  bound: number;
  restrictions: Restriction[];
}

/**
 * A short branch and bound on the warm relaxation, which spares most programs the set-up of HiGHS's own. Returns
 * a bound no lower than the `known` one, and leaves the relaxation with the program's bounds.
 */
export function searchTree(
  program: Program,
  relaxation: Relaxation,
  incumbent: Judge,
  known: number,
  maxNodes: number,
): number {
  let branch: ReturnType<typeof brancherFor> | undefined;
  let applied: Restriction[] = [];
  const restrict = (restrictions: Restriction[]): void => {
    const shared = applied.every((restriction, k) => restriction === restrictions[k]) ? applied.length : 0;
    const changes = new Map<number, Bounds>();
    for (const { columns } of [...applied.slice(shared), ...restrictions.slice(shared)]) {
      for (const column of columns) {
        changes.set(column, {
          column,
          lower: program.columns[column].lower,
          upper: program.columns[column].upper,
        });
      }
    }
    for (const { columns, lower, upper } of restrictions) {
      for (const column of columns) {
        const change = changes.get(column);
        if (!change) continue;
        change.lower = Math.max(change.lower, lower);
        change.upper = Math.min(change.upper, upper);
      }
    }
    changeBounds(relaxation.model, [...changes.values()]);
    applied = restrictions;
  };

  const solveNode = (node: Node, share: number): RelaxedPoint | undefined => {
    restrict(node.restrictions);
    for (let pass = 0; ; pass++) {
      const point = relaxation.solve();
      if (point === 'infeasible') node.bound = Infinity;
      if (typeof point === 'string') return undefined;
      node.bound = Math.max(node.bound, point.bound);
      if (node.bound >= incumbent.cutoff || pass === MAX_REFINEMENTS) return point;
      if (!relaxation.refine(point.values, share * incumbent.allowance(point.bound))) return point;
    }
  };

  // A look at the root alone makes do with coarser tangents: a search that follows refines them.
  const rootShare = maxNodes === 1 ? 4 * TANGENT_SHARE : TANGENT_SHARE;
  const open: Node[] = [];
  let closedBound = Infinity;
  let next: Node | undefined = { bound: known, restrictions: [] };
  for (let count = 0; count < maxNodes; count++) {
    const node: Node | undefined = next ?? open.sort((a, b) => b.bound - a.bound).pop();
    next = undefined;
    if (!node) break;
    const point =
      node.bound < incumbent.cutoff
        ? solveNode(node, count === 0 ? rootShare : 2 * TANGENT_SHARE)
        : undefined;
    let branches: Restriction[] | undefined;
    if (point && node.bound < incumbent.cutoff) {
      if (count % NODES_PER_ROUNDING === 0) incumbent.round?.(point);
      if (node.bound < incumbent.cutoff) {
        branches = (branch ??= brancherFor(program))(point.values);
        if (!branches) incumbent.offer(point.values);
      }
    }
    if (!branches) {
      closedBound = Math.min(closedBound, node.bound);
      continue;
    }
    const [near, far]: Node[] = branches.map((added) => ({
      bound: node.bound,
      restrictions: [...node.restrictions, added],
    }));
    open.push(far);
    next = near;
  }
  restrict([]);
  return Math.min(closedBound, next?.bound ?? Infinity, ...open.map((node) => node.bound));
}

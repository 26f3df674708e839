import { sum } from '../../../common/numbers.js';
import { coefficient } from '../../program/program.js';
import type { PatternSearch } from '../hints.js';
import type { Draws } from '../store/bound.js';
import { clip, type Curve, flat, type Knot } from '../store/curve.js';
import type { Site } from './site.js';

/** A hull ends in sides of this slope, in scaled costs. Any slope gives a valid bound, and a high one a tight bound. */
const STEEPEST = 1e3;
/** Corners that stand out by no more than this are skipped, and the hull is lowered by as much. */
const FLATNESS = 1e-8;

type Corner = Pick<Knot, 'x' | 'cost'>;

function cheapestOne(costs: readonly number[]): number[] | undefined {
  const least = costs.reduce((best, cost, k) => (cost < costs[best] ? k : best), 0);
  return costs[least] < Infinity ? [least] : undefined;
}

/** The highest convex curve under the costs of all allowed patterns, over the sum of their `weights`. */
function hullOf(
  cheapest: PatternSearch['cheapest'],
  costs: readonly number[],
  weights: readonly number[],
): Curve | undefined {
  const touching = (slope: number): Corner | undefined => {
    const members = cheapest(costs.map((cost, k) => cost - slope * weights[k]));
    return members && { x: sum(members.map((k) => weights[k])), cost: sum(members.map((k) => costs[k])) };
  };
  const [first, last] = [touching(-STEEPEST), touching(STEEPEST)];
  if (!first || !last) return undefined;
  const knots: Knot[] = [];
  const add = ({ x, cost }: Corner, slope: number): number =>
    knots.push({ x, slope, cost: cost - FLATNESS, part: 0 });
  const join = (from: Corner, to: Corner): void => {
    if (to.x - from.x <= FLATNESS / STEEPEST) return;
    const slope = (to.cost - from.cost) / (to.x - from.x);
    const corner = touching(slope);
    if (corner && corner.cost < from.cost + slope * (corner.x - from.x) - FLATNESS) {
      join(from, corner);
      join(corner, to);
    } else {
      add(from, slope);
      add(to, slope);
    }
  };
  // A scaled column spans less than this.
  const reach = 3;
  add({ x: first.x - reach, cost: first.cost + STEEPEST * reach }, -STEEPEST);
  add(first, -STEEPEST);
  join(first, last);
  add(last, STEEPEST);
  add({ x: last.x + reach, cost: last.cost + STEEPEST * reach }, STEEPEST);
  return knots;
}

/** Lets each step draw any mixture of its allowed patterns, at the prices of their tasks. */
export function mixedDraws({ scaled, steps, tasks, packing }: Site): Draws | undefined {
  const { columns, rows } = scaled.program;
  const cheapest = tasks.picksOne ? cheapestOne : packing?.cheapest;
  if (!cheapest) return undefined;
  const links = steps.map(({ power, block, link }) => {
    const own = coefficient(rows[link], power);
    const terms = new Map(rows[link].terms);
    return { base: rows[link].lower / own, weights: block.map((j) => -(terms.get(j) ?? 0) / own) };
  });
  const stepOf = new Map(steps.flatMap(({ block }, t) => block.map((j) => [j, t])));
  // The patterns keep a step's own limits, so those need no price.
  const limits = rows.flatMap(({ terms }, i) => {
    const t = stepOf.get(terms[0][0]);
    const isOwn = t !== undefined && terms.length > 1 && terms.every(([j]) => stepOf.get(j) === t);
    return isOwn && terms.length === steps[t].block.filter((j) => j >= 0).length ? [i] : [];
  });
  return {
    power: steps.map(({ power }) => power),
    rows: [...steps.map(({ link }) => link), ...limits],
    columns: [...stepOf.keys()],
    curves(prices) {
      // Steps in which the same tasks may run share their hull.
      const hulls = new Map<string, Curve | undefined>();
      const curves: Curve[] = [];
      for (const [t, { power, block }] of steps.entries()) {
        const { base, weights } = links[t];
        const costs = block.map((j) => (j < 0 ? Infinity : prices[j]));
        const key = [costs, weights].join();
        if (!hulls.has(key)) hulls.set(key, hullOf(cheapest, costs, weights));
        const hull = hulls.get(key)?.map((knot) => ({ ...knot, x: knot.x + base }));
        const curve = hull && clip(hull, columns[power].lower, columns[power].upper);
        if (!curve) return undefined;
        curves.push(curve);
      }
      return curves;
    },
  };
}

/** Holds each step to the power in `values`, as they are when the curves are asked for. */
export function fixedDraws({ steps }: Site, values: ArrayLike<number>): Draws {
  return {
    power: steps.map(({ power }) => power),
    rows: steps.map(({ link }) => link),
    columns: [],
    curves: () => steps.map(({ power }) => flat(values[power], values[power])),
  };
}

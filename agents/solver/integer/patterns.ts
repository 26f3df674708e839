import { changeBounds } from '../program/highs.js';
import type { Program } from '../program/program.js';
import type { Packing } from './hints.js';
import type { Incumbent } from './incumbent.js';
import { PENALTY, withMixtures } from './mixtures.js';
import { type PatternPrices, searchShortlists } from './shortlist.js';

const ROUNDINGS_AT_ROOT = 10;

/**
 * Returns the bound that mixtures of patterns prove, and the patterns' prices. It rounds the mixture, and dives for as
 * long as the incumbent has no schedule, or to the end if it `isThorough`.
 */
function generatePatterns(
  program: Program,
  packing: Packing,
  incumbent: Incumbent,
  isThorough: boolean = false,
): { bound: number; prices?: PatternPrices } {
  return withMixtures(program, packing, incumbent, ({ model, settled, converge, read }) => {
    let point = converge();
    const { bound: proven = -Infinity, prices } = point ?? {};
    for (let attempt = 0; point && proven < incumbent.cutoff; attempt++) {
      const { pieces } = point;
      const { used, values } = read(point);
      incumbent.round({ ...point, values });
      if (incumbent.best && attempt > 0 && !isThorough) break;
      if (attempt + 1 < ROUNDINGS_AT_ROOT) continue;
      const mixed = used.filter(({ column }) => pieces[column] < 1 - 1e-6);
      if (mixed.length === 0) incumbent.offer(values);
      const [heaviest] = mixed
        .filter(({ block }) => !settled.has(block))
        .sort((a, b) => pieces[b.column] - pieces[a.column]);
      if (!heaviest || point.bound >= (incumbent.best?.objective ?? Infinity)) break;
      settled.add(heaviest.block);
      changeBounds(model, [{ column: heaviest.column, lower: 1, upper: 1 }]);
      point = converge();
    }
    return { bound: proven, prices };
  });
}

/** Bounds by mixtures of patterns, and then searches those that the bound leaves in the running. */
export function searchPatterns(program: Program, packing: Packing, incumbent: Incumbent): number {
  const { bound, prices } = generatePatterns(program, packing, incumbent);
  if (!incumbent.best && lacksPatterns(program, packing, incumbent)) return Infinity;
  const proven = prices ? searchShortlists(program, packing, prices, incumbent, bound) : bound;
  // Where more patterns tie than a list can hold, a dive still finds those that fit together.
  if (incumbent.best && proven < incumbent.cutoff) generatePatterns(program, packing, incumbent, true);
  return proven;
}

/** Whether no mixture of patterns meets the rows: with all costs at zero, only the penalty can lift the bound. */
function lacksPatterns(program: Program, packing: Packing, incumbent: Incumbent): boolean {
  const columns = program.columns.map((column) => ({ ...column, cost: 0, quadratic: 0 }));
  return generatePatterns({ columns, rows: program.rows }, packing, incumbent).bound > PENALTY * 1e-5;
}

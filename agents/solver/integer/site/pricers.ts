import { changeBounds } from '../../program/highs.js';
import type { Program } from '../../program/program.js';
import type { Packing } from '../hints.js';
import type { Incumbent } from '../incumbent.js';
import { withMixtures } from '../mixtures.js';
import { type BoundedPoint, solveRefined, withRelaxation } from '../relaxation.js';
import { searchShortlists } from '../shortlist.js';
import type { Modes } from '../store/bound.js';
import { modeBounds } from '../store/search.js';
import type { Judge } from '../tree.js';
import type { Site } from './site.js';

export interface Priced extends BoundedPoint {
  modes: Modes;
}

export interface Branchable extends Priced {
  /** Branches on the tasks with these modes, and returns a bound for them that is no lower than the `known` one. */
  branch(judge: Judge, known: number): number;
}

/** Solves a relaxation with some of the store's modes fixed. Gives nothing if that fails or is infeasible. */
export type Pricer<PrimalDual extends Priced> = (modes: Modes) => PrimalDual | undefined;

/** The modes that are left open are relaxed, so that only tasks remain to branch on. */
function withModes({ scaled: { program }, steps }: Site, modes: Modes): Program {
  const columns = [...program.columns];
  for (const { column, lower, upper } of modeBounds(steps, modes))
    columns[column] = { ...columns[column], lower, upper, integer: false };
  return { columns, rows: program.rows };
}

/** Prices by the program's own relaxation. */
export function withPlainPricer(
  site: Site,
  { allowance }: Incumbent,
  use: (price: Pricer<Priced>) => void,
): void {
  withRelaxation(site.scaled.program, (relaxation) =>
    use((modes) => {
      changeBounds(relaxation.model, modeBounds(site.steps, modes));
      const point = solveRefined(relaxation, allowance);
      return point && { ...point, modes };
    }),
  );
}

/** Prices by mixtures of patterns. */
export function withMixturePricer(
  site: Site,
  packing: Packing,
  { best, allowance }: Incumbent,
  use: (price: Pricer<Branchable>) => void,
): void {
  // Prices serve other modes too, so they must be finished even where these modes have no chance.
  const patient = { best, allowance, cutoff: Infinity };
  withMixtures(site.scaled.program, packing, patient, ({ model, converge, read }) =>
    use((modes) => {
      changeBounds(model, modeBounds(site.steps, modes));
      const point = converge();
      if (!point) return undefined;
      const branch: Branchable['branch'] = (judge, known) =>
        searchShortlists(withModes(site, modes), packing, point.prices, judge, known, 1);
      return { ...point, values: read(point).values, modes, branch };
    }),
  );
}

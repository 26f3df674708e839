import type { Incumbent } from '../incumbent.js';
import type { Modes } from '../store/bound.js';
import { searchSpans } from '../store/spans.js';
import { branchOnModes, createModeChooser } from './modes.js';
import { type Priced, type Pricer, withMixturePricer, withPlainPricer } from './pricers.js';
import { createScheduler } from './schedules.js';
import type { Site } from './site.js';

const MAX_PRICINGS = 4;
const PATHS_PER_PRICING = 20;
const FINAL_ANNEALINGS = 8;
const EXCHANGES_PER_STEP = { first: 50, later: 400 };
/** What attempts take in turn. Heat is in multiples of the gap per step. */
const STIFFNESSES = [0.1, 0, 1];
const HEATS = [1, 10, 10, 1];

/**
 * Searches a store's modes and a data center's tasks together. Relaxing either leaves a gap that branching on the other
 * cannot close, so the bound comes from a dynamic program that keeps both. It is no lower than the `known` one.
 */
export function searchSite(site: Site, incumbent: Incumbent, known: number): number {
  const { steps, packing } = site;
  const chooser = createModeChooser(site);
  const scheduler = createScheduler(site, incumbent);
  const pathAt = searchSpans(site.scaled.program, chooser.pathAt, incumbent);
  let proven = known;
  let attempt = 0;
  let modes: Modes = steps.map(() => undefined);
  const isOpen = (): boolean => proven < incumbent.cutoff;

  const anneal = (point: Priced, values: ArrayLike<number> = point.values): void => {
    const gap = incumbent.best && Number.isFinite(proven) ? incumbent.best.objective - proven : 0;
    const heat = (HEATS[attempt % HEATS.length] * gap) / steps.length;
    const exchanges = EXCHANGES_PER_STEP[attempt === 0 ? 'first' : 'later'] * steps.length;
    const stiffness = STIFFNESSES[attempt % STIFFNESSES.length];
    scheduler.anneal({ ...point, values, stiffness }, { heat, exchanges, attempt: attempt++ });
  };

  /** Takes turns between prices and modes until the modes repeat, and gives the last prices. */
  const alternate = <PrimalDual extends Priced>(
    price: Pricer<PrimalDual>,
    turns: number,
  ): PrimalDual | undefined => {
    const tried = new Set<string>();
    let last: PrimalDual | undefined;
    while (isOpen() && tried.size < turns && !tried.has(modes.join())) {
      tried.add(modes.join());
      const point = price(modes);
      const path = point && pathAt(point.rowDuals, PATHS_PER_PRICING);
      if (!path) break;
      last = point;
      proven = Math.max(proven, path.bound);
      modes = chooser.neededModes(path, point);
      // A point that wastes energy is a poor guide.
      const isGuide =
        modes.every((mode) => mode === undefined) || point.modes.some((mode) => mode !== undefined);
      if (isOpen() && isGuide) anneal(point);
    }
    return last;
  };

  /** Starts from the relaxed point and from the best solution in turn. */
  const annealAgain = (point: Priced | undefined): void => {
    for (let k = 0; point && k < FINAL_ANNEALINGS && isOpen(); k++)
      anneal(point, k % 2 ? incumbent.best?.values : undefined);
  };

  // Before mixtures, the plain relaxation only has to give modes and a schedule to start from.
  withPlainPricer(site, incumbent, (price) =>
    packing ? alternate(price, 2) : annealAgain(alternate(price, MAX_PRICINGS)),
  );
  if (!packing || !isOpen()) return proven;
  withMixturePricer(site, packing, incumbent, (price) => {
    const point = alternate(price, MAX_PRICINGS);
    if (point && incumbent.best && isOpen())
      proven = branchOnModes(chooser, price, point, incumbent, scheduler, proven);
    annealAgain(point);
  });
  return proven;
}

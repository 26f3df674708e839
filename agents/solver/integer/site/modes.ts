import { wholePower } from '../../../common/numbers.js';
import type { Incumbent } from '../incumbent.js';
import { type Modes, type StoreBound, storeBound, type StorePath } from '../store/bound.js';
import type { Judge } from '../tree.js';
import { mixedDraws } from './draws.js';
import type { Branchable, Priced, Pricer } from './pricers.js';
import type { Scheduler } from './schedules.js';
import type { Site } from './site.js';

/** How many sets of modes may be searched, times the steps. */
const MODES_WORK = 768;
const NO_FLOW = 1e-7;

export interface ModeChooser {
  pathAt: StoreBound;
  /** The path's modes where a relaxation has wasted energy, or would. Fixing the others would only hinder the tasks. */
  neededModes(path: StorePath, point: Priced): Modes;
}

export function createModeChooser(site: Site): ModeChooser {
  const isNeeded = site.steps.map(() => false);
  return {
    pathAt: storeBound(site.scaled.program, site.steps, mixedDraws(site)),
    neededModes: (path, { values }) =>
      site.steps.map(({ charge, discharge }, t) => {
        isNeeded[t] ||= path.isTempting[t] || Math.min(values[charge], values[discharge]) > NO_FLOW;
        return isNeeded[t] ? path.modes[t] : undefined;
      }),
  };
}

/** The solutions that keep to the `forced` modes, and the most promising `modes` among them. */
interface Branch {
  forced: Modes;
  modes: Modes;
  bound: number;
}

/**
 * Branches on the tasks for the most promising modes in turn, from those of `first` on. The dynamic program bounds all
 * others. Returns a bound no lower than the `known` one.
 */
export function branchOnModes(
  { pathAt, neededModes }: ModeChooser,
  price: Pricer<Branchable>,
  first: Branchable,
  incumbent: Incumbent,
  scheduler: Scheduler,
  known: number,
): number {
  const open: Branch[] = [{ forced: [], modes: first.modes, bound: known }];
  const most = MODES_WORK / first.modes.length;
  let closed = Infinity;
  for (let count = 0; count < most && open[0]?.bound < incumbent.cutoff; count++) {
    const branch = open[0];
    const point = count === 0 ? first : price(branch.modes);
    if (!point) break;
    const judge: Judge = {
      get cutoff() {
        return incumbent.cutoff;
      },
      allowance: incumbent.allowance,
      offer: (values) => scheduler.offer(values, point.rowDuals),
    };
    const own = point.branch(judge, Math.max(branch.bound, point.bound));
    // Where the tasks alone leave a gap, other modes cannot close it.
    if (own < incumbent.cutoff || branch.bound >= incumbent.cutoff) break;
    closed = Math.min(closed, own);
    open.shift();

    // Any other modes differ from these for the first time in one step.
    const shared = branch.modes.map((_, t) => branch.forced[t]);
    branch.modes.forEach((mode, t) => {
      if (mode === undefined || shared[t] !== undefined) return;
      const forced = shared.with(t, !mode);
      const path = pathAt(point.rowDuals, forced);
      const bound = Math.max(branch.bound, path?.bound ?? -Infinity);
      if (path && bound < incumbent.cutoff) open.push({ forced, modes: neededModes(path, point), bound });
      else closed = Math.min(closed, bound);
      shared[t] = mode;
    });
    open.sort((a, b) => a.bound - b.bound);
    // Each step that is still in doubt doubles the work.
    if (count === 0 && wholePower(2, open.length) > most) break;
  }
  return Math.min(closed, ...open.map(({ bound }) => bound));
}

import { times } from '../../agents/common/numbers.js';
import { InputError } from '../../protocol/errors.js';
import { LIMITS } from '../../protocol/limits.js';
import { checkBoundable } from '../analysis/bound/bound.js';
import { labelOf, type Sweep, type SweepPoint } from '../analysis/sweep.js';
import { warningsFor } from '../input/scenario/feasibility.js';
import { inputsOf } from '../input/scenario/inputs.js';
import { listedValues } from '../input/scenario/values.js';
import type { Plan } from '../swarm/plan.js';
import { poolsFor } from '../swarm/pools.js';
import { splitIntoRoles } from '../swarm/roles.js';
import { loadPlan, type PlanOptions } from './plan.js';
import { checkCount, folderOf, withSeed } from './points.js';

export interface SweepGrid extends PlanOptions {
  /** For each path, its values as a list, or as text such as `1,2,5` or `0..1:0.25`. Every combination is played. */
  vary?: Record<string, readonly unknown[] | string>;
  /** How many seeds each combination is played with, counted up from the scenario's. */
  seeds?: number;
}

/** A sweep of which nothing is played yet, and how to load each point's game again. */
export interface CheckedSweep {
  sweep: Sweep;
  warnings: Set<string>;
  /** The files that any of its runs reads. */
  inputs: string[];
  planOf(point: SweepPoint): Promise<Plan>;
}

function combinationsOf({ vary = {}, set = {}, seeds = 1 }: SweepGrid): unknown[][] {
  const lists = Object.entries(vary).map(([path, values]) => {
    if (path === 'seed')
      throw new InputError('seed cannot be varied like a setting. Use --seeds, and --seed for the first');
    if (Object.hasOwn(set, path)) throw new InputError(`${path} is both set and varied. Leave one out`);
    const list = typeof values === 'string' ? listedValues(values) : values;
    if (list.length === 0) throw new InputError(`${path} is varied over no values`);
    return list;
  });
  checkCount('seeds', seeds);
  if (lists.length === 0 && seeds === 1) throw new InputError('a sweep needs --vary PATH=A,B,C or --seeds N');
  const runs = lists.reduce((product, { length }) => product * length, seeds);
  if (runs > LIMITS.points)
    throw new InputError(`this sweep has ${runs} runs, but may have at most ${LIMITS.points}. Split it`);
  return lists.reduce<unknown[][]>(
    (all, list) => all.flatMap((some) => list.map((value) => [...some, value])),
    [[]],
  );
}

function cellOf(value: unknown): string | number {
  if (typeof value === 'string')
    return /^-?(0|[1-9]\d*)(\.\d+)?(e[-+]?\d+)?$/i.test(value) ? Number(value) : value;
  return typeof value === 'number' ? value : JSON.stringify(value);
}

/** Refuses the whole sweep if any run of it would be refused. No point's game is kept, since a fleet can be large. */
export async function checkSweep(file: string, grid: SweepGrid): Promise<CheckedSweep> {
  const { from, to, detail, seeds = 1 } = grid;
  const paths = Object.keys(grid.vary ?? {});
  const loaders = new Map<string, { label: string; load(): Promise<Plan> }>();
  const [points, warnings] = [[] as SweepPoint[], new Set<string>()];
  const inputs = new Set<string>();
  let heading: Pick<Sweep, 'scenario' | 'currency'> | undefined;
  for (const combination of combinationsOf(grid)) {
    const set = { ...grid.set, ...Object.fromEntries(paths.map((path, k) => [path, combination[k]])) };
    const values = combination.map(cellOf);
    const label = labelOf(paths, { values });
    const load = (): Promise<Plan> => loadPlan(file, { ...grid, set });
    try {
      const plan = await load();
      const [first] = plan.days;
      const [guest] = splitIntoRoles({ ...plan, pools: poolsFor(plan, 1) }).seats;
      if (guest)
        throw new InputError(
          `a sweep cannot include the external VPP ${guest.id}, which would need a seat in every run`,
        );
      if (grid.bound) checkBoundable(first);
      heading ??= { scenario: first.name, currency: first.currency };
      if (first.currency !== heading.currency) throw new InputError('a sweep has one currency');
      for (const warning of warningsFor(plan.days)) warnings.add(warning);
      for (const input of inputsOf(plan.days)) inputs.add(input);
      for (const seed of times(seeds, (k) => first.seed + k)) {
        const folder = folderOf(withSeed(plan, seed));
        const same = loaders.get(folder);
        if (same) throw new InputError(`this is the same game as ${same.label}`);
        loaders.set(folder, { label, load });
        points.push({ values, seed, folder });
      }
    } catch (error) {
      throw error instanceof InputError && label ? new InputError(`at ${label}: ${error.message}`) : error;
    }
  }
  const { scenario = '', currency = '' } = heading ?? {};
  return {
    sweep: { version: 1, scenario, currency, period: from && `from ${from} to ${to}`, detail, paths, points },
    warnings,
    inputs: [...inputs],
    async planOf({ folder, seed }) {
      const plan = await loaders.get(folder)?.load();
      if (plan && folderOf(withSeed(plan, seed)) === folder) return withSeed(plan, seed);
      throw new InputError(`${file} or one of its tables has changed since the sweep began`);
    },
  };
}

// Which of the settings that a sweep tried cost a VPP least, capital included.
import { argMax, mean } from '../../agents/common/numbers.js';
import { DEVICES } from '../../agents/vpp/devices/list.js';
import { keysOf } from '../input/scenario/paths.js';
import { groupBySettings, type Played, type SeedGroup, type Sweep } from './sweep.js';
import { OUTCOMES, ownerOf, type VppCosts } from './sweep-vpps.js';

/** One combination of settings, with the VPP's means over the seeds. */
export type Trial = Pick<SeedGroup, 'values'> & Omit<VppCosts, 'id' | 'place'>;

export interface Least {
  outcome: (typeof OUTCOMES)[number];
  values: SeedGroup['values'];
  total: number;
  /** The next best trial, and the one with the least capital if that is a third. */
  others: { values: SeedGroup['values']; total: number }[];
  /** Whether the least total has capital in it. It is unknown unless a trial has none, and another some. */
  pays?: boolean;
  /** The VPP's paths whose value is the lowest or the highest that has a result. */
  ends: { path: string; value: number }[];
}

export interface Sizing {
  id: string;
  trials: Trial[];
  /** For each outcome, and each combination of the settings that the VPP cannot choose. */
  leasts: Least[];
  /** Whether there are such settings. */
  hasConditions: boolean;
}

function trialsOf(id: string, groups: readonly SeedGroup[]): Trial[] {
  const own = ({ fleet }: Played): VppCosts[] => fleet?.vpps.filter((vpp) => vpp.id === id) ?? [];
  return groups.flatMap(({ values, played }) => {
    const seeds = played.flatMap(own);
    if (seeds.length === 0) return [];
    const [capitalCost, baseline, optimized] = (['capitalCost', ...OUTCOMES] as const).map((key) =>
      mean(seeds.map((vpp) => vpp[key])),
    );
    return [{ values, capitalCost, baseline, optimized }];
  });
}

function leastsAmong(rivals: readonly Trial[], paths: readonly string[], chosen: readonly number[]): Least[] {
  return OUTCOMES.map((outcome) => {
    const ranked = rivals
      .map(({ values, capitalCost, [outcome]: cost }) => ({ values, capitalCost, total: cost + capitalCost }))
      .sort((a, b) => a.total - b.total);
    const [best] = ranked;
    const leanest = argMax(ranked.map(({ capitalCost }) => -capitalCost));
    const others = ranked.filter((_, k) => k > 0 && (k === 1 || k === leanest));
    const ends = chosen.flatMap((k) => {
      const value = best.values[k];
      const tried = rivals.map(({ values }) => values[k]).filter((other) => typeof other === 'number');
      if (typeof value !== 'number') return [];
      return [Math.min(...tried), Math.max(...tried)].includes(value) ? [{ path: paths[k], value }] : [];
    });
    const kinds = new Set(ranked.map(({ capitalCost }) => capitalCost > 0));
    const pays = kinds.size > 1 ? best.capitalCost > 0 : undefined;
    return { outcome, values: best.values, total: best.total, others, pays, ends };
  });
}

/** The last keys of the paths that say how much of a device there is, or whether it is there. */
const SIZE_KEYS = ['maxPower', 'capacity', 'share', ...Object.keys(DEVICES)];

/** For each VPP that has a capital cost, and a setting that is varied. */
export function sizingsOf(sweep: Sweep): Sizing[] {
  const { paths, points } = sweep;
  const fleet = points.find(({ played }) => played?.fleet)?.played?.fleet;
  const owners = paths.map((path) => fleet && ownerOf(path, fleet));
  const groups = groupBySettings(sweep);
  return [...new Set(owners.filter((id) => id !== undefined))].flatMap((id) => {
    const trials = trialsOf(id, groups);
    if (!trials.some(({ capitalCost }) => capitalCost > 0)) return [];
    const own = [...paths.keys()].filter((k) => owners[k] === id);
    // A VPP chooses a size, but not its price.
    const sizes = own.filter((k) => SIZE_KEYS.includes(keysOf(paths[k]).at(-1) ?? ''));
    const chosen = sizes.length > 0 ? sizes : own;
    const byCondition = new Map<string, Trial[]>();
    for (const trial of trials) {
      const condition = JSON.stringify(trial.values.filter((_, k) => !chosen.includes(k)));
      byCondition.set(condition, [...(byCondition.get(condition) ?? []), trial]);
    }
    const leasts = [...byCondition.values()].flatMap((rivals) => leastsAmong(rivals, paths, chosen));
    return [{ id, trials, leasts, hasConditions: chosen.length < paths.length }];
  });
}

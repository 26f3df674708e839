// Which point of a sweep is the best, and how sure that is.
import {
  changeIn,
  labelOf,
  type Played,
  type SeedGroup,
  type Spread,
  spreadOf,
  type Sweep,
} from '../analysis/sweep.js';
import { formatAmount } from '../results/amounts.js';
import { type Aim, aimAt, aimOf, counted, restsOn } from './answer.js';
import type { Answer } from './page.js';
import { leastTotalOf, tariffName } from './sweep-sizes.js';

type Ranked = Spread & Pick<SeedGroup, 'values'>;

/** The best first, by `sign` times the value. */
function rank(
  groups: readonly SeedGroup[],
  { sign }: Aim,
  valueOf: (played: Played) => number | undefined,
): Ranked[] {
  return groups
    .flatMap((group) => {
      const spread = spreadOf(group, valueOf);
      return spread ? [{ ...spread, values: group.values }] : [];
    })
    .sort((a, b) => sign * (b.mean - a.mean));
}

const isAlike = (a: Ranked, b: Ranked): boolean => formatAmount(a.mean) === formatAmount(b.mean);

function doubtsOf({ paths }: Sweep, [best, ...others]: readonly Ranked[], seeds: number): string[] {
  const rivals = others.filter(
    (other) => isAlike(best, other) || (other.most >= best.least && other.least <= best.most),
  );
  const ends = paths.filter((_, k) => {
    const tried = [...new Set([best, ...others].map(({ values }) => values[k]))].filter(
      (value) => typeof value === 'number',
    );
    return tried.length > 1 && [Math.min(...tried), Math.max(...tried)].includes(best.values[k] as number);
  });
  return [
    rivals.length > 0 &&
      `It does not stand clear of ${labelOf(paths, rivals[0])}${rivals.length > 1 ? ` and ${rivals.length - 1} more` : ''}.`,
    seeds === 1 && others.length > 0 && 'With one seed, a small difference may be chance.',
    ends.length > 0 && `It is at the end of the range of ${ends.join(' and ')}.`,
  ].filter((doubt) => typeof doubt === 'string');
}

export function sweepAnswer(sweep: Sweep, groups: readonly SeedGroup[]): Answer {
  const { paths, points, currency, period } = sweep;
  const runs = groups.flatMap(({ played }) => played);
  if (runs.length === 0) return { sentence: 'No run has a result, so there is no best point.', basis: '' };
  const seeds = Math.max(...groups.map(({ played }) => played.length));
  // Equipment is paid for on all days, seen or not.
  const sized = leastTotalOf(sweep);
  const basis = restsOn(
    `${runs.length < points.length ? `${runs.length} of ` : ''}${counted(points.length, 'run')}`,
    `${counted(seeds, 'seed')} for each setting`,
    runs[0].unseen && !sized
      ? 'the days that the search did not see'
      : period
        ? `the days ${period}`
        : 'one day',
  );
  if (sized) return { sentence: sized, basis };
  // Runs with different objectives are compared by what the DSO keeps in the end.
  const objectives = new Set(runs.map(({ objective = 'dayAhead' }) => objective));
  const aim = aimOf(objectives.size > 1 ? 'settled' : [...objectives][0], currency);
  const byChange = rank(groups, aim, changeIn(aim.key));
  const cost = aimAt('vppCost', currency);
  const isIdle = byChange.every(({ mean }) => Math.abs(mean) < 1e-6);
  const ranked = isIdle ? rank(groups, cost, ({ optimized }) => optimized.vppCost) : byChange;
  if (ranked.length === 0) return { sentence: `No run changes ${aim.name}.`, basis };
  const [best] = ranked;
  const point = paths.length > 0 ? labelOf(paths, best) : '';
  const finding = isIdle
    ? `${cost.name} is ${formatAmount(best.mean)} ${currency}`
    : `${tariffName(sweep, 'optimized')} ${best.mean < 0 ? 'lowers' : 'raises'} ${aim.name} by ${formatAmount(Math.abs(best.mean))} ${aim.unit} against that point's own baseline`;
  const sentence = point
    ? `${isIdle ? `No tariff changes ${aim.name}, and the cheapest` : 'The best'} point is ${point}, where ${finding}.`
    : `In the mean of the seeds, ${finding}.`;
  return { sentence, basis: [basis, ...doubtsOf(sweep, ranked, seeds)].join(' ') };
}

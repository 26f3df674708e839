import { sum } from '../../../agents/common/numbers.js';
import { roundingAllowance } from '../../../agents/dso/objectives/cooperative.js';
import type { SettlementRate } from '../../../agents/dso/search/method.js';
import { tariffOf } from '../../../protocol/tariff.js';
import type { Prices } from '../../../protocol/values.js';
import { hostsDataCenter, ownVpps, type Scenario } from '../../input/scenario/schema.js';
import type { Outcome } from '../../results/outcome.js';
import { findCooperativeOptimum, revenueCeiling } from './cooperative.js';
import { hasExactMeans, meanImbalances, meanSettlementRate } from './expectation.js';
import { type Pursuit, searchKktForm } from './kkt-search.js';
import type { Findings } from './record.js';
import { type Judged, replay, searchAsDso, tryReplay } from './replay.js';
import { type Secured, securedValue, stepOffTies } from './ties.js';

export interface BoundJob {
  scenario: Scenario;
  /** In milliseconds since the epoch. */
  deadline: number;
  /** The tariff that a run found, to start from and to compare. */
  start?: Prices;
}

/** VPPs × steps. Beyond it, not even the KKT form's first relaxation is solved in useful time. */
export const MOST_VPP_STEPS = 1200;

/** The most that settlement can add in the band. It is linear in the prices, so that lies in a corner. */
function mostSettled({ grid, stepMinutes }: Scenario, rate: SettlementRate): number {
  const rates = grid.sellPrice.map((low, t) => {
    const high = grid.buyPrice[t];
    return Math.max(rate(t, low, low), rate(t, high, low), rate(t, high, high));
  });
  return (sum(rates) * stepMinutes) / 60;
}

function findingsOf({
  value,
  tieLoss,
  buyPrice,
  sellPrice,
}: Secured): Pick<Findings, 'bestKnown' | 'tieLoss' | keyof Prices> {
  return { bestKnown: value, tieLoss: tieLoss || undefined, buyPrice, sellPrice };
}

/** Searches for the full-information optimum, and tells what it knows whenever that improves: it may be cut off. */
export async function optimize(
  { scenario, deadline, start }: BoundJob,
  tell: (findings: Findings) => void,
): Promise<void> {
  const { grid, dso, vpps } = scenario;
  const isSettled = dso.objective === 'settled';
  const secondsLeft = (): number => (deadline - Date.now()) / 1000;
  const afterShare = (share: number): number => Date.now() + 1000 * share * secondsLeft();
  const first = await replay(scenario, tariffOf({ ...grid, windIncentive: dso.windIncentive }));
  const baseline =
    dso.windIncentive === 0 ? first : await replay(scenario, tariffOf({ ...grid, windIncentive: 0 }));
  const isInexact = (outcome: Outcome): boolean => isSettled && !hasExactMeans(scenario, outcome);
  let best = await stepOffTies(scenario, first);
  const findings: Findings = {
    baseline: baseline.value,
    incentiveOnly: first.value,
    ...findingsOf(best),
    ceiling: Infinity,
    allowance: 0,
    frozen: ownVpps(scenario).flatMap(({ id, dataCenter }) => (dataCenter ? [id] : [])),
    isInexact:
      isInexact(first) ||
      (isSettled &&
        ownVpps(scenario).some(({ wind }) => wind?.some((power, t) => power > 0 && grid.sellPrice[t] < 0))),
  };
  const update = (news: Partial<Findings>): void => tell({ ...Object.assign(findings, news) });
  /** Tariffs compete by what they earn however the VPPs break their ties. */
  async function consider(outcome: Judged | undefined): Promise<Judged | undefined> {
    if (outcome && isInexact(outcome)) update({ isInexact: true });
    if (!outcome || outcome.value <= securedValue(best)) return outcome;
    const secured = await stepOffTies(scenario, outcome);
    if (securedValue(secured) > securedValue(best)) {
      pursuit.incumbent = best = secured;
      update({ ...findingsOf(best), isInexact: findings.isInexact || isInexact(best) });
    }
    return { ...secured, value: securedValue(secured) };
  }
  const play = async (prices: Prices): Promise<Judged | undefined> =>
    consider(await tryReplay(scenario, prices));
  const pursuit: Pursuit = { scenario, findings, incumbent: best, secondsLeft, play, update };
  const found = start && (await tryReplay(scenario, start));
  update({ found: found?.value });
  await consider(found);

  const isCooperative = dso.objective === 'cooperative';
  const balancing = findCooperativeOptimum(scenario, afterShare(isCooperative ? 0.6 : 0.3), (cooperative) =>
    update({ cooperative }),
  );
  const { cooperative } = findings;
  if (isCooperative) {
    update({ looseCeiling: cooperative && roundingAllowance(scenario) - cooperative.lowerBound });
    await play(balancing);
    if (hostsDataCenter(scenario)) await play(await searchAsDso(scenario, afterShare(0.6)));
    return;
  }
  const rate = isSettled ? meanSettlementRate(scenario, meanImbalances(scenario, first)) : undefined;
  // A data center's incentive price moves with the tariff, so its host may pay more than at the baseline.
  if (cooperative && !hostsDataCenter(scenario))
    update({
      looseCeiling:
        revenueCeiling(scenario, baseline, cooperative) + (rate ? mostSettled(scenario, rate) : 0),
    });

  const isLarge = vpps.length * grid.buyPrice.length > MOST_VPP_STEPS;
  if (isLarge || findings.isInexact) await play(await searchAsDso(scenario, afterShare(0.6)));
  if (!isLarge) await searchKktForm(pursuit, rate);
}

import { hasOnePrice } from '../../agents/dso/objectives/cooperative.js';
import { CONVEX_GAP, INTEGER_GAP } from '../../agents/solver/program/gaps.js';
import { listSome } from '../../protocol/errors.js';
import { formatAmount, formatShare } from './amounts.js';
import { afterOf } from './figures.js';
import { outcomesOf, type PartialGameResult, type Result } from './result.js';

/** In the study of docs/privacy.md, smaller fleets give single turbines away, and keep little gain at the default ε. */
const SMALL_FLEET = 300;

export function smallFleetWarnings(mode: Result['privacy']['mode'], vpps: number): string[] {
  if (mode === 'open' || vpps >= SMALL_FLEET) return [];
  return mode === 'noisy'
    ? [
        `${vpps} VPPs are too few to hide among cheaply: below about ${SMALL_FLEET}, noise costs much or all of the gain.`,
      ]
    : [
        `${vpps} VPPs are too few to hide among: below about ${SMALL_FLEET}, a DSO that probes can read single turbines' costs from the totals.`,
      ];
}

/** What a reader must know about a run's privacy mode. */
export function privacyNotes(result: Result): string[] {
  const { privacy } = result;
  if (privacy.mode === 'open') return [];
  const focus = 'evaluated' in result ? result.evaluated : result.optimized;
  const notes = [
    `In ${privacy.mode} mode the DSO received only totals.`,
    ...smallFleetWarnings(privacy.mode, focus.vpps.length),
  ];
  if (privacy.mode === 'secure-sum') return notes;
  const { epsilon, delta, noise, isNoiseSecret } = privacy;
  notes.push(
    `Each total of trades carries noise of ${formatAmount(noise.tariff.sigma)} MW, for ε = ${epsilon} and δ = ${delta} over the whole run.`,
  );
  if (!isNoiseSecret)
    notes.push(
      'The noise comes from the seed, so that it repeats; the DSO knows the seed and could remove it. A deployment draws real secrets.',
    );
  if ('bestRound' in result && result.bestRound === 1 && !result.walkedAway)
    notes.push("No gain stood clear of the noise, so the DSO kept the grid's prices.");
  notes.push(
    focus.isEstimate
      ? "Without every VPP's private file, revenues are the DSO's estimates, which clipping tends to lower and which assume truthful replies. Figures that are mostly noise are left out, and so is settlement, of which the DSO learns nothing."
      : "Revenues are the true ones, from the VPPs' private files.",
  );
  return notes;
}

/** What a reader must know of how the day stands in its period and its year. */
export function horizonNotes(result: Result): string[] {
  const hours = (result.grid.buyPrice.length * result.stepMinutes) / 60;
  const hasCapital =
    result.dsoCapital !== undefined || afterOf(result).vpps.some(({ capitalCost }) => capitalCost);
  return [
    result.carryOver &&
      "States cross midnight, planned with a perfect forecast of the next day, so single days must not be compared: only the period's totals can be.",
    hasCapital &&
      Math.abs(hours - 24) > 1 &&
      `The day has ${hours} hours, but counts as 1/365 of a year, so capital is out of proportion to costs and gains.`,
  ].filter((note) => typeof note === 'string');
}

/** Who does not tell the truth, and what the DSO did about it. */
export function strategyNotes(result: Result): string[] {
  const shading = afterOf(result)
    .vpps.filter(({ markup }) => markup)
    .map(({ id }) => id);
  const { walkAway = 0, walkedAway }: Partial<PartialGameResult> = 'evaluated' in result ? {} : result;
  return [
    shading.length > 0 &&
      `${listSome(shading)} shaded every reply but the baseline's by a markup, round 1 included. So every change from the baseline holds the effect of that, also one that is labelled as the incentive's. Costs are those at the real prices.`,
    shading.length > 0 &&
      result.privacy.mode === 'noisy' &&
      "The DSO's estimates take the baseline and the rounds for one fleet's replies, so they miss what the shading costs it.",
    walkedAway &&
      `The DSO walked away: no round beat the baseline by ${formatShare(walkAway)}, so the optimized outcome is the baseline's.`,
  ].filter((note) => typeof note === 'string');
}

/** What a result assumes, leaves out, or does not take from the journal. */
export function detailNotes(result: Result): string[] {
  const [[, { vpps }]] = outcomesOf(result);
  return [
    vpps.some(({ dataCenter }) => dataCenter && !dataCenter.billing) &&
      "A data center is billed as in the paper: its power is in its host's cost twice, in the balance and at the incentive price. Set dataCenter.billing to once to count it once, or to paper to keep this.",
    result.detail === 'summary' &&
      "This is a summary: it leaves out each VPP's loads, forecasts and devices, but for a few examples, and the tables trades.csv, " +
        'dispatch.csv and tasks.csv. All totals cover the whole fleet. `stackelgrid report DIR --detail full` writes the rest. ' +
        'Only a run with --detail full keeps single replies in its journal.',
    result.detail === 'totals' &&
      "These are the fleet's totals, with a few examples. Each VPP's cost, bill and peak are in costs.csv, and its dispatch is in its pool's private files.",
    outcomesOf(result).some(([, { isSolvedAgain }]) => isSolvedAgain) &&
      'An earlier release began this run. Some VPPs now found another optimum than they did then, and the outcomes are those of their private files.',
  ].filter((note) => typeof note === 'string');
}

export function gapWarnings(result: Result): string[] {
  const loose = outcomesOf(result).flatMap(([, { vpps }]) => vpps.filter(({ gap = 0 }) => gap > INTEGER_GAP));
  if (loose.length === 0) return [];
  const widest = loose.reduce((most, { gap = 0 }) => Math.max(most, gap), 0);
  const ids = listSome([...new Set(loose.map(({ id }) => id))]);
  return [
    `The solver's node limit left a gap of ${widest.toExponential(1)} for ${ids}, above the usual ${INTEGER_GAP.toExponential()}.`,
  ];
}

export const UNPROVEN_EXCESS =
  'The objective cooperative proves no excessBound here, because the proof needs each reply to be the cheapest for that day at the posted prices alone.';

/** What a cooperative run proves of its distance from the optimum. */
export function excessNotes({
  objective,
  excessBound,
  currency,
  optimized,
  network,
}: PartialGameResult): string[] {
  if (objective !== 'cooperative') return [];
  if (excessBound === undefined)
    return [
      hasOnePrice(optimized)
        ? UNPROVEN_EXCESS
        : 'No round had one price per step, so no excessBound is proven.',
    ];
  const hasGaps = optimized.vpps.some(({ gap }) => gap === undefined || gap > CONVEX_GAP);
  return [
    `The totals alone prove that the system cost is at most ${formatAmount(excessBound)} ${currency} above the least possible` +
      (network?.limits ? " within each VPP's fixed limits. Other limits might allow less" : '') +
      (hasGaps ? ". What the VPPs' own solves left open comes on top." : '.'),
  ];
}

/** The flows are those of the day-ahead trades, which a shortage of wind raises. */
function shortageNote(result: Result): string | false {
  if (!result.network?.limits || 'evaluated' in result) return false;
  const { uncertainty } = result;
  const [before, after] = [uncertainty?.baseline.shortageExcess, uncertainty?.optimized.shortageExcess];
  if (before === undefined || after === undefined)
    return (
      uncertainty?.settings.windError !== 0 &&
      'The flows are those of the day-ahead trades. How far uncertain wind takes the VPPs beyond their limits is unknown.'
    );
  return (
    before + after > 0 &&
    `The flows are those of the day-ahead trades. Shortages of wind take VPPs beyond their limits by ${formatAmount(before)} MWh ` +
      `a day on average at the baseline, and ${formatAmount(after)} MWh at the optimized tariff, which may violate the feeder.`
  );
}

function passedOverNote(result: Result): string | false {
  // A sheet is kept by its violations on all days, which one day's counts do not show.
  if ('evaluated' in result || result.sheet) return false;
  const counts = result.network?.violatedStepsByRound ?? [];
  const kept = counts[result.bestRound - 1] ?? Infinity;
  const worse = counts.filter((count) => count !== null && count > kept).length;
  return (
    worse > 0 &&
    `The DSO passed over ${worse} of ${counts.length} rounds, which violate more steps than the one it kept.`
  );
}

/** What a reader must know of the feeder, beyond its figures. */
export function feederNotes(result: Result): string[] {
  const { network } = result;
  if (!network) return [];
  const outcomes = outcomesOf(result)
    .filter(([name]) => name !== 'unlimited')
    .map(([, outcome]) => outcome);
  const exceeding = new Set(
    outcomes.flatMap(({ vpps }) => vpps.filter(({ limitExcess }) => limitExcess).map(({ id }) => id)),
  );
  const violated = Math.max(...outcomes.map((outcome) => outcome.network?.violatedSteps ?? 0));
  const { unsafeSteps = [] } = network;
  return [
    violated > 0 &&
      `The feeder is beyond its limits, or has no power flow, in up to ${violated} steps, so these trades could not all be delivered.`,
    unsafeSteps.length > 0 &&
      `No safe trades were found for the steps ${listSome(unsafeSteps.map(String))}; the limits there keep the violation that was least, and the congestion prices mean nothing.`,
    network.isUnsettled &&
      unsafeSteps.length === 0 &&
      'The questions ran out before the replies settled, so the limits may cost more than they need to, and the congestion prices are rough.',
    exceeding.size > 0 &&
      `${listSome([...exceeding])} could not keep the DSO's limits, and exceeded them by the least energy.`,
    passedOverNote(result),
    shortageNote(result),
    outcomes.some((outcome) => !outcome.network) && "The flows are unknown without every VPP's private file.",
    network.limits &&
      !network.congestionPrices &&
      'The limits come from the network and the buses alone, because the DSO sees no single trade.',
  ].filter((note) => typeof note === 'string');
}

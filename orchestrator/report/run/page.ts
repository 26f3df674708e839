import { mean } from '../../../agents/common/numbers.js';
import type { Audit } from '../../analysis/audit/record.js';
import type { Bound } from '../../analysis/bound/record.js';
import { formatAmount, formatChange, formatShare } from '../../results/amounts.js';
import {
  detailNotes,
  excessNotes,
  feederNotes,
  gapWarnings,
  horizonNotes,
  privacyNotes,
  strategyNotes,
} from '../../results/notes.js';
import { isTelling, type Outcome, revenueErrorOf, totalOf } from '../../results/outcome.js';
import { type GameResult, isSettled, type PartialGameResult, type Result } from '../../results/result.js';
import { aimOf, WHAT_REVENUE_IS, WHAT_SHEET_REVENUE_IS } from '../answer.js';
import { auditSection } from '../audit/section.js';
import { boundSection } from '../bound.js';
import { capitalSections, dayCapital } from '../capital.js';
import { feederSections } from '../feeder/section.js';
import { headlineCards, headlineOf, lossNotes } from '../headline.js';
import type { Block, Page, Section } from '../page.js';
import { sheetAnswer } from '../sheet/answer.js';
import { sheetSearchSections, sheetSections } from '../sheet/page.js';
import { viewOfDay } from '../sheet/view.js';
import { dayAnswer } from './answer.js';
import { dayAheadTable, riskTable, savingsTable } from './comparison.js';
import { type Day, dayOf } from './day.js';
import {
  imbalanceChart,
  progressChart,
  revenueBoxChart,
  savingsChart,
  tariffChart,
  totalTradeChart,
} from './market-charts.js';
import { vppSections } from './vpp-sections.js';

function cards({ result, focus, baseline }: Day): Block {
  const measures: [string, string, (outcome: Outcome) => number | undefined][] = [
    [
      'DSO revenue',
      result.currency,
      ({ dsoRevenue, standardError }) =>
        'optimized' in result || !isTelling(dsoRevenue, standardError) ? undefined : dsoRevenue,
    ],
    ['System cost', result.currency, ({ systemCost }) => systemCost],
    ['Cost of all VPPs', result.currency, (outcome) => totalOf(outcome, ({ cost }) => cost)],
    ['Emissions', 't', ({ emissions }) => emissions],
    ['Wind curtailed', 'MWh', ({ wind }) => wind?.curtailed],
  ];
  const others = measures.flatMap(([label, unit, valueOf]) => {
    const [now, before] = [valueOf(focus), baseline && valueOf(baseline)];
    if (now === undefined) return [];
    const note =
      before === undefined ? '' : `${formatChange(before, now)} (baseline ${formatAmount(before)})`.trim();
    return [{ label, value: `${formatAmount(now)} ${unit}`, note }];
  });
  if ('evaluated' in result) return { cards: others };
  const revenues = headlineCards(headlineOf(result));
  const leading =
    aimOf(result.objective, result.currency).key === 'systemCost'
      ? others.splice(0, Number(focus.systemCost !== undefined))
      : [];
  return { cards: [...leading, ...revenues, ...others] };
}

function figuresSection(day: Day): Section {
  const { result, focus, baseline } = day;
  const missing = focus.vpps.filter(({ cost }) => cost === undefined).length;
  const notes = [
    baseline &&
      `The baseline ${day.hasBand ? "passes the grid's prices through" : 'is the sheet in dso.baseline'}, with no wind incentive.`,
    'optimized' in result &&
      focus.windIncentive > 0 &&
      `"Incentive only" adds the wind incentive of ${formatAmount(focus.windIncentive)} ${result.currency}/MWh to those prices; the rest of the change is the tariff's.`,
    missing > 0 &&
      `The private files of ${missing} of ${focus.vpps.length} VPPs are not here, so for them this page shows only what the DSO knows.`,
    ...privacyNotes(result),
    ...gapWarnings(result),
    ...detailNotes(result),
  ].filter(Boolean);
  const ofGame = 'evaluated' in result ? [] : [...lossNotes(headlineOf(result)), ...excessNotes(result)];
  const verdicts = [...strategyNotes(result), ...horizonNotes(result), ...feederNotes(result), ...ofGame];
  return {
    heading: 'The figures',
    blocks: [
      cards(day),
      ...verdicts.map((text) => ({ text })),
      ...(baseline?.isEstimate ? [] : [{ table: dayAheadTable(result) }]),
      { text: day.hasBand ? WHAT_REVENUE_IS : WHAT_SHEET_REVENUE_IS },
      { text: notes.join(' ') },
    ],
  };
}

function savingsSection(result: PartialGameResult): Section {
  const text =
    "The system cost is the VPPs' own costs plus what their net exchange costs at the grid's prices. " +
    'Payments between the parties cancel out of it, so their gains and losses add up to its fall.';
  return {
    heading: 'Who gains',
    blocks: [{ text }, { charts: [savingsChart(result)] }, { table: savingsTable(result) }],
  };
}

function uncertaintySection(day: Day, result: GameResult): Section {
  const { settings, gain } = result.uncertainty;
  const interval = gain.confidenceInterval?.map(formatAmount).join(' to ');
  const text =
    `Tariffs and schedules stay fixed while the wind misses its forecast by ${formatShare(settings.windError)} (standard deviation), ` +
    `with a correlation of ${settings.correlation ?? 0} between VPPs and ${settings.persistence ?? 0} from hour to hour. ` +
    `Both tariffs face the same draws. The optimized tariff's mean revenue less the baseline's is ${formatAmount(gain.mean)} ${result.currency}` +
    (interval ? ` (95% confidence, over these samples alone: ${interval}).` : '.');
  return {
    heading: 'Uncertain wind',
    blocks: [
      { text },
      { charts: [revenueBoxChart(result), imbalanceChart(day, result)] },
      { table: riskTable(result) },
    ],
  };
}

function areTotalsTelling({ result: { privacy }, focus }: Day): boolean {
  return (
    !focus.isEstimate ||
    privacy.mode !== 'noisy' ||
    isTelling(mean([...focus.purchases, ...focus.sales]), privacy.noise.tariff.sigma)
  );
}

function searchSection(result: PartialGameResult): Section {
  const text = `Method ${result.method} played ${result.history.length} rounds. Round ${result.bestRound} ${result.walkedAway ? 'was the best, but not good enough' : 'gave the optimized tariff'}.`;
  const isClear = isTelling(result.history[result.bestRound - 1] - result.history[0], revenueErrorOf(result));
  return {
    heading: 'The search',
    blocks: [{ text }, ...(isClear ? [{ charts: [progressChart(result)] }] : [])],
  };
}

/** The report of one day. It shows nothing that the result, the bound and the audit do not hold. */
export function runPage(result: Result, bound?: Bound, audit?: Audit, isInPeriod = false): Page {
  const day = dayOf(result);
  const sheet = result.sheet && viewOfDay(result, isInPeriod);
  const facts = [
    result.date,
    `VPPs: ${day.focus.vpps.length}`,
    `${day.hours.labels.length} steps of ${result.stepMinutes} minutes`,
    'objective' in result && `objective ${result.objective}`,
    `seed ${result.seed}`,
  ];
  return {
    title: result.scenario,
    subtitle: facts.filter(Boolean).join(' · '),
    answer: sheet ? sheetAnswer(sheet) : dayAnswer(result),
    sections: [
      ...(sheet ? sheetSections(sheet) : [figuresSection(day)]),
      ...(!sheet && 'savings' in result && result.savings ? [savingsSection(result)] : []),
      ...capitalSections(dayCapital(result, isInPeriod)),
      {
        heading: 'Tariff and trades',
        blocks: [{ charts: [tariffChart(day), ...(areTotalsTelling(day) ? [totalTradeChart(day)] : [])] }],
      },
      ...feederSections(day),
      ...vppSections(day),
      ...('evaluated' in result || !isSettled(result) ? [] : [uncertaintySection(day, result)]),
      ...(sheet ? sheetSearchSections(sheet) : 'evaluated' in result ? [] : [searchSection(result)]),
      ...(bound ? [boundSection(bound)] : []),
      ...(audit ? [auditSection(audit)] : []),
    ],
  };
}

import { sum } from '../../agents/common/numbers.js';
import { INTEGER_GAP } from '../../agents/solver/gaps.js';
import { listSome } from '../../protocol/errors.js';
import type { Outcome, VppOutcome } from './outcome.js';
import { type GameResult, outcomesOf, type Result } from './result.js';
import { alignColumns, formatAmount, formatChange, printable } from './text.js';

/** With more VPPs than this, only their total is printed. */
const MOST_VPPS = 12;

function totalOf({ vpps }: Outcome, valueOf: (vpp: VppOutcome) => number | undefined): number | undefined {
  return vpps.every(({ cost }) => cost !== undefined) ? sum(vpps.map((vpp) => valueOf(vpp) ?? 0)) : undefined;
}

function table(headings: string[], lines: [string, (number | undefined)[]][]): string {
  const isComparison = headings.length > 2;
  const rows = lines.flatMap(([label, values]) => {
    if (!values.every((value) => value !== undefined)) return [];
    const change = isComparison ? formatChange(values[0], values[values.length - 1]) : '';
    return [[label, ...values.map(formatAmount), change]];
  });
  return alignColumns([[...headings, isComparison ? 'Change' : ''], ...rows]);
}

function dayAheadTable(result: Result): string {
  const titles = {
    baseline: 'Baseline',
    incentiveOnly: 'Incentive only',
    optimized: 'Optimized',
    evaluated: 'Evaluated',
  };
  const shown = outcomesOf(result).filter(
    ([name, outcome]) => name !== 'incentiveOnly' || outcome.windIncentive > 0,
  );
  const line = (
    label: string,
    valueOf: (outcome: Outcome) => number | undefined,
  ): [string, (number | undefined)[]] => [label, shown.map(([, outcome]) => valueOf(outcome))];
  const [[, { vpps }]] = shown;
  const hosts = vpps.some(({ dataCenter }) => dataCenter);
  return table(
    [`Day ahead, ${result.currency}`, ...shown.map(([name]) => titles[name])],
    [
      line('DSO revenue', ({ dsoRevenue }) => dsoRevenue),
      ...(vpps.length > MOST_VPPS ? [] : vpps).map(({ id }, i) =>
        line(`Cost of ${id}`, (outcome) => outcome.vpps[i].cost),
      ),
      line(`Cost of all ${vpps.length} VPPs`, (outcome) =>
        vpps.length > 1 ? totalOf(outcome, ({ cost }) => cost) : undefined,
      ),
      line('  paid for data center power', (outcome) =>
        hosts ? totalOf(outcome, (vpp) => vpp.dataCenter?.incentiveCost) : undefined,
      ),
      line('Wind used, MWh', ({ wind }) => wind?.used),
      line('Wind curtailed, MWh', ({ wind }) => wind?.curtailed),
    ],
  );
}

function riskTable({ uncertainty, baseline, optimized, currency }: GameResult): string {
  const risks = [uncertainty.baseline, uncertainty.optimized];
  return table(
    [`Uncertain wind, ${uncertainty.settings.samples} samples, ${currency}`, 'Baseline', 'Optimized'],
    [
      ['Mean DSO revenue', risks.map(({ mean }) => mean)],
      [
        '  95% confidence, ±',
        risks.map((risk) => risk.confidenceInterval && risk.confidenceInterval[1] - risk.mean),
      ],
      ['  imbalance charges', risks.map(({ imbalanceCharges }) => imbalanceCharges)],
      ['  balancing cost', risks.map(({ balancingCost }) => balancingCost)],
      ['Median', risks.map(({ quartiles }) => quartiles[1])],
      ['Mean of the worst 5%', risks.map(({ meanOfWorst5Percent }) => meanOfWorst5Percent)],
      [
        'Imbalance cost of all VPPs',
        [baseline, optimized].map((outcome) => totalOf(outcome, (vpp) => vpp.imbalanceCost)),
      ],
    ],
  );
}

function gapWarnings(result: Result): string[] {
  const loose = outcomesOf(result).flatMap(([, { vpps }]) => vpps.filter(({ gap = 0 }) => gap > INTEGER_GAP));
  if (loose.length === 0) return [];
  const widest = loose.reduce((most, { gap = 0 }) => Math.max(most, gap), 0);
  const ids = listSome([...new Set(loose.map(({ id }) => id))]);
  return [
    `The solver's node limit left a gap of ${widest.toExponential(1)} for ${ids}, above the usual ${INTEGER_GAP.toExponential()}.`,
  ];
}

/** A result for the terminal. */
export function summarize(result: Result): string {
  const title = [result.scenario, result.date].filter(Boolean).join(', ');
  const parts =
    'evaluated' in result
      ? [title, dayAheadTable(result)]
      : [
          `${title}: ${result.history.length} rounds of method ${result.method}, seed ${result.seed}; round ${result.bestRound} was best`,
          dayAheadTable(result),
          riskTable(result),
        ];
  return printable([...parts, ...gapWarnings(result)].join('\n\n'));
}

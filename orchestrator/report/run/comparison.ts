import { formatAmounts } from '../../results/amounts.js';
import type { VppOutcome } from '../../results/fleet.js';
import { isTelling, type Outcome, revenueErrorOf, totalOf } from '../../results/outcome.js';
import { type GameResult, outcomesOf, type PartialGameResult, type Result } from '../../results/result.js';
import { comparisonTable, type Line, OUTCOME_TITLES } from '../comparison.js';

/** With more VPPs than this, only their total is listed. */
export const MOST_VPPS = 12;

const paysIncentive = ({ dataCenter }: VppOutcome): boolean =>
  dataCenter !== undefined && dataCenter.billing !== 'once';

export function dayAheadTable(result: Result): string[][] {
  const shown = outcomesOf(result).filter(
    ([name, outcome]) => name !== 'unlimited' && (name !== 'incentiveOnly' || outcome.windIncentive > 0),
  );
  const line = (label: string, valueOf: (outcome: Outcome) => number | undefined): Line => [
    label,
    shown.map(([, outcome]) => valueOf(outcome)),
  ];
  const [[, { vpps }]] = shown;
  const hosts = vpps.some(paysIncentive);
  return comparisonTable(
    [`Day ahead, ${result.currency}`, ...shown.map(([name]) => OUTCOME_TITLES[name])],
    [
      line('DSO revenue', ({ dsoRevenue, standardError }) =>
        isTelling(dsoRevenue, standardError) ? dsoRevenue : undefined,
      ),
      line('  as the DSO estimates it', ({ estimatedRevenue = 0, isEstimate }) =>
        isEstimate === false && isTelling(estimatedRevenue, revenueErrorOf(result))
          ? estimatedRevenue
          : undefined,
      ),
      ...(vpps.length > MOST_VPPS ? [] : vpps).map(({ id }, i) =>
        line(`Cost of ${id}`, (outcome) => outcome.vpps[i].cost),
      ),
      line(`Cost of all ${vpps.length} VPPs`, (outcome) =>
        vpps.length > 1 ? totalOf(outcome, ({ cost }) => cost) : undefined,
      ),
      line('  for data centers', (outcome) =>
        hosts ? totalOf(outcome, (vpp) => vpp.dataCenter?.incentiveCost) : undefined,
      ),
      line('System cost', ({ systemCost }) => systemCost),
      line('Emissions, t', ({ emissions }) => emissions),
      line('Wind used, MWh', ({ wind }) => wind?.used),
      line('Wind curtailed, MWh', ({ wind }) => wind?.curtailed),
      line('Solar used, MWh', ({ solar }) => solar?.used),
      line('Solar curtailed, MWh', ({ solar }) => solar?.curtailed),
    ],
  );
}

/** Who gets the fall in system cost. A share that is negative is a loss. */
export function savingShares({ savings, optimized }: PartialGameResult): [party: string, amount: number][] {
  if (!savings) return [];
  const shares: [string, number][] = [
    ['The DSO', savings.dso],
    ['The VPPs', savings.vpps],
  ];
  return optimized.vpps.some(paysIncentive)
    ? [...shares, ['The payer of the incentive', savings.incentivePayer]]
    : shares;
}

export function savingsTable(result: PartialGameResult): string[][] {
  const lines = [...savingShares(result), ['Fall in system cost', result.savings?.total ?? 0] as const];
  const amounts = formatAmounts(lines.map(([, amount]) => amount));
  return [
    [`Who gains day ahead, ${result.currency}`, 'Gain'],
    ...lines.map(([party], k) => [party, amounts[k]]),
  ];
}

export function riskTable({ uncertainty, baseline, optimized, currency }: GameResult): string[][] {
  const risks = [uncertainty.baseline, uncertainty.optimized];
  return comparisonTable(
    [`Uncertain wind, ${uncertainty.settings.samples} samples, ${currency}`, 'Baseline', 'Optimized'],
    [
      ['Mean DSO revenue', risks.map(({ mean }) => mean)],
      [
        '  95% confidence, ±',
        risks.map((risk) => risk.confidenceInterval && risk.confidenceInterval[1] - risk.mean),
      ],
      ['  day ahead', risks.map(({ dayAhead }) => dayAhead)],
      ['  plus imbalance charges', risks.map(({ imbalanceCharges }) => imbalanceCharges)],
      ['  less balancing cost', risks.map(({ balancingCost }) => balancingCost)],
      ['Lower quartile', risks.map(({ quartiles }) => quartiles[0])],
      ['Median', risks.map(({ quartiles }) => quartiles[1])],
      ['Upper quartile', risks.map(({ quartiles }) => quartiles[2])],
      ['Mean of the worst 5%', risks.map(({ meanOfWorst5Percent }) => meanOfWorst5Percent)],
      ...(baseline.vpps.length > MOST_VPPS ? [] : baseline.vpps).map(({ id, imbalanceCost }, i): Line => [
        `Imbalance cost of ${id}`,
        [imbalanceCost, optimized.vpps[i].imbalanceCost],
      ]),
      [
        'Imbalance cost of all VPPs',
        [baseline, optimized].map((outcome) => totalOf(outcome, (vpp) => vpp.imbalanceCost)),
      ],
    ],
  );
}

import type { CouplingCost, Study, StudyRow } from '../analysis/study.js';
import { formatAmounts, formatChange, formatShare } from '../results/amounts.js';
import type { Chart, Color, Page } from './page.js';
import { alignColumns, printable } from './terminal.js';

const NOISY_COLORS: Color[] = ['green', 'orange', 'purple', 'sky', 'black', 'grey'];

export function modeLabel({ mode, epsilon }: Pick<StudyRow, 'mode' | 'epsilon'>): string {
  return epsilon === undefined ? mode : `${mode}, ε = ${epsilon}`;
}

function modesTable(rows: readonly StudyRow[]): string[][] {
  const share = (value?: number): string => (value === undefined ? 'none to keep' : formatShare(value));
  return [
    ['Mode', 'VPPs', 'Revenue kept', 'Gain kept', 'Leak'],
    ...rows.map((row) => [
      modeLabel(row),
      String(row.vpps),
      share(row.revenueKept),
      share(row.gainKept),
      share(row.leak),
    ]),
  ];
}

function couplingTable(costs: readonly CouplingCost[], currency: string): string[][] {
  return [
    [`Host's cost, ${currency}`, 'Joint', 'Incentive', 'Change'],
    ...costs.map(({ host, seed, joint, incentive }) => [
      `${host}, seed ${seed}`,
      ...formatAmounts([joint, incentive]),
      formatChange(joint, incentive),
    ]),
  ];
}

function tradeOffChart(rows: readonly StudyRow[], vpps: number): Chart {
  const colorOf = ({ mode }: StudyRow, k: number): Color =>
    mode === 'open'
      ? 'vermilion'
      : mode === 'secure-sum'
        ? 'blue'
        : NOISY_COLORS[(k - 2) % NOISY_COLORS.length];
  return {
    id: `trade-off-${vpps}`,
    title: `${vpps} VPPs: revenue kept against leak`,
    x: { name: 'Leak, %', labels: [] },
    y: { name: "Open mode's revenue, %" },
    series: rows
      .filter((row) => row.vpps === vpps)
      .flatMap((row, k) =>
        row.revenueKept === undefined
          ? []
          : [
              {
                name: modeLabel(row),
                style: 'point' as const,
                color: colorOf(row, k),
                point: [100 * row.leak, 100 * row.revenueKept],
              },
            ],
      ),
  };
}

export function summarizeStudy({ description, currency, rows, couplings }: Study): string {
  const tables = [modesTable(rows), ...(couplings.length > 0 ? [couplingTable(couplings, currency)] : [])];
  return printable([description, ...tables.map(alignColumns)].join('\n\n'));
}

export function studyPage({ description: subtitle, currency, rows, couplings: costs }: Study): Page {
  const sizes = [...new Set(rows.map(({ vpps }) => vpps))];
  const legend =
    "Revenue and gain over the baseline are shares of open mode's, summed over the seeds. " +
    "The leak is the audit's: 0% is no better than knowing the fleet's average, and 100% is every VPP's exact data.";
  const couplings =
    "Under incentive coupling the tasks stay private, and the host dispatches around the data center's choice. Both face the same tariff.";
  return {
    title: 'What privacy costs',
    subtitle,
    sections: [
      {
        heading: "VPPs' privacy",
        blocks: [
          { text: legend },
          { charts: sizes.map((vpps) => tradeOffChart(rows, vpps)) },
          { table: modesTable(rows) },
        ],
      },
      ...(costs.length > 0
        ? [
            {
              heading: "A data center's privacy",
              blocks: [{ text: couplings }, { table: couplingTable(costs, currency) }],
            },
          ]
        : []),
    ],
  };
}

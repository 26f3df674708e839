import type { CouplingCost, Study, StudyRow } from '../analysis/study.js';
import { formatAmounts, formatChange, formatShare } from '../results/amounts.js';
import { counted, restsOn } from './answer.js';
import { type Answer, type Chart, type Color, type Page, type Series, seriesOf } from './page.js';
import { alignColumns, printable } from './terminal.js';

const MODE_COLORS: Color[] = ['blue', 'green', 'orange', 'purple', 'sky', 'black', 'grey'];

const CAVEAT = 'Both leaks are what one attack finds, so a low leak, even 0%, is no guarantee.';

export function modeLabel({ mode, epsilon }: Pick<StudyRow, 'mode' | 'epsilon'>): string {
  return epsilon === undefined ? mode : `${mode}, ε = ${epsilon}`;
}

function modesTable(rows: readonly StudyRow[]): string[][] {
  const share = (value?: number): string => (value === undefined ? 'none to keep' : formatShare(value));
  return [
    ['Mode', 'VPPs', 'Revenue kept', 'Gain kept', 'Named leak', 'Unnamed leak', 'Unnamed, probed'],
    ...rows.map((row) => [
      modeLabel(row),
      String(row.vpps),
      share(row.revenueKept),
      share(row.gainKept),
      share(row.leak),
      share(row.unnamedLeak),
      row.probedLeak === undefined ? '' : share(row.probedLeak),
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

function sizeCharts(rows: readonly StudyRow[]): Chart[] {
  const sizes = [...new Set(rows.map(({ vpps }) => vpps))].sort((a, b) => a - b);
  const labels = [...new Set(rows.map(modeLabel))].filter((label) => label !== 'open');
  const percents = (label: string, valueOf: (row: StudyRow) => number | undefined): (number | null)[] =>
    sizes.map((vpps) => {
      const row = rows.find((other) => other.vpps === vpps && modeLabel(other) === label);
      const share = row && valueOf(row);
      return share === undefined ? null : 100 * share;
    });
  const byMode = (valueOf: (row: StudyRow) => number | undefined): Series[] =>
    labels.flatMap((label, k) =>
      seriesOf(label, 'marked', MODE_COLORS[k % MODE_COLORS.length], percents(label, valueOf)),
    );
  const x = { name: 'VPPs', labels: sizes.map(String) };
  const probed = seriesOf(
    'secure-sum, probed',
    'marked',
    'vermilion',
    percents('secure-sum', (row) => row.probedLeak),
  );
  return [
    {
      id: 'unnamed-leak',
      title: 'What totals give away of single turbines',
      x,
      y: { name: 'Unnamed leak, %', min: 0, max: 100 },
      series: [...probed, ...byMode((row) => row.unnamedLeak)],
    },
    {
      id: 'gain-kept',
      title: 'Gain kept',
      x,
      y: { name: "Open mode's gain, %" },
      series: byMode((row) => row.gainKept),
    },
  ];
}

function studyAnswer({ rows, games }: Study): Answer {
  const largest = Math.max(...rows.map(({ vpps }) => vpps));
  const [open, masked, ...noisy] = rows.filter(({ vpps }) => vpps === largest);
  const kept = noisy.flatMap(({ epsilon, gainKept }) =>
    gainKept === undefined ? [] : [`${formatShare(gainKept)} at ε = ${epsilon}`],
  );
  return {
    sentence:
      `Among ${largest} VPPs, secure sums cost no revenue and take the named leak from ${formatShare(open.leak)} to ${formatShare(masked.leak)}` +
      (kept.length > 0 ? `, while noise keeps this much of the gain: ${kept.join(', ')}.` : '.'),
    basis: `${restsOn(counted(new Set(games.map(({ seed }) => seed)).size, 'seed'), 'one day for each')} ${CAVEAT}`,
  };
}

export function summarizeStudy(study: Study): string {
  const { description, currency, rows, couplings } = study;
  const tables = [modesTable(rows), ...(couplings.length > 0 ? [couplingTable(couplings, currency)] : [])];
  return printable(
    [description, studyAnswer(study).sentence, ...tables.map(alignColumns), CAVEAT].join('\n\n'),
  );
}

export function studyPage(study: Study): Page {
  const { description: subtitle, currency, rows, couplings: costs } = study;
  const legend =
    "Revenue and gain over the baseline are shares of open mode's, summed over the seeds. " +
    "The named leak runs from 0%, no better than knowing the fleet's average, to 100%, every VPP's exact data. " +
    "The unnamed leak is what the totals show of single turbines' costs, and a DSO that probes spends all its rounds on learning them.";
  const couplings =
    "Under incentive coupling the tasks stay private, and the host dispatches around the data center's choice. Both face the same tariff.";
  return {
    title: 'What privacy costs',
    subtitle,
    answer: studyAnswer(study),
    sections: [
      {
        heading: "VPPs' privacy",
        blocks: [{ text: legend }, { charts: sizeCharts(rows) }, { table: modesTable(rows) }],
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

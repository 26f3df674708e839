import type { CouplingCost, Study, StudyRow } from '../analysis/study.js';
import { formatAmounts, formatChange, formatShare } from '../results/amounts.js';
import { counted, restsOn } from './answer.js';
import { type Answer, type Chart, type Color, type Page, type Series, seriesOf } from './page.js';
import { alignColumns, printable } from './terminal.js';

const MODE_COLORS: Color[] = ['blue', 'green', 'orange', 'purple', 'sky', 'black', 'grey'];

const CAVEAT = 'Both leaks are what one attack finds, so a low leak, even 0%, is no guarantee.';

const LEGEND =
  "Revenue and gain over the baseline are shares of open mode's, summed over the seeds. They exceed 100% where the noisy search happens on a better tariff. " +
  "The named leak runs from 0%, no better than knowing the fleet's average, to 100%, every VPP's exact data. " +
  "The unnamed leak is what the totals show of single turbines' costs, and a DSO that probes spends all its rounds on learning them.";

const COUPLINGS =
  "Under joint coupling a host schedules its data center's tasks. Under incentive coupling they stay private, and the host dispatches around the data center's choice. Both face the same tariff.";

/** From here on, differential privacy lets the DSO's odds change by a factor of over 10¹³. */
const EMPTY_EPSILON = 32;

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
    gainKept === undefined
      ? []
      : [
          `${formatShare(gainKept)} at ε = ${epsilon}${(epsilon ?? 0) >= EMPTY_EPSILON ? ' (next to no guarantee)' : ''}`,
        ],
  );
  const probed =
    masked.probedLeak === undefined ? '' : `, or ${formatShare(masked.probedLeak)} if the DSO probes`;
  return {
    sentence:
      `Among ${largest} VPPs, secure sums cost no revenue and take the named leak from ${formatShare(open.leak)} to ${formatShare(masked.leak)}, ` +
      `but their totals leave an unnamed leak of ${formatShare(masked.unnamedLeak)}${probed}.` +
      (kept.length > 0 ? ` Noise keeps this much of the gain: ${kept.join(', ')}.` : ''),
    basis: `${restsOn(counted(new Set(games.map(({ seed }) => seed)).size, 'seed'), 'one day for each')} ${CAVEAT}`,
  };
}

export function summarizeStudy(study: Study): string {
  const { description, currency, rows, couplings } = study;
  const hosts = couplings.length > 0 ? [alignColumns(couplingTable(couplings, currency)), COUPLINGS] : [];
  const modes = [alignColumns(modesTable(rows)), `${LEGEND} ${CAVEAT}`];
  return printable([description, studyAnswer(study).sentence, ...modes, ...hosts].join('\n\n'));
}

export function studyPage(study: Study): Page {
  const { description: subtitle, currency, rows, couplings: costs } = study;
  return {
    title: 'What privacy costs',
    subtitle,
    answer: studyAnswer(study),
    sections: [
      {
        heading: "VPPs' privacy",
        blocks: [{ text: LEGEND }, { charts: sizeCharts(rows) }, { table: modesTable(rows) }],
      },
      ...(costs.length > 0
        ? [
            {
              heading: "A data center's privacy",
              blocks: [{ text: COUPLINGS }, { table: couplingTable(costs, currency) }],
            },
          ]
        : []),
    ],
  };
}

import { isDeepStrictEqual } from 'node:util';
import {
  changeIn,
  groupBySettings,
  labelOf,
  playsSheets,
  type SeedGroup,
  spreadOf,
  type Sweep,
} from '../analysis/sweep.js';
import { MOST_KEPT_VPPS } from '../analysis/sweep-vpps.js';
import { formatAmounts } from '../results/amounts.js';
import { REPORT_FILE } from '../results/folder.js';
import { WHAT_REVENUE_IS, WHAT_SHEET_REVENUE_IS } from './answer.js';
import { capitalParagraphs, capitalSections } from './capital.js';
import type { Page } from './page.js';
import { sweepAnswer } from './sweep-answer.js';
import { chartsBlock, hasEmissions, seeksPeak, type ValueOf } from './sweep-charts.js';
import { sizingParts } from './sweep-sizes.js';
import { alignColumns, printable } from './terminal.js';

const MOST_ROWS = 200;
const MOST_NOTES = 20;

function meansTable(sweep: Sweep, groups: readonly SeedGroup[]): string[][] {
  const { paths, currency } = sweep;
  const cell = (group: SeedGroup, valueOf: ValueOf): string => {
    const spread = spreadOf(group, valueOf);
    if (!spread) return '';
    const [mean, least, most] = formatAmounts([spread.mean, spread.least, spread.most]);
    return least === most ? mean : `${mean} (${least} to ${most})`;
  };
  const peaks: [string, ValueOf][] = [
    ['Baseline peak, MW', ({ baseline }) => baseline.peak],
    ['Optimized peak, MW', ({ optimized }) => optimized.peak],
  ];
  const carbon: [string, ValueOf][] = [
    ['Cost of all VPPs, optimized', ({ optimized }) => optimized.vppCost],
    ['Emissions, optimized, t', ({ optimized }) => optimized.emissions],
  ];
  const measures: [string, ValueOf][] = [
    ...(seeksPeak(sweep) ? peaks : []),
    [`Baseline revenue, ${currency}`, ({ baseline }) => baseline.dsoRevenue],
    ['Gain, day ahead', changeIn('dsoRevenue')],
    ['Gain, settled', changeIn('meanRevenue')],
    ...(hasEmissions(sweep) ? carbon : []),
  ];
  return [
    [paths.join(', '), 'Seeds', ...measures.map(([heading]) => heading)],
    ...groups
      .slice(0, MOST_ROWS)
      .map((group) => [
        group.values.join(', '),
        String(group.played.length),
        ...measures.map(([, valueOf]) => cell(group, valueOf)),
      ]),
  ];
}

/** The failures, then each run's notes; a note that holds for only some runs names the first of them. */
function notesOf({ paths, points, period }: Sweep, groups: readonly SeedGroup[]): string[] {
  const missing = points.filter(({ played }) => !played);
  const notes = [...new Set(points.flatMap(({ played }) => played?.notes ?? []))];
  const lines = [
    ...missing.flatMap((point) => (point.error ? [`${labelOf(paths, point)} failed: ${point.error}`] : [])),
    ...notes.map((note) => {
      const [first, ...others] = points.filter(({ played }) => played?.notes.includes(note));
      if (1 + others.length + missing.length === points.length) return note;
      return `${labelOf(paths, first)}${others.length > 0 ? ` and ${others.length} more` : ''}: ${note}`;
    }),
  ];
  return [
    missing.length > 0 &&
      `${missing.length} of ${points.length} runs have no result, and are left out of the means.`,
    groups.length > MOST_ROWS &&
      `The table has the first ${MOST_ROWS} of ${groups.length} rows; sweep.csv has all.`,
    points.some(({ played }) => (played?.fleet?.size ?? 0) > MOST_KEPT_VPPS) &&
      `Of more than ${MOST_KEPT_VPPS} VPPs, sweep.csv has the totals only of those that are varied; each run's ${period ? 'vpp-totals.csv' : 'costs.csv'} has all.`,
    ...lines.slice(0, MOST_NOTES),
    lines.length > MOST_NOTES && `sweep.json has ${lines.length - MOST_NOTES} more notes.`,
  ].filter((note) => typeof note === 'string');
}

const LEGEND =
  "A figure is the mean over the seeds, with the least and the greatest beside it. A seed draws the search's moves and the wind's errors; " +
  'it does not change the fleet.';

function subtitleOf({ points, period }: Sweep): string {
  if (points.some(({ played }) => played?.unseen))
    return `Sweep of ${points.length} runs ${period}. The figures are of the days that the search did not see`;
  return `Sweep of ${points.length} runs${period ? `, each added up ${period}` : ''}`;
}

export function summarizeSweep(sweep: Sweep): string {
  const groups = groupBySettings(sweep);
  const answer = sweepAnswer(sweep, groups);
  const sizing = capitalParagraphs(sizingParts(sweep)).filter((text) => text !== answer.sentence);
  const parts = [
    `${sweep.scenario}. ${subtitleOf(sweep)}`,
    Object.values(answer).join(' '),
    alignColumns(meansTable(sweep, groups)),
    LEGEND,
  ];
  return printable([...parts, ...sizing, ...notesOf(sweep, groups)].join('\n\n'));
}

export function sweepPage(sweep: Sweep): Page {
  const groups = groupBySettings(sweep);
  const texts = [LEGEND, ...notesOf(sweep, groups)].map((text) => ({ text }));
  const links = groups.slice(0, MOST_ROWS).map(({ values }) => {
    const run = sweep.points.find((point) => point.played && isDeepStrictEqual(point.values, values));
    return run && values.length > 0 ? `${run.folder}/${REPORT_FILE}` : undefined;
  });
  return {
    title: sweep.scenario,
    subtitle: subtitleOf(sweep),
    answer: sweepAnswer(sweep, groups),
    sections: [
      ...capitalSections(sizingParts(sweep)),
      { heading: 'The charts', blocks: [...texts, chartsBlock(sweep, groups)] },
      {
        heading: 'The figures',
        blocks: [
          { table: meansTable(sweep, groups), links },
          { text: playsSheets(sweep) ? WHAT_SHEET_REVENUE_IS : WHAT_REVENUE_IS },
        ],
      },
    ],
  };
}

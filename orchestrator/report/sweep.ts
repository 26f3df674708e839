import {
  changeIn,
  groupBySettings,
  labelOf,
  type Played,
  type SeedGroup,
  spreadOf,
  type Sweep,
} from '../analysis/sweep.js';
import { MOST_KEPT_VPPS } from '../analysis/sweep-vpps.js';
import { formatAmounts } from '../results/amounts.js';
import type { Figures } from '../results/figures.js';
import { capitalParagraphs, capitalSections } from './capital.js';
import type { Block, Chart, Color, Page, Series } from './page.js';
import { sizingParts } from './sweep-sizes.js';
import { alignColumns, printable } from './terminal.js';

const MOST_ROWS = 200;
const MOST_NOTES = 20;
const LINE_COLORS: Color[] = ['blue', 'vermilion', 'green', 'orange', 'purple', 'sky', 'black'];

type ValueOf = (played: Played) => number | undefined;

const seeksPeak = ({ points }: Sweep): boolean => points.some(({ played }) => played?.objective === 'peak');

const hasEmissions = ({ points }: Sweep): boolean =>
  points.some(({ played }) => played?.baseline.emissions !== undefined);

function measuresOf(sweep: Sweep): { key: keyof Figures; title: string; unit: string }[] {
  const unit = sweep.currency;
  return [
    ...(seeksPeak(sweep) ? [{ key: 'peak', title: "The fleet's peak", unit: 'MW' } as const] : []),
    { key: 'dsoRevenue', title: 'DSO revenue, day ahead', unit },
    { key: 'meanRevenue', title: 'DSO revenue, settled', unit },
    { key: 'systemCost', title: 'System cost', unit },
    ...(hasEmissions(sweep) ? [{ key: 'emissions', title: 'Emissions', unit: 't' } as const] : []),
  ];
}

const valuesAt = (groups: readonly SeedGroup[], k: number): SeedGroup['values'] => [
  ...new Set(groups.map(({ values }) => values[k])),
];

function axisOf(name: string, values: SeedGroup['values']): Chart['x'] {
  const isNumeric = values.length > 1 && values.every((value) => typeof value === 'number');
  return { name, labels: values.map(String), positions: isNumeric ? values : undefined };
}

function line(name: string, color: Color, groups: readonly SeedGroup[], valueOf: ValueOf): Series {
  return { name, color, style: 'spread', spreads: groups.map((group) => spreadOf(group, valueOf)) };
}

function lineCharts(sweep: Sweep, groups: readonly SeedGroup[]): Chart[] {
  const { paths, currency } = sweep;
  const x = paths.length > 0 ? axisOf(paths[0], valuesAt(groups, 0)) : { name: '', labels: ['All seeds'] };
  const gains = [
    line('Day ahead', 'blue', groups, changeIn('dsoRevenue')),
    line('Settled', 'vermilion', groups, changeIn('meanRevenue')),
  ];
  const gain = {
    x,
    y: { name: currency },
    id: 'gain',
    title: "The DSO's gain over the baseline",
    series: gains,
  };
  const levels = measuresOf(sweep).map(({ key, title, unit }) => ({
    x,
    y: { name: unit },
    id: key,
    title,
    series: [
      line('Baseline', 'grey', groups, ({ baseline }) => baseline[key]),
      line('Optimized', 'blue', groups, ({ optimized }) => optimized[key]),
    ],
  }));
  return seeksPeak(sweep) ? [...levels, gain] : [gain, ...levels];
}

/** Over the first two paths. The groups come with the second changing fastest. */
function gridCharts(sweep: Sweep, groups: readonly SeedGroup[]): Chart[] {
  const { paths } = sweep;
  const [columns, rows] = [valuesAt(groups, 0), valuesAt(groups, 1)];
  const heat = (
    id: string,
    title: string,
    unit: string,
    valueOf: (group: SeedGroup) => number | undefined,
  ): Chart => ({
    id,
    title: `${title}, ${unit}`,
    x: { name: paths[0], labels: columns.map(String) },
    y: { name: paths[1], rows: rows.map(String) },
    series: [
      {
        name: unit,
        color: 'blue',
        style: 'heat',
        cells: groups.flatMap((group) => {
          const [value, { values }] = [valueOf(group), group];
          return value === undefined ? [] : [[columns.indexOf(values[0]), rows.indexOf(values[1]), value]];
        }),
      },
    ],
  });
  return measuresOf(sweep).flatMap(({ key, title, unit }) => {
    const change = `${title}: change from the baseline`;
    const byRow = rows.map((row, k) =>
      line(
        String(row),
        LINE_COLORS[k],
        groups.filter(({ values }) => values[1] === row),
        changeIn(key),
      ),
    );
    const lines: Chart = {
      id: `${key}-lines`,
      title: `${change}, by ${paths[1]}`,
      x: axisOf(paths[0], columns),
      y: { name: unit },
      series: byRow,
    };
    const range = heat(`${key}-range`, `${title}: range of that change over the seeds`, unit, (group) => {
      const spread = spreadOf(group, changeIn(key));
      return spread ? spread.most - spread.least : undefined;
    });
    const hasSeeds = groups.some(({ played }) => played.length > 1);
    return [
      heat(`${key}-heat`, change, unit, (group) => spreadOf(group, changeIn(key))?.mean),
      ...(rows.length <= LINE_COLORS.length ? [lines] : hasSeeds ? [range] : []),
    ];
  });
}

function chartsBlock(sweep: Sweep, groups: readonly SeedGroup[]): Block {
  const { paths } = sweep;
  if (paths.length <= 2) return { charts: (paths.length < 2 ? lineCharts : gridCharts)(sweep, groups) };
  const restOf = ({ values }: SeedGroup): string => labelOf(paths.slice(2), { values: values.slice(2) });
  const choices = [...new Set(groups.map(restOf))].map((label) => ({
    label,
    text: '',
    charts: gridCharts(
      sweep,
      groups.filter((group) => restOf(group) === label),
    ),
  }));
  return { pick: 'Show', choices };
}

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
  const parts = [`${sweep.scenario}. ${subtitleOf(sweep)}`, alignColumns(meansTable(sweep, groups)), LEGEND];
  return printable(
    [...parts, ...capitalParagraphs(sizingParts(sweep)), ...notesOf(sweep, groups)].join('\n\n'),
  );
}

export function sweepPage(sweep: Sweep): Page {
  const groups = groupBySettings(sweep);
  const texts = [LEGEND, ...notesOf(sweep, groups)].map((text) => ({ text }));
  return {
    title: sweep.scenario,
    subtitle: subtitleOf(sweep),
    sections: [
      { heading: 'The answer', blocks: [...texts, chartsBlock(sweep, groups)] },
      ...capitalSections(sizingParts(sweep)),
      { heading: 'The figures', blocks: [{ table: meansTable(sweep, groups) }] },
    ],
  };
}

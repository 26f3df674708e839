import { changeIn, labelOf, type Played, type SeedGroup, spreadOf, type Sweep } from '../analysis/sweep.js';
import type { Figures } from '../results/figures.js';
import type { Block, Chart, Color, Series } from './page.js';

const LINE_COLORS: Color[] = ['blue', 'vermilion', 'green', 'orange', 'purple', 'sky', 'black'];

export type ValueOf = (played: Played) => number | undefined;

export const seeksPeak = ({ points }: Sweep): boolean =>
  points.some(({ played }) => played?.objective === 'peak');

export const hasEmissions = ({ points }: Sweep): boolean =>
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

export function chartsBlock(sweep: Sweep, groups: readonly SeedGroup[]): Block {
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

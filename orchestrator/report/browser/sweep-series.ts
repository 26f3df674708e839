import type { SeriesOption } from 'echarts';
import { formatAmounts } from '../../results/amounts.js';
import { type Chart, COLORS, type Series } from '../page.js';

const MOST_LABELS = 120;

/** A line through the means, and a bar from the least to the most at each. */
export function spreadSeries(series: Extract<Series, { style: 'spread' }>, x: Chart['x']): SeriesOption[] {
  const points = series.spreads
    .map((spread, k) => ({ at: x.positions?.[k] ?? k, spread }))
    .sort((a, b) => a.at - b.at);
  const line = { type: 'line', name: series.name, color: COLORS[series.color], showAllSymbol: true } as const;
  const bars = points.flatMap(({ at, spread }) =>
    spread && spread.least < spread.most
      ? [
          [at, spread.least],
          [at, spread.most],
          [at, '-'],
        ]
      : [],
  );
  return [
    {
      ...line,
      symbol: 'circle',
      symbolSize: 7,
      // Nothing lies between two names.
      lineStyle: { width: x.positions ? 2 : 0 },
      data: points.map(({ at, spread }) => [at, spread?.mean ?? '-']),
    },
    {
      ...line,
      symbol: 'rect',
      symbolSize: [10, 1.5],
      lineStyle: { width: 1.2 },
      tooltip: { show: false },
      data: bars,
    },
  ];
}

/** Blue is above zero and vermilion below. Shades deepen from the smallest value to the largest. */
export function heatSeries({ name, cells }: Extract<Series, { style: 'heat' }>): SeriesOption[] {
  const values = cells.map(([, , value]) => value);
  const [smallest, largest] = [Math.min, Math.max].map((pick) => pick(...values.map(Math.abs)));
  const texts = formatAmounts(values);
  const data = cells.map((cell, k) => {
    const depth = 0.12 + (0.88 * (Math.abs(values[k]) - smallest)) / (largest - smallest || 1);
    const alpha = Math.round(255 * depth)
      .toString(16)
      .padStart(2, '0');
    return {
      value: cell,
      itemStyle: {
        color: COLORS[values[k] < 0 ? 'vermilion' : 'blue'] + alpha,
        borderColor: 'white',
        borderWidth: 1,
      },
      label: {
        show: cells.length <= MOST_LABELS,
        formatter: texts[k],
        color: depth > 0.7 ? 'white' : COLORS.black,
      },
    };
  });
  return [{ type: 'heatmap', name, data }];
}

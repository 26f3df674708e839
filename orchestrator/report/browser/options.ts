import type { EChartsOption, SeriesOption, YAXisComponentOption } from 'echarts';
import { formatAmount } from '../../results/amounts.js';
import { type Axis, type Chart, COLORS, type Series } from '../page.js';
import { heatSeries, spreadSeries } from './sweep-series.js';

const FONT_SIZE = 12;
const LEGEND_ROW = 22;
const SOFT = '#57606a';

function toSeries(series: Series, x: Chart['x']): SeriesOption[] {
  const color = COLORS[series.color];
  const common = { name: series.name, color, yAxisIndex: series.onRightAxis ? 1 : 0 };
  const line = { ...common, type: 'line', symbol: 'none' } as const;
  switch (series.style) {
    case 'step':
      return [{ ...line, step: 'middle', data: series.values, lineStyle: { width: 2.2 }, z: 4 }];
    case 'dashed':
      return [
        {
          ...line,
          step: 'middle',
          data: series.values,
          lineStyle: { width: 1.5, type: [5, 3] },
          z: series.color === 'grey' ? 3 : 5,
        },
      ];
    case 'held':
      return [
        { ...line, step: 'end', data: series.values.map((value, k) => [x.positions?.[k] ?? k, value]) },
      ];
    case 'spread':
      return spreadSeries(series, x);
    case 'heat':
      return heatSeries(series);
    case 'line':
      return [{ ...line, data: series.values }];
    case 'marked':
      return [{ ...line, symbol: 'circle', symbolSize: 7, showAllSymbol: true, data: series.values }];
    case 'dots':
      return [
        {
          ...common,
          type: 'scatter',
          symbolSize: series.values.length > 12 ? 5 : 11,
          data: series.values,
          z: 5,
        },
      ];
    case 'points':
      return [
        {
          ...common,
          type: 'scatter',
          symbolSize: series.size,
          itemStyle: series.isRing
            ? { color: 'transparent', borderColor: color, borderWidth: 1.5, opacity: 1 }
            : { opacity: 1 },
          data: series.points.map(({ at, text }) => ({ value: at, name: text })),
          label: {
            show: true,
            position: series.isRing ? 'bottom' : 'top',
            distance: series.isRing ? 2 : 5,
            color: series.isRing ? color : COLORS.black,
            fontSize: 10,
            formatter: ({ dataIndex }: { dataIndex: number }) => series.points[dataIndex].label ?? '',
          },
          labelLayout: series.isRing ? { moveOverlap: 'shiftY' } : { hideOverlap: true },
          tooltip: {
            formatter: ({ name }: { name: string }) =>
              Object.assign(document.createElement('span'), { textContent: name }),
          },
          z: series.isRing ? 4 : 3,
        },
      ];
    case 'links':
      return [
        {
          ...line,
          silent: true,
          lineStyle: { width: series.width ?? 1 },
          data: series.links.flatMap((link) => [...link, '-']),
        },
      ];
    case 'bars':
      return [{ ...common, type: 'bar', barMaxWidth: 48, barGap: '5%', data: series.values }];
    case 'stacked':
      return [
        {
          ...common,
          type: 'bar',
          stack: 'total',
          barMaxWidth: 48,
          barCategoryGap: '15%',
          data: series.values,
        },
      ];
    case 'band': {
      const edge = {
        ...line,
        step: 'middle',
        stack: 'band',
        stackStrategy: 'all',
        lineStyle: { width: 0 },
        tooltip: { show: false },
        silent: true,
      } as const;
      const widths = series.high.map((high, k) => high - series.low[k]);
      return [
        { ...edge, data: series.low },
        { ...edge, data: widths, areaStyle: { opacity: 0.16 } },
      ];
    }
    case 'boxes':
      return [
        {
          ...common,
          type: 'boxplot',
          boxWidth: [30, 90],
          itemStyle: { color: '#e3f0f8', borderColor: color, borderWidth: 1.5 },
          data: series.boxes,
        },
      ];
    case 'cells':
      return [
        {
          ...common,
          type: 'heatmap',
          itemStyle: { color, borderColor: 'white', borderWidth: 1 },
          data: series.cells.map((cell) => [...cell, 1]),
        },
      ];
  }
}

function toAxis(
  { name, min, max, rows }: Axis,
  side: 'left' | 'right',
  startsAtZero: boolean,
): YAXisComponentOption {
  const named = {
    name,
    position: side,
    nameLocation: 'middle',
    nameGap: 28,
    nameTextStyle: { color: SOFT },
  } as const;
  if (rows) return { ...named, type: 'category', data: rows, inverse: true };
  return {
    ...named,
    type: 'value',
    min,
    max,
    scale: !startsAtZero,
    splitLine: { show: side === 'left', lineStyle: { color: '#eaeef2' } },
  };
}

function legendRows(names: readonly string[], width: number): number {
  let rows = 1;
  let used = 0;
  for (const name of names) {
    const needed = 32 + name.length * FONT_SIZE * 0.5;
    if (used + needed > width) [rows, used] = [rows + 1, 0];
    used += needed;
  }
  return rows;
}

function legendEntry({ name, style }: Series): {
  name: string;
  icon?: string;
  itemStyle?: { opacity: number };
} {
  if (['step', 'held', 'dashed', 'line', 'links'].includes(style)) return { name, itemStyle: { opacity: 0 } };
  if (['band', 'boxes'].includes(style)) return { name, icon: 'rect', itemStyle: { opacity: 0.25 } };
  return { name };
}

export function toOptions({ x, y, rightAxis, series }: Chart, width: number): EChartsOption {
  const hasBars = (onRight: boolean): boolean =>
    series.some(
      ({ style, onRightAxis = false }) => ['bars', 'stacked'].includes(style) && onRightAxis === onRight,
    );
  const isNumeric = x.labels.length === 0;
  const interval = x.labelEvery ? x.labelEvery - 1 : 'auto';
  const listed = series.filter(({ style }) => style !== 'heat');
  const names = listed.map(({ name }) => name);
  // A drawing's outermost points lie on its edges, with their labels beyond.
  const labelRoom = series.some(({ style }) => style === 'links') ? FONT_SIZE : 0;
  return {
    animation: false,
    textStyle: { fontFamily: 'Helvetica, Arial, sans-serif', fontSize: FONT_SIZE },
    grid: {
      top: 14 + labelRoom,
      left: isNumeric ? 14 : 4,
      right: (isNumeric ? 14 : 8) + labelRoom,
      bottom: 14 + labelRoom + LEGEND_ROW * legendRows(names, width),
      outerBoundsMode: 'same',
      outerBoundsContain: 'all',
    },
    legend: {
      bottom: 0,
      itemWidth: 18,
      itemHeight: 10,
      data: listed.map(legendEntry),
    },
    tooltip: {
      trigger: y.rows || isNumeric ? 'item' : 'axis',
      confine: true,
      valueFormatter: (value) =>
        series[0]?.style === 'cells'
          ? 'running'
          : typeof value === 'number'
            ? y.decimals
              ? value.toFixed(y.decimals)
              : formatAmount(value)
            : '–',
    },
    xAxis: {
      ...(isNumeric
        ? { type: 'value', show: false, min: 'dataMin', max: 'dataMax' }
        : x.positions
          ? { type: 'value', min: 'dataMin', max: 'dataMax', splitLine: { show: false } }
          : { type: 'category', data: x.labels, axisLabel: { hideOverlap: true, interval } }),
      name: x.name,
      nameLocation: 'middle',
      nameGap: 26,
      nameTextStyle: { color: SOFT },
      axisLine: { onZero: false },
      axisPointer: {
        label: { formatter: ({ value }: { value: unknown }) => `${x.name} ${String(value)}`.trim() },
      },
    },
    yAxis: [
      isNumeric
        ? { type: 'value', show: false, inverse: true, min: 'dataMin', max: 'dataMax' }
        : toAxis(y, 'left', hasBars(false)),
      ...(rightAxis ? [toAxis(rightAxis, 'right', hasBars(true))] : []),
    ],
    series: series.flatMap((own) => toSeries(own, x)),
  };
}

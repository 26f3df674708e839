import { across } from '../../../agents/dso/network/safe-point.js';
import type { NetworkResult } from '../../results/network.js';
import { type Chart, type Color, type Section, type Series, seriesOf } from '../page.js';
import type { Day } from '../run/day.js';
import { feederDrawing } from './drawing.js';
import { feederTable, limitsNotes } from './tables.js';

const MOST_PRICE_LINES = 6;
const LINE_COLORS: Color[] = ['blue', 'vermilion', 'green', 'orange', 'purple', 'sky'];

function flowCharts({ result, focus, focusName, hours }: Day, network: NetworkResult): Chart[] {
  const [now, free] = [focus.network, result.unlimited?.network];
  if (!now) return [];
  /** A line only where all buses have the same limit. */
  const limitLine = (side: 'minVoltage' | 'maxVoltage', name: string): Series[] => {
    const [limit, ...others] = new Set(network.buses.flatMap((bus) => bus[side] ?? []));
    return seriesOf(
      name,
      'dashed',
      'black',
      limit === undefined || others.length > 0 ? undefined : hours.labels.map(() => limit),
    );
  };
  const percent = (shares?: (number | null)[]): (number | null)[] | undefined =>
    shares?.map((share) => share && 100 * share);
  const voltage: Chart = {
    id: 'feeder-voltage',
    title: 'Lowest and highest voltage',
    x: hours,
    y: { name: 'Per unit', decimals: 4 },
    series: [
      ...seriesOf(`Highest, ${focusName}`, 'step', 'purple', now.maxVoltage),
      ...seriesOf(`Lowest, ${focusName}`, 'step', 'vermilion', now.minVoltage),
      ...seriesOf('Highest, no limits', 'dashed', 'purple', free?.maxVoltage),
      ...seriesOf('Lowest, no limits', 'dashed', 'vermilion', free?.minVoltage),
      ...limitLine('maxVoltage', 'Upper limit'),
      ...limitLine('minVoltage', 'Lower limit'),
    ],
  };
  const loading: Chart = {
    id: 'feeder-loading',
    title: 'Highest branch loading',
    x: hours,
    y: { name: '% of the rating', min: 0 },
    series: [
      ...seriesOf(`Loading, ${focusName}`, 'step', 'blue', percent(now.maxLoading)),
      ...seriesOf('Loading, no limits', 'dashed', 'blue', percent(free?.maxLoading)),
      ...seriesOf(
        'Rating',
        'dashed',
        'black',
        hours.labels.map(() => 100),
      ),
    ],
  };
  return network.hasRatings ? [voltage, loading] : [voltage];
}

function priceChart(
  { result, focus, hours }: Day,
  { congestionPrices: prices, vppBuses }: NetworkResult,
): Chart[] {
  if (!prices) return [];
  const extreme = (pick: (a: number, b: number) => number): number[] =>
    hours.labels.map((_, t) => across(prices, t).reduce((a, b) => pick(a, b)));
  const series =
    prices.length > MOST_PRICE_LINES
      ? [
          ...seriesOf('Highest of all VPPs', 'step', 'vermilion', extreme(Math.max)),
          ...seriesOf('Lowest of all VPPs', 'step', 'blue', extreme(Math.min)),
        ]
      : prices.flatMap((own, i) =>
          seriesOf(`${focus.vpps[i].id}, bus ${vppBuses[i]}`, 'step', LINE_COLORS[i], own),
        );
  return [
    {
      id: 'congestion-prices',
      title: 'Congestion prices, which nobody is charged',
      x: hours,
      y: { name: `${result.currency}/MWh` },
      series,
    },
  ];
}

export function feederSections(day: Day): Section[] {
  const { result, focus, focusName } = day;
  const { network, unlimited } = result;
  if (!network) return [];
  const drawings = [
    ...(unlimited?.network ? [feederDrawing(network, 'no limits', unlimited)] : []),
    feederDrawing(network, focusName, focus),
  ];
  const table = feederTable(result);
  const text = [
    network.limits
      ? 'Each VPP has a least and a greatest trade for each step, fixed before the baseline.'
      : 'The DSO sets no limits; the flows are only reported.',
    ...limitsNotes(result),
    ...(network.hasRatings ? [] : ['The file gives no branch a rating.']),
  ].join(' ');
  const charts = [...drawings, ...flowCharts(day, network), ...priceChart(day, network)];
  return [
    { heading: 'The feeder', blocks: [{ text }, ...(table.length > 0 ? [{ table }] : []), { charts }] },
  ];
}

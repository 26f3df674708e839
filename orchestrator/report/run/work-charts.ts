// What moved: work that can wait, and the signals that moved it.
import type { VppOutcome } from '../../results/fleet.js';
import { type Chart, seriesOf } from '../page.js';
import type { Day } from './day.js';
import type { Subject } from './vpp-charts.js';

interface Kind {
  id: string;
  name: string;
  units: { rate: string; backlog: string };
  of(vpp?: VppOutcome): Partial<Record<'arrivals' | 'served' | 'backlog', number[]>>;
}

const percent = (shares?: number[]): number[] | undefined => shares?.map((share) => 100 * share);

const KINDS: Kind[] = [
  {
    id: 'trace',
    name: "the data center's work",
    units: { rate: '% of CPU', backlog: 'Hours of the whole CPU' },
    of(vpp) {
      const { arrivals, served, backlog } = vpp?.dataCenter?.work ?? {};
      return { arrivals: percent(arrivals), served: percent(served), backlog };
    },
  },
  {
    id: 'deferrable',
    name: 'deferrable load',
    units: { rate: 'MW', backlog: 'MWh' },
    of: (vpp) => ({
      arrivals: vpp?.deferrableDemand,
      served: vpp?.deferrable,
      backlog: vpp?.deferrableBacklog,
    }),
  },
];

function signalCharts({ result, focus: tariff, hours: x }: Day, { key, label, profile }: Subject): Chart[] {
  const { currency, gridCarbon } = result;
  const wind = seriesOf('Wind forecast', 'line', 'green', profile?.windForecast, true);
  const prices: Chart = {
    id: `${key}-work-prices`,
    title: `${label}: the prices${wind.length > 0 ? ' and the wind' : ''} that its work follows`,
    x,
    y: { name: `${currency}/MWh` },
    rightAxis: profile?.windForecast && { name: 'Wind, MW', min: 0 },
    series: [
      ...seriesOf('Buy price', 'step', 'vermilion', tariff.buyPrice),
      ...seriesOf('Sell price', 'step', 'blue', tariff.sellPrice),
      ...wind,
    ],
  };
  const carbon: Chart = {
    id: `${key}-work-carbon`,
    title: "The grid's carbon",
    x,
    y: { name: 'kg of CO₂ per MWh', min: 0 },
    series: seriesOf('Carbon', 'step', 'grey', gridCarbon),
  };
  return gridCarbon ? [prices, carbon] : [prices];
}

export function workCharts(day: Day, subject: Subject): Chart[] {
  const { key, label, focus, baseline } = subject;
  const charts = KINDS.flatMap(({ id, name, units, of }): Chart[] => {
    const [now, before] = [of(focus), of(baseline)];
    if (!now.arrivals) return [];
    return [
      {
        id: `${key}-${id}-served`,
        title: `${label}: ${name}, as it arrives and is served`,
        x: day.hours,
        y: { name: units.rate, min: 0 },
        series: [
          ...seriesOf(`Served, ${day.focusName}`, 'stacked', 'sky', now.served),
          ...seriesOf('Served, baseline', 'dashed', 'black', before.served),
          ...seriesOf('Arrivals', 'step', 'orange', now.arrivals),
        ],
      },
      {
        id: `${key}-${id}-backlog`,
        title: `${label}: the backlog of ${name}`,
        x: day.hours,
        y: { name: units.backlog, min: 0 },
        series: [
          ...seriesOf(`Backlog, ${day.focusName}`, 'stacked', 'purple', now.backlog),
          ...seriesOf('Backlog, baseline', 'dashed', 'black', before.backlog),
        ],
      },
    ];
  });
  return charts.length > 0 ? [...charts, ...signalCharts(day, subject)] : [];
}

import { POWERS, STATES } from '../../../agents/vpp/devices/list.js';
import type { TradeLimits } from '../../../protocol/personal.js';
import type { FleetTotal, VppOutcome } from '../../results/fleet.js';
import { OUTCOME_TITLES } from '../comparison.js';
import { type Chart, type Color, type Series, seriesOf } from '../page.js';
import { addUp, type Day, negated } from './day.js';
import { workCharts } from './work-charts.js';

/** One VPP, or a fleet added up, in the outcome in focus and at the baseline. */
export interface Subject {
  /** Part of the charts' ids. */
  key: string;
  label: string;
  profile?: FleetTotal['profile'];
  focus: VppOutcome;
  baseline?: VppOutcome;
  /** On a feeder: the DSO's limits, and the trade without them. */
  limits?: TradeLimits;
  unlimited?: number[];
}

export function fleetOf({ focusName }: Day, { profile, outcomes }: FleetTotal): Subject {
  const [focus, baseline] = [outcomes[focusName], outcomes.baseline].map(
    (sums) => sums && { ...sums, id: '', dataCenter: undefined },
  );
  return { key: 'fleet', label: 'All VPPs', profile, focus: focus ?? { id: '' }, baseline };
}

/** In the order of the list of devices. */
const POWER_COLORS: Color[] = [
  'orange',
  'purple',
  'vermilion',
  'green',
  'yellow',
  'indigo',
  'grey',
  'wine',
  'blue',
];

function dispatchChart(day: Day, { key, label, profile }: Subject, name: string, vpp: VppOutcome): Chart {
  const injections = POWERS.map((power) => (power.isDrawn ? negated(vpp[power.name]) : vpp[power.name]));
  const supply = addUp([vpp.trade, ...injections]);
  const hostsDataCenter = supply?.some((power, t) => power - (profile?.load?.[t] ?? 0) > 1e-4);
  return {
    id: `${key}-dispatch-${name}`,
    title: `${label}: dispatch, ${name}`,
    x: day.hours,
    y: { name: 'MW (selling, drawing below zero)' },
    series: [
      ...POWERS.flatMap((power, k) =>
        seriesOf(power.label, 'stacked', POWER_COLORS[k % POWER_COLORS.length], injections[k]),
      ),
      ...seriesOf('Trade', 'stacked', 'sky', vpp.trade),
      ...seriesOf('Load', 'step', 'black', profile?.load),
      ...seriesOf('With data center', 'dashed', 'black', hostsDataCenter ? supply : undefined),
    ],
  };
}

function stateChart(day: Day, { key, label, focus, baseline }: Subject): Chart[] {
  const percent = (shares?: number[]): number[] | undefined => shares?.map((share) => 100 * share);
  const series = STATES.filter(({ unit }) => !unit).flatMap((state) => {
    const color = POWER_COLORS[state.device % POWER_COLORS.length];
    return [
      ...seriesOf(state.label, 'step', color, percent(focus[state.name])),
      ...seriesOf(`${state.label}, baseline`, 'dashed', color, percent(baseline?.[state.name])),
    ];
  });
  const y = { name: "% at the step's end", min: 0, max: 100 };
  return series.length > 0
    ? [{ id: `${key}-states`, title: `${label}: the devices' states`, x: day.hours, y, series }]
    : [];
}

function taskChart(day: Day, { key, label, focus, baseline }: Subject): Chart[] {
  const tasks = focus.dataCenter?.tasks;
  if (!tasks?.length) return [];
  const before = baseline?.dataCenter?.tasks;
  const cells = (name: string, color: Color, runsNow: number, ranBefore: number): Series => ({
    name,
    color,
    style: 'cells',
    cells: tasks.flatMap((row, task) =>
      row.flatMap((runs, t): [number, number][] =>
        runs === runsNow && (before?.[task][t] ?? 0) === ranBefore ? [[t, task]] : [],
      ),
    ),
  });
  const series = before
    ? [
        cells(`${OUTCOME_TITLES[day.focusName]} only`, 'blue', 1, 0),
        cells('Baseline only', 'orange', 0, 1),
        cells('Both', 'grey', 1, 1),
      ]
    : [cells('Running', 'blue', 1, 0)];
  const y = { name: 'Task', rows: tasks.map((_, task) => String(task)) };
  return [
    { id: `${key}-tasks`, title: `${label}: when the data center's tasks run`, x: day.hours, y, series },
  ];
}

function dataCenterCharts(day: Day, subject: Subject): Chart[] {
  const { key, label, profile, focus, baseline } = subject;
  if (!focus.dataCenter) return [];
  const wind = seriesOf('Wind forecast', 'line', 'green', profile?.windForecast, true);
  const common = { x: day.hours, rightAxis: profile?.windForecast && { name: 'Wind, MW', min: 0 } };
  return [
    ...taskChart(day, subject),
    {
      ...common,
      id: `${key}-data-center`,
      title: `${label}: data center power against wind`,
      y: { name: 'Data center, MW' },
      series: [
        ...seriesOf(`Power, ${day.focusName}`, 'stacked', 'sky', focus.dataCenter.power),
        ...seriesOf('Power, baseline', 'dashed', 'black', baseline?.dataCenter?.power),
        ...wind,
      ],
    },
    {
      ...common,
      id: `${key}-incentive`,
      title: `${label}: incentive price against wind`,
      y: { name: `${day.result.currency}/MWh` },
      series: [
        ...seriesOf(`Price, ${day.focusName}`, 'step', 'vermilion', focus.dataCenter.incentivePrice),
        ...seriesOf('Price, baseline', 'dashed', 'black', baseline?.dataCenter?.incentivePrice),
        ...wind,
      ],
    },
  ];
}

/** A limit far beyond any trade is left out, because it would flatten the chart. */
function limitSeries({ limits, unlimited, focus }: Subject): Series[] {
  const reach = 2 * Math.max(...[...(focus.trade ?? []), ...(unlimited ?? [])].map(Math.abs));
  const inView = (limit?: number[]): (number | null)[] | undefined =>
    limit?.map((power) => (Math.abs(power) <= reach ? power : null));
  return [
    ...seriesOf('Trade, no limits', 'dashed', 'grey', unlimited),
    ...seriesOf('Greatest trade', 'marked', 'vermilion', inView(limits?.maxTrade)),
    ...seriesOf('Least trade', 'marked', 'purple', inView(limits?.minTrade)),
  ];
}

/** Every chart that what is known of a VPP allows. */
export function vppCharts(day: Day, subject: Subject): Chart[] {
  const { key, label, profile, focus, baseline } = subject;
  if (!focus.trade) return [];
  const common = { x: day.hours, y: { name: 'MW' } };
  const trade: Chart = {
    ...common,
    id: `${key}-trade`,
    title: `${label}: trade`,
    y: { name: 'MW (sales below zero)' },
    series: [
      ...seriesOf(`Trade, ${day.focusName}`, 'stacked', 'sky', focus.trade),
      ...seriesOf('Trade, baseline', 'dashed', 'black', baseline?.trade),
      ...limitSeries(subject),
    ],
  };
  if (!profile) return [trade];
  const wind: Chart = {
    ...common,
    id: `${key}-wind`,
    title: `${label}: wind`,
    series: [
      ...seriesOf(`Scheduled, ${day.focusName}`, 'stacked', 'green', focus.wind),
      ...seriesOf('Forecast', 'dashed', 'black', profile.windForecast),
      ...seriesOf('Actual, first sample', 'step', 'orange', profile.actualWind),
    ],
  };
  return [
    ...(baseline ? [dispatchChart(day, subject, 'baseline', baseline)] : []),
    dispatchChart(day, subject, day.focusName, focus),
    ...stateChart(day, subject),
    trade,
    ...(profile.windForecast ? [wind] : []),
    ...workCharts(day, subject),
    ...dataCenterCharts(day, subject),
  ];
}

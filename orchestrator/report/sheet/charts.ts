import { OBJECTIVES } from '../../../agents/dso/objectives/list.js';
import { afterOf } from '../../results/figures.js';
import type { Period } from '../../results/period.js';
import type { Pair } from '../../results/sheet-period.js';
import { type Chart, type Series, seriesOf } from '../page.js';
import { hoursAxis } from '../run/day.js';
import type { SheetView, Stretch } from './view.js';

const NET = { name: 'Net purchase, MW' };

function both({ before, after }: Pair<number[]>, style: 'held' | 'step' | 'bars'): Series[] {
  return [...seriesOf('Today', style, 'grey', before), ...seriesOf('New', style, 'blue', after)];
}

function durationCharts({ name, duration }: Stretch, k: number): Chart[] {
  if (!duration) return [];
  // A value holds up to its hour, so each is drawn from the hour before it.
  const positions = [0, ...duration.hours];
  const [before, after] = [duration.before, duration.after].map((curve) => [...curve, ...curve.slice(-1)]);
  const x = { name: 'Hours at or above', labels: positions.map(String), positions };
  return [
    {
      id: `duration-${k + 1}`,
      title: `Load duration on ${name}`,
      x,
      y: NET,
      series: both({ before, after }, 'held'),
    },
  ];
}

function worstDayCharts({ name, worstDays = [] }: Stretch, k: number, isOneDay: boolean): Chart[] {
  const whose = worstDays.length > 1 ? [" under today's sheet", ' under the new sheet'] : [''];
  return worstDays.map((day, d) => ({
    id: `worst-day-${k + 1}-${d + 1}`,
    title: isOneDay ? 'The day by the clock' : `${day.date}, the worst of ${name}${whose[d]}`,
    x: hoursAxis(day.hours),
    y: NET,
    series: both(day, 'step'),
  }));
}

function dailyPeakCharts({ period: { days, searchTo }, whole }: SheetView): Chart[] {
  if (days.length === 1 || whole.after.peak === undefined) return [];
  const peaks = {
    before: days.map(({ baseline }) => baseline.peak ?? 0),
    after: days.map((day) => afterOf(day).peak ?? 0),
  };
  const x = {
    name: searchTo ? `Day (unseen after ${searchTo})` : 'Day',
    labels: days.map(({ date }) => date),
  };
  return [{ id: 'daily-peaks', title: "Each day's peak", x, y: { name: 'MW' }, series: both(peaks, 'bars') }];
}

export function peakCharts(view: SheetView): Chart[] {
  const { stretches, period } = view;
  return [
    ...stretches.flatMap(durationCharts),
    ...stretches.flatMap((stretch, k) => worstDayCharts(stretch, k, period.days.length === 1)),
    ...dailyPeakCharts(view),
  ];
}

/** No line joins the best so far, because a search also plays sheets that it may not keep. */
export function searchChart(
  { objective, currency }: Period,
  { objectiveHistory, bestRound }: NonNullable<Period['search']>,
): Chart {
  const { labels, minimizes } = OBJECTIVES[objective];
  const values = objectiveHistory.map((value) => (value !== null && minimizes ? -value : value));
  return {
    id: 'progress',
    title: `${labels.value} by round`,
    x: { name: 'Round', labels: values.map((_, k) => String(k + 1)) },
    y: { name: minimizes ?? currency },
    series: [
      ...seriesOf(
        'Played',
        'dots',
        'sky',
        values.map((value, k) => (k + 1 === bestRound ? null : value)),
      ),
      ...seriesOf(
        "Today's sheet",
        'dashed',
        'black',
        values.map(() => values[0]),
      ),
      ...seriesOf(
        'Kept',
        'marked',
        'vermilion',
        values.map((value, k) => (k + 1 === bestRound ? value : null)),
      ),
    ],
  };
}

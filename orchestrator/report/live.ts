import { OBJECTIVES } from '../../agents/dso/objectives/list.js';
import type { Status } from '../../agents/dso/status.js';
import { formatAmount } from '../results/amounts.js';
import { type Block, type Chart, type Page, type Section, seriesOf } from './page.js';
import { tariffChart } from './run/market-charts.js';

/** The DSO writes every second, unless it is busy with its own sums. */
const QUIET_SECONDS = 15;

/** A DSO's status, and the seconds since it was written. */
export interface Sighting {
  status: Status;
  age: number;
}

/** Of a sweep, only what its DSOs know: the varied settings and the figures may be private. */
export interface SweepSighting {
  scenario: string;
  /** An equilibrium adds runs as it goes. */
  isEquilibrium?: boolean;
  runs: number;
  played: number;
  failed: number;
  /** By the run's row in sweep.csv, from 1. */
  underWay: [row: number, Sighting][];
}

const STAGES: Record<Status['stage'], string> = {
  connecting: 'Waiting for the broker',
  opening: 'Opening the day',
  searching: 'Searching',
  settling: 'Settling imbalances',
  finished: 'Finished',
  failed: 'Stopped',
};

function namesOf({ count, first }: Status['joined']): string {
  return first.join(', ') + (count > first.length ? ` and ${count - first.length} more` : '');
}

function recordsChart({ records, round, objective, currency }: Status): Chart {
  const { labels, minimizes } = OBJECTIVES[objective];
  const points = [...records, [round, records[records.length - 1][1]]];
  return {
    id: 'progress',
    title: `${labels.value}: the best so far`,
    x: { name: 'Round', labels: points.map(([at]) => String(at)), positions: points.map(([at]) => at) },
    y: { name: minimizes ?? currency },
    series: seriesOf(
      'Best so far',
      'held',
      'blue',
      points.map(([, value]) => (minimizes ? -value : value)),
    ),
  };
}

function runBlocks({ status, age }: Sighting): Block[] {
  const { stage, error, date, day, days, round, rounds, records, tariff, grid, joined, absent, awaited } =
    status;
  const isOver = stage === 'finished' || stage === 'failed';
  const isQuiet = !isOver && age > QUIET_SECONDS;
  const best = records.at(-1)?.[1];
  const { labels, minimizes } = OBJECTIVES[status.objective];
  const isOverDays = days > 1 && status.isStanding;
  const cards = [
    {
      label: 'State',
      value: isQuiet ? 'No news' : STAGES[stage],
      note: days > 1 ? `${date}, day ${day + 1} of ${days}` : (date ?? ''),
    },
    {
      label: 'Round',
      value: String(round),
      note: `of at most ${rounds}${isOverDays ? ', each on all days that the search sees' : ''}`,
    },
    {
      label: isOverDays
        ? "The period's best value so far"
        : days > 1
          ? "The day's best value so far"
          : 'Best value so far',
      value:
        best === undefined
          ? 'none yet'
          : `${formatAmount(minimizes ? -best : best)} ${minimizes ?? status.currency}`,
      note: labels.value + (status.isNoisy ? ', with noise, which the best of several overstates' : ''),
    },
    { label: 'VPPs that have joined', value: `${joined.count} of ${status.vpps}`, note: namesOf(joined) },
  ];
  const texts = [
    isQuiet &&
      `The DSO has written nothing for ${Math.round(age)} s. It may be busy, or it may have been stopped. This is its last news.`,
    error,
    tariff?.peakCharge !== undefined &&
      `The tariff has a peak charge of ${formatAmount(tariff.peakCharge)} ${status.currency}/MW.`,
    stage !== 'finished' && absent.count > 0 && `Not joined: ${namesOf(absent)}.`,
    !isOver && awaited.count > 0 && `Waiting for a reply from ${namesOf(awaited)}.`,
  ].filter((text) => typeof text === 'string');
  const hours = {
    name: "Hours since the day's start",
    labels: grid.buyPrice.map((_, t) => String((t * status.stepMinutes) / 60)),
  };
  const charts = [
    ...(tariff
      ? [
          tariffChart({
            result: status,
            focus: tariff,
            focusName: isOver ? 'last' : 'current',
            hours,
            hasBand: !status.hasSheet,
          }),
        ]
      : []),
    ...(best === undefined ? [] : [recordsChart(status)]),
  ];
  return [{ cards }, ...texts.map((text) => ({ text })), { charts }];
}

function sweepSections({ isEquilibrium, runs, played, failed, underWay }: SweepSighting): Section[] {
  const cards = [
    { label: 'Runs finished', value: `${played} of ${runs}`, note: isEquilibrium ? 'asked for so far' : '' },
    { label: 'Runs failed', value: String(failed), note: '' },
  ];
  return [
    { heading: isEquilibrium ? 'The equilibrium' : 'The sweep', blocks: [{ cards }] },
    ...underWay.map(([row, sighting]) => ({ heading: `Run ${row}`, blocks: runBlocks(sighting) })),
  ];
}

export function livePage(folder: string, seen?: Sighting | SweepSighting): Page {
  const page = { title: folder, subtitle: 'Live. This page shows only what the DSO knows.' };
  if (!seen) {
    const text = 'No DSO has written its status here yet. This page fills when a run starts in this folder.';
    return { ...page, sections: [{ heading: 'Waiting for a run', blocks: [{ text }] }] };
  }
  return {
    ...page,
    sections:
      'status' in seen ? [{ heading: seen.status.scenario, blocks: runBlocks(seen) }] : sweepSections(seen),
  };
}

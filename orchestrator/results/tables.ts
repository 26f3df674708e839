import { OUTPUT_NAMES, STATES } from '../../agents/vpp/devices/list.js';
import { type Cell, lazily, stepTablesOf, type Table } from './csv.js';
import { buildFeederTables } from './feeder-tables.js';
import { FIGURES, type Period } from './period.js';
import { outcomesOf, type PartialGameResult, type Result } from './result.js';

/** The columns of format version 1 keep their places, and each later device follows them. */
const DISPATCH_COLUMNS = [
  ...new Set([
    ...(['load', 'dataCenter', 'trade', 'turbine', 'storage', 'interrupted'] as const),
    ...(['wind', 'windForecast', 'solar', 'solarForecast', 'soc'] as const),
    ...OUTPUT_NAMES,
  ]),
];

/** A device that is not there has no power, and no state. */
function absent(column: string): Cell {
  return STATES.some(({ name }) => name === column) ? undefined : 0;
}

function fleetTables(result: Result): Record<string, Table> {
  const { fleet } = result;
  if (!fleet) return {};
  const { perStep, stepTable } = stepTablesOf(result);
  const powers = DISPATCH_COLUMNS.filter((column) => absent(column) === 0);
  const rows = Object.entries(fleet.outcomes).map(([name, sums]) => {
    const lists: Partial<Record<string, number[]>> = { ...fleet.profile, ...sums };
    return perStep([name], (t) => powers.map((column) => lists[column]?.[t] ?? 0));
  });
  return { 'fleet-dispatch.csv': stepTable(['outcome', 'step', 'hour', ...powers], rows) };
}

/** The tables with a row per VPP and step. A summary has none, because one with only some VPPs would pass for the whole. */
function vppTables(result: Result): Record<string, Table> {
  if (result.detail === 'summary') return {};
  const vpps = outcomesOf(result).flatMap(([name, outcome]) =>
    outcome.vpps.map((vpp) => [name, vpp] as const),
  );
  const profiles = new Map(result.profiles.map((profile) => [profile.id, profile]));
  const { perStep, stepTable } = stepTablesOf(result);
  return {
    'trades.csv': stepTable(
      'outcome,vpp,step,hour,trade'.split(','),
      lazily(vpps, ([name, { id, trade }]) => (trade ? perStep([name, id], (t) => [trade[t]]) : [])),
    ),
    'dispatch.csv': stepTable(
      ['outcome', 'vpp', 'step', 'hour', ...DISPATCH_COLUMNS],
      lazily(vpps, ([name, vpp]) => {
        if (vpp.cost === undefined) return [];
        const lists = { ...profiles.get(vpp.id), ...vpp, dataCenter: vpp.dataCenter?.power };
        return perStep([name, vpp.id], (t) =>
          DISPATCH_COLUMNS.map((column) => lists[column]?.[t] ?? absent(column)),
        );
      }),
    ),
    'tasks.csv': stepTable(
      'outcome,vpp,task,step,hour,running'.split(','),
      lazily(vpps, ([name, { id, dataCenter }]) =>
        (dataCenter?.tasks ?? []).flatMap((running, task) => perStep([name, id, task], (t) => [running[t]])),
      ),
    ),
  };
}

function gameTables(result: PartialGameResult): Record<string, Table> {
  const { history, objectiveHistory, uncertainty } = result;
  return {
    'history.csv': {
      columns: ['round', 'dsoRevenue', 'objectiveValue'],
      rows: [history.map((revenue, i) => [i + 1, revenue, objectiveHistory[i] ?? undefined])],
    },
    'samples.csv': {
      columns: ['outcome', 'sample', 'dsoRevenue'],
      rows: (['baseline', 'optimized'] as const).map(
        (name) => uncertainty?.[name].revenues.map((revenue, i) => [name, i, revenue]) ?? [],
      ),
    },
  };
}

/** A result as tidy tables, by file name. */
export function buildTables(result: Result): Record<string, Table> {
  const { grid } = result;
  const outcomes = outcomesOf(result);
  const { perStep, stepTable } = stepTablesOf(result);
  return {
    'prices.csv': stepTable(
      'outcome,step,hour,gridBuyPrice,gridSellPrice,buyPrice,sellPrice,purchases,sales'.split(','),
      outcomes.map(([name, { buyPrice, sellPrice, purchases, sales }]) =>
        perStep([name], (t) =>
          [grid.buyPrice, grid.sellPrice, buyPrice, sellPrice, purchases, sales].map((series) => series[t]),
        ),
      ),
    ),
    ...vppTables(result),
    ...fleetTables(result),
    'costs.csv': {
      columns: 'outcome,vpp,cost,incentiveCost,imbalanceCost,gap,limitExcess'.split(','),
      rows: lazily(outcomes, ([name, { vpps }]) =>
        vpps.map(({ id, cost, dataCenter, imbalanceCost, gap, limitExcess }) => [
          name,
          id,
          cost,
          dataCenter?.incentiveCost,
          imbalanceCost,
          gap,
          limitExcess,
        ]),
      ),
    },
    ...buildFeederTables(result),
    ...('evaluated' in result ? {} : gameTables(result)),
  };
}

/** A backtest's `days.csv`. */
export function buildDaysTable({ days }: Period): Table {
  const rows = days.map((day) =>
    (['baseline', 'optimized'] as const).map((name) => [
      day.date,
      day.hours,
      day.rounds,
      name,
      ...FIGURES.map((key) => day[name][key]),
    ]),
  );
  return { columns: ['date', 'hours', 'rounds', 'outcome', ...FIGURES], rows };
}

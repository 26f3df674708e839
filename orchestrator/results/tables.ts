import { OUTPUT_NAMES, STATES } from '../../agents/vpp/devices/list.js';
import { type Cell, stepTablesOf, toCsv } from './csv.js';
import { buildFeederTables } from './feeder-tables.js';
import { FIGURES, type Period } from './period.js';
import { isSettled, outcomesOf, type Result } from './result.js';
import type { Risk } from './risk.js';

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

/** A result as tidy tables, by file name. */
export function buildTables(result: Result): Record<string, string> {
  const { grid, history } = result;
  const outcomes = outcomesOf(result);
  const vpps = outcomes.flatMap(([name, outcome]) => outcome.vpps.map((vpp) => ({ name, ...vpp })));
  const profiles = new Map(result.profiles.map((profile) => [profile.id, profile]));
  const { perStep, stepTable } = stepTablesOf(result);

  const tables: Record<string, string> = {
    'prices.csv': stepTable(
      'outcome,step,hour,gridBuyPrice,gridSellPrice,buyPrice,sellPrice,purchases,sales'.split(','),
      outcomes.flatMap(([name, { buyPrice, sellPrice, purchases, sales }]) =>
        perStep([name], (t) =>
          [grid.buyPrice, grid.sellPrice, buyPrice, sellPrice, purchases, sales].map((series) => series[t]),
        ),
      ),
    ),
    'trades.csv': stepTable(
      'outcome,vpp,step,hour,trade'.split(','),
      vpps.flatMap(({ name, id, trade }) => (trade ? perStep([name, id], (t) => [trade[t]]) : [])),
    ),
    'dispatch.csv': stepTable(
      ['outcome', 'vpp', 'step', 'hour', ...DISPATCH_COLUMNS],
      vpps.flatMap((vpp) => {
        if (vpp.cost === undefined) return [];
        const lists = { ...profiles.get(vpp.id), ...vpp, dataCenter: vpp.dataCenter?.power };
        return perStep([vpp.name, vpp.id], (t) =>
          DISPATCH_COLUMNS.map((column) => lists[column]?.[t] ?? absent(column)),
        );
      }),
    ),
    'costs.csv': toCsv(
      'outcome,vpp,cost,incentiveCost,imbalanceCost,gap,limitExcess'.split(','),
      vpps.map((vpp) => [
        vpp.name,
        vpp.id,
        vpp.cost,
        vpp.dataCenter?.incentiveCost,
        vpp.imbalanceCost,
        vpp.gap,
        vpp.limitExcess,
      ]),
    ),
    'tasks.csv': stepTable(
      'outcome,vpp,task,step,hour,running'.split(','),
      vpps.flatMap(({ name, id, dataCenter }) =>
        (dataCenter?.tasks ?? []).flatMap((running, task) => perStep([name, id, task], (t) => [running[t]])),
      ),
    ),
    ...buildFeederTables(result),
  };
  if ('evaluated' in result) return tables;
  const risks: Record<string, Risk> = isSettled(result)
    ? { baseline: result.uncertainty.baseline, optimized: result.uncertainty.optimized }
    : {};
  return {
    ...tables,
    'history.csv': toCsv(
      ['round', 'dsoRevenue', 'objectiveValue'],
      history.map((revenue, i) => [i + 1, revenue, result.objectiveHistory[i] ?? undefined]),
    ),
    'samples.csv': toCsv(
      ['outcome', 'sample', 'dsoRevenue'],
      Object.entries(risks).flatMap(([name, risk]) => risk.revenues.map((revenue, i) => [name, i, revenue])),
    ),
  };
}

/** A backtest's `days.csv`. */
export function buildDaysTable({ days }: Period): string {
  const rows = days.flatMap((day) =>
    (['baseline', 'optimized'] as const).map((name) => [
      day.date,
      day.hours,
      day.rounds,
      name,
      ...FIGURES.map((key) => day[name][key]),
    ]),
  );
  return toCsv(['date', 'hours', 'rounds', 'outcome', ...FIGURES], rows);
}

import { stringify } from 'csv-stringify/sync';
import { OUTPUT_NAMES, STATES } from '../../agents/vpp/devices/list.js';
import { FIGURES, type Period } from './period.js';
import { isSettled, outcomesOf, type Result } from './result.js';
import type { Risk } from './risk.js';
import { stepTimes } from './times.js';

export type Cell = string | number | undefined;

/** Text that a spreadsheet would run as a formula is escaped; negative numbers stay numbers. */
export function toCsv(columns: readonly string[], rows: readonly Cell[][]): string {
  return stringify([[...columns], ...rows], {
    cast: { string: (value) => ({ value, escape_formulas: true }) },
  });
}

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
  const { grid, stepMinutes, history } = result;
  const outcomes = outcomesOf(result);
  const vpps = outcomes.flatMap(([name, outcome]) => outcome.vpps.map((vpp) => ({ name, ...vpp })));
  const profiles = new Map(result.profiles.map((profile) => [profile.id, profile]));
  const starts = stepTimes(result);
  const stepTable = (columns: readonly string[], rows: Cell[][]): string =>
    toCsv([...columns, ...(starts ? ['time'] : [])], rows);
  const perStep = (keys: Cell[], cellsAt: (t: number) => Cell[]): Cell[][] =>
    grid.buyPrice.map((_, t) => [
      ...keys,
      t,
      (t * stepMinutes) / 60,
      ...cellsAt(t),
      ...(starts ? [starts[t]] : []),
    ]);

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
  };
  const { network } = result;
  if (network) {
    const flows = outcomes.flatMap(([name, outcome]) =>
      outcome.network ? [{ name, ...outcome.network }] : [],
    );
    const [[, { vpps: fleet }]] = outcomes;
    tables['network.csv'] = stepTable(
      'outcome,step,hour,minVoltage,maxVoltage,maxLoading,losses'.split(','),
      flows.flatMap((flow) =>
        perStep([flow.name], (t) =>
          [flow.minVoltage, flow.maxVoltage, flow.maxLoading, flow.losses].map(
            (list) => list[t] ?? undefined,
          ),
        ),
      ),
    );
    tables['voltages.csv'] = toCsv(
      'outcome,bus,minVoltage,maxVoltage'.split(','),
      flows.flatMap((flow) =>
        network.buses.flatMap(({ ids }, k) =>
          ids.map((id) => [
            flow.name,
            id,
            flow.busMinVoltage[k] ?? undefined,
            flow.busMaxVoltage[k] ?? undefined,
          ]),
        ),
      ),
    );
    tables['limits.csv'] = stepTable(
      'vpp,bus,step,hour,minTrade,maxTrade,congestionPrice'.split(','),
      (network.limits ?? []).flatMap(({ minTrade, maxTrade }, i) =>
        perStep([fleet[i].id, network.vppBuses[i]], (t) => [
          minTrade[t],
          maxTrade[t],
          network.congestionPrices?.[i][t],
        ]),
      ),
    );
  }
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

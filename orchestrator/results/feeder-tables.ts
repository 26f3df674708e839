import { lazily, stepTablesOf, type Table } from './csv.js';
import { outcomesOf, type Result } from './result.js';

/** The feeder's flows by step, its voltages by bus and its limits by VPP, by file name. */
export function buildFeederTables(result: Result): Record<string, Table> {
  const { network } = result;
  if (!network) return {};
  const outcomes = outcomesOf(result);
  const { perStep, stepTable } = stepTablesOf(result);
  const flows = outcomes.flatMap(([name, outcome]) =>
    outcome.network ? [{ name, ...outcome.network }] : [],
  );
  const [[, { vpps: fleet }]] = outcomes;
  return {
    'network.csv': stepTable(
      'outcome,step,hour,minVoltage,maxVoltage,maxLoading,losses'.split(','),
      flows.map((flow) =>
        perStep([flow.name], (t) =>
          [flow.minVoltage, flow.maxVoltage, flow.maxLoading, flow.losses].map(
            (list) => list[t] ?? undefined,
          ),
        ),
      ),
    ),
    'voltages.csv': {
      columns: 'outcome,bus,minVoltage,maxVoltage'.split(','),
      rows: flows.map((flow) =>
        network.buses.flatMap(({ ids }, k) =>
          ids.map((id) => [
            flow.name,
            id,
            flow.busMinVoltage[k] ?? undefined,
            flow.busMaxVoltage[k] ?? undefined,
          ]),
        ),
      ),
    },
    'limits.csv': stepTable(
      'vpp,bus,step,hour,minTrade,maxTrade,congestionPrice'.split(','),
      lazily(network.limits?.entries() ?? [], ([i, { minTrade, maxTrade }]) =>
        perStep([fleet[i].id, network.vppBuses[i]], (t) => [
          minTrade[t],
          maxTrade[t],
          network.congestionPrices?.[i][t],
        ]),
      ),
    ),
  };
}

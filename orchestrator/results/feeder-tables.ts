import { outcomesOf, type Result } from './result.js';
import { OUTCOME, stepTable, VPP } from './step-table.js';
import { count, defineTable, fieldsOfType, power, price, share, type Table } from './table.js';

const voltage = fieldsOfType('number', 'per unit');

/** The feeder's flows by step, its voltages by bus and its limits by VPP. */
export function feederTables(result: Result): Table[] {
  const { network } = result;
  if (!network) return [];
  const outcomes = outcomesOf(result);
  const flows = outcomes.flatMap(([outcome, { network: flow }]) => (flow ? [{ outcome, flow }] : []));
  const buses = flows.flatMap((own) =>
    network.buses.flatMap(({ ids }, k) => ids.map((bus) => ({ ...own, bus, k }))),
  );
  const [[, { vpps }]] = outcomes;
  return [
    stepTable(
      result,
      ['network', "The feeder's power flow. A step without a solution has empty cells"],
      () => flows,
      [OUTCOME],
      [
        voltage('minVoltage', 'The lowest of all buses', ({ flow, t }) => flow.minVoltage[t]),
        voltage('maxVoltage', 'The highest of all buses', ({ flow, t }) => flow.maxVoltage[t]),
        share('maxLoading', "The highest share of a branch's rating", ({ flow, t }) => flow.maxLoading[t]),
        power('losses', 'In all branches', ({ flow, t }) => flow.losses[t]),
      ],
    ),
    defineTable<(typeof buses)[number]>('voltages', "Each bus's range of voltage", () => buses, [
      OUTCOME,
      count('bus', "The network file's number", ({ bus }) => bus),
      voltage('minVoltage', 'The lowest of the day', ({ flow, k }) => flow.busMinVoltage[k]),
      voltage('maxVoltage', 'The highest of the day', ({ flow, k }) => flow.busMaxVoltage[k]),
    ]),
    stepTable(
      result,
      ['limits', 'The trades that the DSO allows each VPP'],
      () => (network.limits ?? []).map((limits, i) => ({ id: vpps[i].id, limits, i })),
      [VPP, count('bus', "The network file's number", ({ i }) => network.vppBuses[i])],
      [
        power('minTrade', 'The least trade; positive buys', ({ limits, t }) => limits.minTrade[t]),
        power('maxTrade', 'The greatest trade', ({ limits, t }) => limits.maxTrade[t]),
        price('congestionPrice', 'Nobody is charged it', ({ i, t }) => network.congestionPrices?.[i][t]),
      ],
    ),
  ];
}

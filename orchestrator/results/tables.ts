import { OBJECTIVES } from '../../agents/dso/objectives/list.js';
import type { OutcomeName } from '../../protocol/values.js';
import { dispatchFields, TRADE_MEANING } from './dispatch-columns.js';
import { feederTables } from './feeder-tables.js';
import type { VppOutcome } from './fleet.js';
import type { Outcome } from './outcome.js';
import { outcomesOf, type PartialGameResult, type Result } from './result.js';
import { OUTCOME, stepTable, VPP } from './step-table.js';
import {
  count,
  defineTable,
  energy,
  fieldsOfType,
  hours,
  money,
  power,
  price,
  share,
  type Table,
} from './table.js';
import { type VppDay, vppDayField } from './vpp-totals.js';

type VppRow = VppDay & { outcome: OutcomeName; id: string };

function* vppRows(result: Result): Generator<VppRow> {
  for (const [outcome, played] of outcomesOf(result))
    for (const vpp of played.vpps) yield { outcome, id: vpp.id, vpp, played, dt: result.stepMinutes / 60 };
}

function pricesTable(result: Result): Table {
  const { grid } = result;
  const peakCharge = fieldsOfType('number', '¤/MW')<{ played: Outcome }>(
    'peakCharge',
    "On each VPP's highest purchase. It is paid once a day, not in every step",
    ({ played }) => played.peakCharge,
  );
  const hasPeakCharge = outcomesOf(result).some(([, played]) => played.peakCharge !== undefined);
  return stepTable(
    result,
    ['prices', "The tariffs, and the fleet's total trades"],
    () => outcomesOf(result).map(([outcome, played]) => ({ outcome, played })),
    [OUTCOME],
    [
      price('gridBuyPrice', 'What the DSO pays the grid', ({ t }) => grid.buyPrice[t]),
      price('gridSellPrice', 'What the grid pays the DSO', ({ t }) => grid.sellPrice[t]),
      price('buyPrice', 'What VPPs pay the DSO', ({ played, t }) => played.buyPrice[t]),
      price('sellPrice', 'What the DSO pays VPPs', ({ played, t }) => played.sellPrice[t]),
      power('purchases', 'Bought by all VPPs that buy', ({ played, t }) => played.purchases[t]),
      power('sales', 'Sold by all VPPs that sell', ({ played, t }) => played.sales[t]),
      ...(hasPeakCharge ? [peakCharge] : []),
    ],
  );
}

/** Present where a data center has a trace. */
function workTables(result: Result, rows: readonly VppRow[]): Table[] {
  const traced = rows.flatMap((row) =>
    row.vpp.dataCenter?.work ? [{ ...row, work: row.vpp.dataCenter.work }] : [],
  );
  if (traced.length === 0) return [];
  return [
    stepTable(
      result,
      ['work', "How the data centers' traces are served"],
      () => traced,
      [OUTCOME, VPP],
      [
        share('arrivals', 'The share of CPU that the trace asks for', ({ work, t }) => work.arrivals[t]),
        share(
          'served',
          'The share of CPU that serves it, without the tasks',
          ({ work, t }) => work.served[t],
        ),
        hours(
          'backlog',
          "What waits at the step's end, in hours of the whole CPU",
          ({ work, t }) => work.backlog[t],
        ),
      ],
    ),
  ];
}

/** A summary has none of these, because a table with only some VPPs would pass for the whole. */
function vppTables(result: Result): Table[] {
  if (result.detail) return [];
  const rows = [...vppRows(result)];
  const profiles = new Map(result.profiles.map((profile) => [profile.id, profile]));
  const listsOf = (vpp: VppOutcome): object => ({
    ...profiles.get(vpp.id),
    ...vpp,
    dataCenter: vpp.dataCenter?.power,
  });
  return [
    stepTable(
      result,
      ['trades', 'The trades of each VPP whose trades are known'],
      () => rows.filter(({ vpp }) => vpp.trade),
      [OUTCOME, VPP],
      [power('trade', TRADE_MEANING, ({ vpp, t }) => vpp.trade?.[t])],
    ),
    stepTable(
      result,
      ['dispatch', 'The dispatch of each VPP whose private file is at hand'],
      () => rows.flatMap((row) => (row.vpp.cost === undefined ? [] : [{ ...row, lists: listsOf(row.vpp) }])),
      [OUTCOME, VPP],
      dispatchFields(rows.map(({ vpp }) => ({ ...vpp }))),
    ),
    stepTable(
      result,
      ['tasks', "When the data centers' tasks run"],
      () =>
        rows.flatMap(
          (row) => row.vpp.dataCenter?.tasks?.map((running, task) => ({ ...row, task, running })) ?? [],
        ),
      [OUTCOME, VPP, count('task', "Its place in the data center's list, from 0", ({ task }) => task)],
      [count('running', '1 if the task runs, else 0', ({ running, t }) => running[t])],
    ),
    ...workTables(result, rows),
  ];
}

function fleetTables(result: Result): Table[] {
  const { fleet } = result;
  if (!fleet) return [];
  return [
    stepTable(
      result,
      ['fleet-dispatch', 'The dispatch, added up over all VPPs'],
      () =>
        outcomesOf(result).map(([outcome]) => ({
          outcome,
          lists: { ...fleet.profile, ...fleet.outcomes[outcome] },
        })),
      [OUTCOME],
      dispatchFields(Object.values(fleet.outcomes)).filter(({ unit }) => unit === 'MW'),
    ),
  ];
}

function costsTable(result: Result): Table {
  return defineTable<VppRow>(
    'costs',
    "Each VPP's day. Without its private file, cells are empty",
    () => vppRows(result),
    [
      OUTCOME,
      VPP,
      vppDayField('cost'),
      money(
        'incentiveCost',
        "The part of cost that is paid for its data center's power",
        ({ vpp }) => vpp.dataCenter?.incentiveCost,
      ),
      money(
        'imbalanceCost',
        'Its mean payment for imbalances, on top of cost',
        ({ vpp }) => vpp.imbalanceCost,
      ),
      share('gap', 'The proven relative distance from its least possible cost', ({ vpp }) => vpp.gap),
      energy('limitExcess', "Its trade beyond the DSO's limits on a feeder", ({ vpp }) => vpp.limitExcess),
      vppDayField('bill'),
      vppDayField('peak'),
      vppDayField('capitalCost'),
      vppDayField('totalCost'),
    ],
  );
}

function gameTables(result: PartialGameResult): Table[] {
  const { history, objectiveHistory, uncertainty, objective, sheet } = result;
  const { minimizes, isRevenue } = OBJECTIVES[objective];
  const valueMeaning =
    'The value that the DSO gave the round' +
    (sheet && !isRevenue ? ', over all days that the search saw' : '') +
    (minimizes ? `: minus the ${objective}` : '');
  const samples = (['baseline', 'optimized'] as const).flatMap(
    (outcome) =>
      uncertainty?.[outcome].revenues.map((revenue, sample) => ({ outcome, sample, revenue })) ?? [],
  );
  return [
    defineTable<number>('history', 'The search', () => history.keys(), [
      count('round', 'Counted from 1', (k) => k + 1),
      money('dsoRevenue', 'Day ahead, as the DSO saw it', (k) => history[k]),
      fieldsOfType('number', minimizes ?? '¤')('objectiveValue', valueMeaning, (k) => objectiveHistory[k]),
    ]),
    defineTable<(typeof samples)[number]>('samples', 'The draws of the wind', () => samples, [
      OUTCOME,
      count('sample', 'Counted from 0; both outcomes face the same draws', ({ sample }) => sample),
      money('dsoRevenue', 'After imbalances are settled', ({ revenue }) => revenue),
    ]),
  ];
}

/** A result as tidy tables. */
export function buildTables(result: Result): Table[] {
  return [
    pricesTable(result),
    ...vppTables(result),
    ...fleetTables(result),
    costsTable(result),
    ...feederTables(result),
    ...('evaluated' in result ? [] : gameTables(result)),
  ];
}

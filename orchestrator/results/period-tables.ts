import { isUnseen } from '../../agents/dso/game.js';
import { afterOf, figureField, FIGURES } from './figures.js';
import { type AnyPeriod, newNameOf } from './period.js';
import { OUTCOME } from './step-table.js';
import { count, date, defineTable, type Field, hours, type Table } from './table.js';
import { vppTotalsTable } from './vpp-totals.js';

export const DATE: Field<{ date: string }> = date('date', 'The day that was played', (row) => row.date);

function daysTable(period: AnyPeriod): Table {
  const { days, searchTo } = period;
  const rows = days.flatMap((day) => [
    { ...day, outcome: 'baseline' as const, figures: day.baseline },
    { ...day, outcome: newNameOf(period), figures: afterOf(day) },
  ]);
  type Row = (typeof rows)[number];
  const unseen = count<Row>('unseen', '1 if the search did not see the day, else 0', ({ date }) =>
    Number(isUnseen({ date, searchTo })),
  );
  return defineTable<Row>('days', "Each day's headline figures", () => rows, [
    DATE,
    hours('hours', "The day's length", (row) => row.hours),
    count('rounds', 'The rounds that the search played', (row) => row.rounds),
    OUTCOME,
    ...FIGURES.map((key) => figureField<Row>(key, (row) => row.figures)),
    ...(searchTo ? [unseen] : []),
  ]);
}

/** The tables that a period has besides those of its days. */
export function periodTables(period: AnyPeriod): Table[] {
  const { vpps } = period;
  return [
    daysTable(period),
    vppTotalsTable(function* () {
      for (const { id, baseline } of vpps) yield { outcome: 'baseline', id, figures: baseline };
      for (const vpp of vpps) yield { outcome: newNameOf(period), id: vpp.id, figures: afterOf(vpp) };
    }),
  ];
}

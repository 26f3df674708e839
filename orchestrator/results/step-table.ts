import type { OutcomeName } from '../../protocol/values.js';
import type { Result } from './result.js';
import { count, defineTable, type Field, fieldsOfType, hours, type Table, text } from './table.js';
import { stepTimes } from './times.js';

export const OUTCOME: Field<{ outcome: OutcomeName }> = text(
  'outcome',
  'The tariff that was played: unlimited, baseline, incentiveOnly, optimized or evaluated',
  ({ outcome }) => outcome,
);

export const VPP: Field<{ id: string }> = text('vpp', "The VPP's id", ({ id }) => id);

export type AtStep<Item> = Item & { t: number };

/** A row for each item and step: the keys, the step and its hour, the values, and in a dated run the time. */
export function stepTable<Item>(
  result: Result,
  [name, description]: [string, string],
  items: () => Iterable<Item>,
  keys: Field<NoInfer<Item>>[],
  values: Field<AtStep<NoInfer<Item>>>[],
): Table {
  const starts = stepTimes(result);
  function* rows(): Generator<AtStep<Item>> {
    for (const item of items()) for (let t = 0; t < result.grid.buyPrice.length; t++) yield { ...item, t };
  }
  const time: Field<{ t: number }> = fieldsOfType('datetime', '')(
    'time',
    "The step's start on the clock, with its UTC offset if the scenario has a time zone",
    ({ t }) => starts?.[t],
  );
  // A table schema's default format is UTC with a Z, and some readers take nothing else for it.
  const format = `%Y-%m-%dT%H:%M:%S${result.timeZone === undefined ? '' : '%z'}`;
  return defineTable<AtStep<Item>>(name, description, rows, [
    ...keys,
    count('step', 'Counted from 0', ({ t }) => t),
    hours('hour', "From the day's start to the step's", ({ t }) => (t * result.stepMinutes) / 60),
    ...values,
    ...(starts ? [{ ...time, format }] : []),
  ]);
}

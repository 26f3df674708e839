// A sheet as a customer would read it.
import { type Level, levelsIn, NO_WINDOW } from '../../../agents/dso/forms/sheet/rates.js';
import type { Sheet, WindowTimes } from '../../../agents/dso/forms/sheet/schema.js';
import type { Prices } from '../../../protocol/values.js';

const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');

type Titled = [title: string, sheet: Sheet];

const figure = (value: number): string => value.toLocaleString('en-US', { maximumSignificantDigits: 6 });

function describeTimes({ from, to, days, months }: WindowTimes): string {
  const dayNames = typeof days === 'object' ? days.map((day) => day[0].toUpperCase() + day.slice(1)) : [days];
  return [
    (from ?? to) ? `${from ?? '00:00'} to ${to ?? '24:00'}` : 'all day',
    days && `on ${dayNames.join(', ')}`,
    months && `in ${months.map((month) => MONTHS[month - 1]).join(', ')}`,
  ]
    .filter(Boolean)
    .join(' ');
}

function describeLevel({ isFixed, amount }: Level): string {
  if (isFixed) return figure(amount);
  return amount === 0 ? 'market price' : `market price ${amount > 0 ? '+' : '−'} ${figure(Math.abs(amount))}`;
}

/** Each of the sheets has these windows, or none. */
function tableOf(sheets: readonly Titled[], windows: readonly WindowTimes[], currency: string): string[][] {
  function rowsOf(label: string, side: keyof Prices): string[][] {
    const cells = (window: number): string[] =>
      sheets.map(([, sheet]) => describeLevel(levelsIn(sheet, window)[side]));
    const usual = cells(NO_WINDOW);
    if (windows.every((_, w) => cells(w).join() === usual.join())) return [[label, ...usual]];
    return [
      [label, ...sheets.map(() => '')],
      ...windows.map((window, w) => [
        `  ${window.name ?? `window ${w + 1}`}: ${describeTimes(window)}`,
        ...cells(w),
      ]),
      ['  at all other times', ...usual],
    ];
  }
  const charges = sheets.map(([, { peakCharge }]) => (peakCharge ? figure(peakCharge) : 'none'));
  return [
    ['The sheet', ...sheets.map(([title]) => title)],
    ...rowsOf(`You pay for energy, ${currency}/MWh`, 'buyPrice'),
    ...rowsOf(`You are paid for feeding in, ${currency}/MWh`, 'sellPrice'),
    ...(sheets.some(([, { peakCharge }]) => peakCharge !== undefined)
      ? [[`You pay daily for that day's highest purchase, ${currency}/MW`, ...charges]]
      : []),
  ];
}

/** One table for both sheets, unless each has windows of its own. */
export function sheetTables(today: Sheet, sheet: Sheet, currency: string): string[][][] {
  const both: Titled[] = [
    ['Today', today],
    ['New', sheet],
  ];
  const [before, after] = [today.windows ?? [], sheet.windows ?? []];
  const areSame = before.map(describeTimes).join() === after.map(describeTimes).join();
  return areSame || before.length === 0 || after.length === 0
    ? [tableOf(both, after.length > 0 ? after : before, currency)]
    : both.map((one) => tableOf([one], one[1].windows ?? [], currency));
}

export function sheetLegend(today: Sheet, sheet: Sheet): string {
  const hasSeveral = [today, sheet].some(({ windows = [] }) => windows.length > 1);
  return (
    "Today's sheet is the baseline. The market price is the grid's buyPrice for energy and its sellPrice for feeding in, so it includes any offset that the scenario gives them." +
    (hasSeveral ? ' Where windows overlap, the first holds.' : '')
  );
}

import {
  extremeRatesOn,
  findCrossing,
  NO_WINDOW,
  unknownsOf,
} from '../../../agents/dso/forms/sheet/rates.js';
import type { OpenSheet } from '../../../agents/dso/forms/sheet/schema.js';
import { isUnseen } from '../../../agents/dso/game.js';
import { type ClockDay, minutesOf, stepClocks } from './clock.js';
import type { Scenario } from './schema.js';
import { windowsEverHolding, windowsOn } from './windows.js';

const LONGEST_DAY_HOURS = 25;

const RIVALS = [
  ['fee', 'price'],
  ['feedInFee', 'feedInPrice'],
  ['fee', 'factor'],
  ['price', 'factor'],
] as const;

function placeOf(sheet: OpenSheet, source: string, window: number): string {
  const { name } = sheet.windows?.[window] ?? {};
  return window === NO_WINDOW
    ? source
    : `${source}.windows[${window}]${name ? ` (${JSON.stringify(name)})` : ''}`;
}

function* writingFaults(sheet: OpenSheet, source: string, day: ClockDay): Generator<string> {
  const { windows = [] } = sheet;
  for (const { name, window, min, max } of unknownsOf(sheet))
    if (min > max)
      yield `${placeOf(sheet, source, window)}: the range of ${name} is empty, because min ${min} is above max ${max}. Swap the two`;
  for (const [k, part] of [sheet, ...windows].entries())
    for (const [one, other] of RIVALS)
      if (one in part && other in part)
        yield `${placeOf(sheet, source, k - 1)} has both ${one} and ${other}. Leave one out`;
  const holding = windowsEverHolding(sheet, day.stepMinutes);
  for (const [k, window] of windows.entries()) {
    const place = placeOf(sheet, source, k);
    const edge = [window.from, window.to].find((clock) => clock && minutesOf(clock) % day.stepMinutes !== 0);
    if (edge)
      yield `${place} has an edge at ${edge}, inside a step of ${day.stepMinutes} minutes. Move it, or lower stepMinutes`;
    else if (!holding.has(k))
      yield windowsEverHolding({ windows: [window] }, day.stepMinutes).has(0)
        ? `${place} holds no step, because earlier windows take all of its own. Move it up`
        : `${place} holds no step, because it ends where it starts. For the whole day, leave out from and to`;
    if (window.factor !== undefined && !sheet.fee && !sheet.price)
      yield `${place} has a factor, but the sheet has no fee or price to multiply`;
    if ((window.days ?? window.months) && day.date === undefined)
      yield `${place} names days or months, but the scenario has no date. Add one, or use --date`;
  }
  const hours = (day.grid.buyPrice.length * day.stepMinutes) / 60;
  if (
    hours > LONGEST_DAY_HOURS &&
    (sheet.peakCharge !== undefined || windows.some(({ days, months }) => days ?? months))
  )
    yield `${source} has a peakCharge, days or months, which go by the day, but the scenario's lists span ${hours} hours. Play one day, or a period with --from and --to`;
  if (windows.length > 0 && !stepClocks(day))
    yield `${source} has windows by the clock, which changes on a day of this length. Give the scenario a date and a timeZone`;
}

/** Why a sheet cannot be played on a day, whatever its ranges are filled with. `source` names it. */
export function sheetFaults(sheet: OpenSheet, source: string, day: ClockDay): string[] {
  const faults = [...writingFaults(sheet, source, day)];
  if (faults.length > 0) return faults;
  const { least, most } = extremeRatesOn(sheet, day.grid, windowsOn(sheet, day));
  const t = findCrossing({ buyPrice: most.buyPrice, sellPrice: least.sellPrice });
  if (t < 0) return [];
  const [sold, bought] = [least.sellPrice[t], most.buyPrice[t]].map((price) => Number(price.toPrecision(10)));
  return [
    `${source} gives a sellPrice of ${sold}, above its buyPrice of ${bought}, in step ${t} (counted from 0)` +
      `${day.date ? ` of ${day.date}` : ''}${unknownsOf(sheet).length > 0 ? ', even at best within its ranges' : ''}. ` +
      'A VPP could then buy and sell again at a profit. Raise the fee or price, or pay less for feed-in with feedInFee or feedInPrice',
  ];
}

/** The windows of the scenario's sheet that hold no step of the days that the search sees. */
export function windowsOutside(
  days: readonly Scenario[],
  searchTo?: string,
): { place: string; isSearched: boolean }[] {
  const { sheet = {} } = days[0].dso;
  const seen = days.filter(({ date }) => !isUnseen({ date, searchTo }));
  const holding = new Set(seen.flatMap((day) => (sheet.windows ? windowsOn(sheet, day) : [])));
  const searched = new Set(unknownsOf(sheet).map(({ window }) => window));
  return (sheet.windows ?? []).flatMap((_, k) =>
    holding.has(k)
      ? []
      : [
          {
            place: placeOf(sheet, 'sheet', k),
            isSearched: searched.has(k),
          },
        ],
  );
}

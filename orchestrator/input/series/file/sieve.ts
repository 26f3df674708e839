import type { FileSeries } from '../settings.js';
import { columnsNamed, type InputTable } from '../table/table.js';
import { matcherFor } from '../table/where.js';
import { findCounter } from '../time/counter.js';
import { dateIn } from '../time/other-year.js';
import { dateOf, type DateOrder, DAY, midnightOf, readStamp, splitRange } from '../time/stamps.js';
import { numberAsTime, surveyTimes } from '../time/time-columns.js';

/** All that will be asked of the tables. Without a period, a table must hold a single day. */
export interface Demand {
  series: FileSeries[];
  period?: { from: string; to: string };
}

/** Tells from a row's leading cells whether some series needs it. */
export interface Sieve {
  width: number;
  /** A name for the choice of rows that the row belongs to, if any series makes that choice. */
  choiceOf: (cells: string[]) => string | undefined;
  /** Nothing if the row's date cannot be read. */
  isInPeriod: (cells: string[]) => boolean | undefined;
  /** Equal for rows of the same time. */
  timeOf: (cells: string[]) => string;
}

/** Zones move a day by up to 26 hours, and a day's spacing is judged by its neighbours. */
const MARGIN_DAYS = 3;
const ORDERS: DateOrder[] = ['dmy', 'mdy', 'ymd'];

/** Every day that a cell may mean, since the order of day and month is settled later. */
function midnightsOf(text: string): number[] {
  const { date, order } = readStamp(splitRange(text.replace(/^=?"|"$/g, ''))[0]) ?? {};
  return date ? (order ? [order] : ORDERS).map((each) => midnightOf(date, each)).filter(Number.isFinite) : [];
}

/** Judges the cells of one column. Millions of them share a few thousand dates, so each date is read once. */
function dateJudge(isWanted: (time: number) => boolean): (cell: string) => boolean | undefined {
  const verdicts = new Map<string, boolean | undefined>();
  let latest = { start: '\0', verdict: undefined as boolean | undefined };
  return (cell) => {
    if (cell.startsWith(latest.start)) return latest.verdict;
    const text = cell.trim();
    const time = /^(\d{5}|\d{9,10}|\d{12,13})([.,]\d*)?$/.test(text)
      ? numberAsTime(Number(text.replace(',', '.')))
      : undefined;
    if (time !== undefined) return isWanted(time);
    const clock = /[ T_]\d\d?(:\d\d|\.\d\d$)|(?<=^\d{8})[T :_]?\d{4}/.exec(text);
    const day = text.slice(0, clock?.index);
    if (!verdicts.has(day)) {
      const midnights = midnightsOf(text);
      if (verdicts.size > 10_000) verdicts.clear();
      verdicts.set(detached(day), midnights.length > 0 ? midnights.some(isWanted) : undefined);
    }
    const verdict = verdicts.get(day);
    if (clock && verdict !== undefined) latest = { start: text.slice(0, clock.index + 1), verdict };
    return verdict;
  };
}

/** A copy that does not keep alive the piece of the file that it was cut from. */
export function detached(text: string): string {
  return Buffer.from(text).toString();
}

type Choice = Record<string, string | number | boolean>;

/** Each value of a list is a choice of its own, so that a row of each is kept wherever in the file it lies. */
function singleChoices(where: FileSeries['where'] = {}): Choice[] {
  return Object.entries(where).reduce<Choice[]>(
    (choices, [key, values]) =>
      choices.flatMap((choice) => [values].flat().map((value) => ({ ...choice, [key]: value }))),
    [{}],
  );
}

/** Groups the series' choices by their columns, so that a row is looked up once however many nodes are asked for. */
function chooser(head: InputTable, series: FileSeries[]): { columns: number[]; choiceOf: Sieve['choiceOf'] } {
  const choices = [
    ...new Set(series.flatMap(({ where }) => singleChoices(where).map((each) => JSON.stringify(each)))),
  ]
    .map((name) => ({
      name,
      // A wrong key is refused later, under the name of its series.
      tests: Object.entries(JSON.parse(name) as Choice).flatMap(([key, value]) =>
        columnsNamed(head, key)
          .slice(0, 1)
          .map((column) => ({ column, matches: matcherFor(value) })),
      ),
    }))
    .sort((a, b) => b.tests.length - a.tests.length);
  const columns = [...new Set(choices.flatMap(({ tests }) => tests.map(({ column }) => column)))];
  if (columns.length === 0) return { columns, choiceOf: () => EVERY_ROW };
  const known = new Map<string, string | undefined>();
  const choiceOf: Sieve['choiceOf'] = (cells) => {
    const key = columns.length === 1 ? (cells[columns[0]] ?? '') : columns.map((c) => cells[c]).join('\0');
    if (known.has(key)) return known.get(key);
    const tidied = cells.map((cell) => cell.trim().replace(/^=?"(.*)"$/, '$1'));
    const choice = choices.find(({ tests }) =>
      tests.every(({ column, matches }) => matches(tidied[column])),
    )?.name;
    if (known.size > 100_000) known.clear();
    known.set(detached(key), choice);
    return choice;
  };
  return { columns, choiceOf };
}

/** The days, counted from 1970, that the series read in a period, and those near them. */
function daysRead(from: number, to: number, series: FileSeries[]): Set<number> {
  const days = new Set<number>();
  for (const year of new Set(series.map((each) => each.year))) {
    for (let time = from; time <= to; time += DAY) {
      const day = Math.floor((year === undefined ? time : Date.parse(dateIn(year, dateOf(time)))) / DAY);
      for (let near = day - MARGIN_DAYS; near <= day + MARGIN_DAYS; near++) days.add(near);
    }
  }
  return days;
}

/** The choice of a series without `where`. */
export const EVERY_ROW = '{}';

/** `head` is the start of the file, which shows where the dates are. */
export function createSieve(head: InputTable, { series, period }: Demand): Sieve {
  const surveys = [...new Map(series.map((each) => [each.timeColumn, each])).values()].map((each) =>
    surveyTimes(head, each),
  );
  const dates = [...new Set(surveys.flatMap((survey) => survey.dates))];
  const parts = surveys[0]?.parts ?? [];
  const counter = findCounter(head);
  const named = ['min', ...series.flatMap(({ timeColumn }) => timeColumn ?? [])];
  const counted = [
    counter?.column ?? [],
    counter?.partColumn ?? [],
    ...[...new Set(named)].map((name) => columnsNamed(head, name)),
  ].flat();
  const times = [...dates, ...parts, ...(surveys[0]?.clocks ?? []), ...counted];
  const texts =
    dates.length > 0 || parts.length === 0
      ? dates.map((c) => (cells: string[]) => cells[c] ?? '')
      : [(cells: string[]) => parts.map((c) => cells[c]?.trim()).join('-')];
  let wanted = period && daysRead(Date.parse(period.from), Date.parse(period.to), series);
  const isWanted = (time: number): boolean => {
    wanted ??= daysRead(time, time, series);
    return wanted.has(Math.floor(time / DAY));
  };
  const judges = texts.map(() => dateJudge(isWanted));
  const { columns, choiceOf } = chooser(head, series);
  return {
    width: Math.max(0, ...times, ...columns) + 1,
    choiceOf,
    isInPeriod: (cells) => {
      let verdict: boolean | undefined;
      for (let n = 0; n < judges.length && !verdict; n++) verdict = judges[n](texts[n](cells)) ?? verdict;
      return verdict;
    },
    timeOf: (cells) => times.map((c) => cells[c]).join('\0'),
  };
}

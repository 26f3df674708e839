import type { Cell } from '../values/numbers.js';

export const MINUTE = 60_000;
export const DAY = 1440 * MINUTE;

export type DateOrder = 'dmy' | 'mdy' | 'ymd';

/** A date, a time of day, or both, as they are written. */
export interface Stamp {
  /** Three numbers, in the order `order` if the spelling settles it. */
  date?: [number, number, number];
  order?: DateOrder;
  /** Points separate the numbers, which is a habit of those who put the day first. */
  isDotted?: boolean;
  /** Milliseconds on the clock since midnight. */
  time?: number;
  /** An offset or the abbreviation of a zone. */
  zoneMark?: string;
}

const MONTHS = [
  /^(jan|jän|ene|gen)/,
  /^(feb|f[eé]v)/,
  /^(mar|mär|mrz|mrt|maa)/,
  /^(apr|avr|abr)/,
  /^(may|mai|mag|mei)/,
  /^(jun|juin|giu)/,
  /^(jul|juil|lug)/,
  /^(aug|ao[uû]|ago)/,
  /^(sep|set)/,
  /^(oct|okt|ott|out)/,
  /^nov/,
  /^(dec|dez|déc|dic)/,
];
const WEEKDAY =
  /^(?:(?:mon|tue|wed|thu|fri|sat|sun|die|mit|don|fre|sam|son)[a-z]*|mo|di|mi|do|fr|sa|so)\.?,? +/i;
const CLOCK =
  /(?:^|[ T_,]+)(\d\d?)(?::(\d\d)(?::(\d\d(?:[.,]\d+)?))?|(?= ?[ap]\.?m\b)) ?(?:([ap])\.?m\b\.?|uhr|h\b)? ?\(?((?:UTC|GMT)?[+-]\d\d?(?::?\d\d)?|[A-Z]{1,5})?\)?$/i;
/** It marks one pass of a repeated hour, but which one differs by market. The order of the rows tells. */
const REPEAT_SUFFIX = /(?<=:\d\d) ?(?:DST|\(DST\)|\*)$/i;
const COMPACT = /^((?:19|20)\d{6})[T :_]?(\d\d)(\d\d)(\d\d)?(Z|[+-]\d{4})?$/;

function readDate(text: string): Stamp | undefined {
  const numeric =
    /^(\d{4}|\d\d?) ?([-/.年]) ?(\d\d?) ?[-/.月] ?(\d{4}|\d\d?)[.日]?$/.exec(text) ??
    /^((?:19|20)\d\d)()(0[1-9]|1[0-2])([0-3]\d)$/.exec(text);
  if (numeric) {
    const [, first, separator, second, third] = numeric;
    const date: Stamp['date'] = [Number(first), Number(second), Number(third)];
    return { date, order: first.length === 4 ? 'ymd' : undefined, isDotted: separator === '.' };
  }
  const words = text
    .replace(/(?<=\d)(st|nd|rd|th)\b/, '')
    .toLowerCase()
    .match(/\d+|\p{L}+/gu);
  if (words?.length !== 3) return undefined;
  const month = MONTHS.findIndex((name) => words.some((word) => name.test(word))) + 1;
  const numbers = words.map(Number).filter(Number.isInteger);
  if (month === 0 || numbers.length !== 2) return undefined;
  const [day, year] = numbers[0] > 31 ? numbers.reverse() : numbers;
  return { date: [year, month, day], order: 'ymd' };
}

/** The start and, if the cell holds a range, the end. */
export function splitRange(cell: Cell): string[] {
  return String(cell)
    .replace(/\s+/g, ' ')
    .split(
      /(?<=:\d\d.*) (?:[-–]|to|bis) |(?<=(?:^| )\d\d?:\d\d)[-–](?=\d\d?:\d\d$)(?<=^\d\d?:\d\d.)|(?<=:\d\dZ?)\/(?=\d{4})/,
    );
}

export function readStamp(written: string): Stamp | undefined {
  if (written.length > 60) return undefined;
  const text = written
    .replace(WEEKDAY, '')
    .replace(REPEAT_SUFFIX, '')
    .replace(
      COMPACT,
      (_, date, hour, minute, second = '00', mark = '') => `${date} ${hour}:${minute}:${second}${mark}`,
    )
    .replace(/(?<=\d{4}.* )(\d\d?)[.h](\d\d)$/, '$1:$2');
  const clock = CLOCK.exec(text);
  if (!clock) return readDate(text);
  const [, hours, minutes = 0, seconds = '0', half, zoneMark] = clock;
  if (Number(hours) > (half ? 12 : 24) || Number(minutes) > 59) return undefined;
  const hour = half ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hours);
  // Spreadsheets that add up fractions of a day arrive at 00:59:59.997.
  const time = (hour * 60 + Number(minutes)) * MINUTE + Math.round(Number(seconds.replace(',', '.'))) * 1000;
  const stamp = clock.index === 0 ? {} : readDate(text.slice(0, clock.index));
  return stamp && Object.assign(stamp, { time, zoneMark });
}

export function isStamp(cell: Cell | undefined): boolean {
  return typeof cell === 'string' && cell.length < 130 && readStamp(splitRange(cell)[0]) !== undefined;
}

/** The date's midnight as if it were UTC, or NaN if the calendar has no such day. */
export function midnightOf([a, b, c]: [number, number, number], order: DateOrder): number {
  const [year, month, day] = order === 'ymd' ? [a, b, c] : order === 'dmy' ? [c, b, a] : [c, a, b];
  const midnight = Date.UTC(year < 70 ? year + 2000 : year, month - 1, day);
  return month >= 1 && month <= 12 && new Date(midnight).getUTCDate() === day ? midnight : NaN;
}

export function dateOf(wallTime: number): string {
  return new Date(wallTime).toISOString().slice(0, 10);
}

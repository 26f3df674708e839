import { DateTime, FixedOffsetZone, Info, type Zone } from 'luxon';
import { InputError } from '../../../../protocol/errors.js';
import { wordsApart } from './names.js';
import { DAY, MINUTE } from './stamps.js';

/** Hours ahead of UTC. Abbreviations with several meanings, such as CST and IST, are left out. */
const OFFSETS = new Map(
  Object.entries({
    ...{ Z: 0, UTC: 0, GMT: 0, WET: 0, WEST: 1, BST: 1, CET: 1, CEST: 2, MEZ: 1, MESZ: 2, EET: 2, EEST: 3 },
    ...{ EST: -5, EDT: -4, CDT: -5, MST: -7, MDT: -6, PST: -8, PDT: -7, JST: 9, AEST: 10, AEDT: 11 },
  }),
);
const REGIONS: [RegExp, string][] = [
  [/\b(CES?T|MES?Z)\b/i, 'Europe/Brussels'],
  [/\bEES?T\b/i, 'Europe/Athens'],
  [/\b(WET|WEST|BST)\b/, 'Europe/London'],
];

/** What people mean by these. The runtime would take BST for Dhaka and AST for Anchorage. */
const AMBIGUOUS = new Map(
  Object.entries({
    ACT: 'Australia/Sydney, Australia/Darwin or America/Rio_Branco',
    AMT: 'America/Manaus or Asia/Yerevan',
    ART: 'America/Argentina/Buenos_Aires or Africa/Cairo',
    AST: 'America/Halifax or Asia/Riyadh',
    BST: 'Europe/London or Asia/Dhaka',
    CDT: 'America/Chicago or America/Havana',
    CST: 'America/Chicago or Asia/Shanghai',
    ECT: 'Europe/Paris or America/Guayaquil',
    GST: 'Asia/Dubai or Atlantic/South_Georgia',
    IST: 'Asia/Kolkata, Europe/Dublin or Asia/Jerusalem',
    MIT: 'Pacific/Marquesas or Pacific/Apia',
    NST: 'America/St_Johns or Pacific/Auckland',
    SST: 'Asia/Singapore or Pacific/Pago_Pago',
  }),
);

export function zoneNamed(name: string): Zone {
  const likely = AMBIGUOUS.get(name.toUpperCase());
  if (likely) throw new InputError(`timeZone "${name}" may mean several zones. Use a name such as ${likely}`);
  const zone = Info.normalizeZone(name.replace(/^(GMT|(?=[+-]))/i, 'UTC'));
  // "local" would make a result depend on the machine.
  if (zone.isValid && zone.type !== 'system') return zone;
  throw new InputError(`timeZone "${name}" is unknown. Use a name such as Europe/Berlin, UTC or UTC+1`);
}

/** Minutes ahead of UTC, for a mark such as +01:00 or CEST. */
export function offsetOf(mark: string): number | undefined {
  const numeric = /([+-])(\d\d?):?(\d\d)?$/.exec(mark);
  if (numeric) return (numeric[1] === '-' ? -1 : 1) * (Number(numeric[2]) * 60 + Number(numeric[3] ?? 0));
  const hours = OFFSETS.get(mark.toUpperCase());
  return hours === undefined ? undefined : hours * 60;
}

/** The zone that a header or comment names; the bare word if it could mean several. */
export function zoneIn(written: string): Zone | string | undefined {
  const named = written.match(/[A-Z][a-z]+(?:\/[A-Z][\w+-]+)+/g)?.find((name) => Info.isValidIANAZone(name));
  if (named) return zoneNamed(named);
  const text = wordsApart(written).replaceAll('_', ' ');
  const fixed = /(?:\b|(?<=[a-z]))(?:UTC|GMT)(?: offset:?)? ?([+-]\d\d?(?::?\d\d)?)/i.exec(text);
  if (fixed) return FixedOffsetZone.instance(offsetOf(fixed[1]) ?? 0);
  const region = REGIONS.find(([pattern]) => pattern.test(text));
  if (region) return zoneNamed(region[1]);
  if (/(utc|(?<!m)gmt)(?! offset)/i.test(text)) return FixedOffsetZone.utcInstance;
  return /\b(?:[A-Z]{1,2}[SD]T|[ECMP]P?T|\w+ Standard Time)\b/.exec(text)?.[0];
}

/** A function from a clock's reading to its instants: none if the clock skips it, two if it repeats it. */
export function instantsIn(zone: Zone): (wallTime: number) => number[] {
  const offsetsByDay = new Map<number, number[]>();
  return (wallTime) => {
    const day = Math.floor(wallTime / DAY);
    const offsets = offsetsByDay.get(day) ?? [
      ...new Set([day - 1, day + 2].map((d) => zone.offset(d * DAY))),
    ];
    offsetsByDay.set(day, offsets);
    return offsets
      .filter((offset) => offsets.length === 1 || zone.offset(wallTime - offset * MINUTE) === offset)
      .map((offset) => wallTime - offset * MINUTE);
  };
}

/** The instants at which a date starts and ends. */
export function boundsOf(date: string, zone: Zone): [start: number, end: number] {
  const start = DateTime.fromISO(date, { zone });
  return [start.toMillis(), start.plus({ days: 1 }).startOf('day').toMillis()];
}

export function showInstant(instant: number, zone: Zone, format: string): string {
  return DateTime.fromMillis(instant, { zone, locale: 'en-US' }).toFormat(format);
}

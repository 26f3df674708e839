import { FixedOffsetZone, type Zone } from 'luxon';
import { fieldAbove } from '../table/fields.js';
import { type InputTable, sampleOf } from '../table/table.js';
import type { Cell } from '../values/numbers.js';
import { offsetOf, zoneIn } from './zones.js';

const ZONE_WORDS = 'time[ _]?zone|zeitzone|tijdzone|tidszone?|fuseau horaire|zona horaria|fuso orario|时区';
const ZONE_NAME = new RegExp(`^(${ZONE_WORDS}|tz)$`, 'i');
const ZONE_PHRASE = new RegExp(`(${ZONE_WORDS}|times?(tamps)?(( are)? in| are) ).*`, 'i');
const OFFSET_NAME = /^(utc|gmt)[ _]?offset/i;

/** The column that gives each row's zone, such as EDT. */
export function findZoneColumn({ headers }: InputTable): number | undefined {
  const column = headers.findIndex((header) => ZONE_NAME.test(header));
  return column < 0 ? undefined : column;
}

/** The name of the field tells what an offset counts, unless it is written like +02:00. */
function offsetZone(name: string, cell: Cell): Zone | string | undefined {
  const text = String(cell);
  if (!/^[+-]?\d/.test(text)) return undefined;
  const count = Number(text.replace(/[.,'\s](?=\d{3}$)/, '').replace(',', '.'));
  const written = Math.abs(count) <= 14 ? count * 60 : offsetOf(text.replace(/^(?=\d\d?:)/, '+'));
  const minutes = /sec/i.test(name) ? count / 60 : /min/i.test(name) ? count : written;
  return minutes !== undefined && minutes % 15 === 0 ? FixedOffsetZone.instance(minutes) : `${name} ${text}`;
}

/** Several zones come back as text, like a word that may mean several. */
function soleZone(zones: (Zone | string | undefined)[]): Zone | string | undefined {
  const names = new Set(zones.flatMap((zone) => (typeof zone === 'object' ? zone.name : (zone ?? []))));
  return names.size > 1 ? [...names].join(' and ') : zones.find(Boolean);
}

function zoneInField(
  table: InputTable,
  name: RegExp,
  read: (name: string, value: Cell) => Zone | string | undefined,
): Zone | string | undefined {
  const field = fieldAbove(table, name);
  if (!field) return undefined;
  const zoneOf = (values: Cell[]): Zone | string | undefined =>
    soleZone(values.map((value) => read(field.label, value)));
  return zoneOf(field.beside) ?? zoneOf(field.below);
}

/** A column of names such as Europe/Berlin. Offsets and abbreviations are read row by row instead. */
function zoneInColumn(table: InputTable): Zone | string | undefined {
  const column = findZoneColumn(table);
  if (column === undefined) return undefined;
  const names = new Set(sampleOf(table).map((row) => String(row[column])));
  return soleZone([...names].filter((name) => name.includes('/')).map(zoneIn));
}

/** What the header says, else what the file says about this column or about all times. */
export function statedZone(table: InputTable, column: number): Zone | string | undefined {
  const { headers, preamble } = table;
  const name = headers[column].toLowerCase();
  const phrases = preamble.flatMap((line) => line.split(/[,;](?= *\w+ in )|;/));
  const own = phrases.filter((phrase) => ` ${phrase.toLowerCase()}`.includes(` ${name} in `));
  const general = phrases.flatMap((phrase) => ZONE_PHRASE.exec(phrase)?.[0] ?? []);
  return (
    [headers[column], ...own].map(zoneIn).find(Boolean) ??
    // Open-Meteo names a region too, but keeps its one offset through a change of the clocks.
    zoneInField(table, /^utc_offset_seconds$/i, offsetZone) ??
    general.map(zoneIn).find(Boolean) ??
    zoneInField(table, ZONE_NAME, (_, value) => zoneIn(String(value))) ??
    zoneInField(table, OFFSET_NAME, offsetZone) ??
    zoneInColumn(table)
  );
}

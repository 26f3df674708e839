import type { Quantity } from '../../../../agents/common/series.js';
import { fieldAbove } from '../table/fields.js';
import { fold, type InputTable } from '../table/table.js';
import { type Cell, isMissing, isNumber } from './numbers.js';
import { looksLikeUnit, readUnit, unitTextIn } from './units.js';

const UNIT_WORDS =
  'units?|einheit|eenheid|unit[ée]|unidade?|unità|enhe[td]|yksikkö|jedno(?:st|t)ka|单位|単位';
const UNIT_NAME = new RegExp(`^(?:ma(?:ß|ss))?(?:${UNIT_WORDS}|uom)(?: (?:of|de|di) m\\p{L}+)?$`, 'iu');
const UNIT_PHRASE = new RegExp(`(?:${UNIT_WORDS}|values|werte)(?: are)?(?: in |[:,=] ?)([^\\s,;}]+)`, 'i');
/** W, TW and KW may also be a zone, a country or a weekday. */
const UNMISTAKABLE_UNIT = /[Ww][Hh]$|^[kM]W$|[^ -~]/;
/** What meters also count, which must not be taken for MW. */
const OTHER_UNIT = /^([kM]VA(rh?|h)?|m³|therms?)$/i;
const ROWS_SHOWING_UNITS = 20;

/** The different values in a column. */
export function valuesUnder({ body, rows }: InputTable, column: number): Cell[] {
  return column < 0 ? [] : [...new Set(body.map((i) => rows[i][column]))].filter((cell) => !isMissing(cell));
}

/** The columns that may give a column's unit. They show by their header or, in any language, by their cells. */
function unitColumns({ headers, rows, body }: InputTable, column: number, quantity: Quantity): number[] {
  const first = body.slice(0, ROWS_SHOWING_UNITS).map((i) => rows[i]);
  const holdsUnits = (c: number): boolean => {
    if (/^-?\d/.test(String(first[0]?.[c]))) return false;
    const texts = first.map((row) => String(row[c] ?? ''));
    const isUnit = (text: string): boolean => /[\p{L}%]/u.test(text) && readUnit(text)?.quantity === quantity;
    const isBeside = c === column + 1 && texts.every(isUnit);
    return (
      isBeside ||
      texts.some((text) => UNMISTAKABLE_UNIT.test(text) && isUnit(text)) ||
      (quantity === 'power' && texts.some((text) => OTHER_UNIT.test(text)))
    );
  };
  const columns = [...headers.keys()].filter((c) => UNIT_NAME.test(headers[c]) || holdsUnits(c));
  // Where each of several values is followed by its unit, the last unit has no value after it.
  const last = columns[columns.length - 1];
  const isFollowed = columns.includes(column + 1) && !first.some((row) => isNumber(row[last + 1] ?? ''));
  return isFollowed ? [column + 1] : columns;
}

/** From the header, else a column of units, else the lines above and below the table. */
export function statedUnit(table: InputTable, column: number, quantity: Quantity): string | undefined {
  const { headers, preamble, footer } = table;
  const inHeader = unitTextIn(headers[column]);
  if (inHeader) return inHeader;
  const cells = unitColumns(table, column, quantity).flatMap((c) => valuesUnder(table, c));
  const units = [...new Map(cells.map((cell) => [fold(String(cell)), cell])).values()];
  if (units.length > 0) return units.slice(0, 3).join(' and ');
  const legend = [...preamble, ...footer].find((line) => line.startsWith(`${headers[column]}: `));
  const explained = legend && /\(([^()]+)\)$/.exec(legend)?.[1];
  if (explained && (readUnit(explained) ?? looksLikeUnit(explained))) return explained;
  const notes = [...preamble, ...footer].map((line) => line.normalize('NFKC'));
  const name = headers[column].replace(/[^\p{L}\d ]/gu, '\\$&').replaceAll('\\_', '_');
  const patterns = [new RegExp(`(?:^|\\W)${name}(?: in |: )([^\\s,;}]+)`, 'i'), UNIT_PHRASE];
  const stated = patterns.flatMap((pattern) =>
    notes.flatMap((line) => pattern.exec(line)?.[1].replace(/[.)]+$/, '') ?? []),
  );
  const field = fieldAbove(table, UNIT_NAME);
  if (field) stated.push(...[...field.beside, ...field.below].map(String));
  const inTitles = new Set(
    preamble
      .flatMap((line) => /(?:[[(]| in )([^\s\])]+)/.exec(line)?.[1] ?? [])
      .filter((text) => readUnit(text)),
  );
  return (
    stated.find((text) => readUnit(text) ?? looksLikeUnit(text)) ?? ([...inTitles].join(' and ') || undefined)
  );
}

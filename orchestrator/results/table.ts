import { stringify } from 'csv-stringify/sync';
import { PACKAGE_NAME } from './folder.js';

export type Cell = string | number | undefined;

/** A field of a Frictionless table schema. In `unit`, `¤` stands for the currency, and `1` for a plain number. */
export interface Column {
  name: string;
  type: 'string' | 'integer' | 'number' | 'date' | 'datetime';
  unit: string;
  description: string;
  /** Of a `datetime`, as a pattern of `strptime`. */
  format?: string;
}

/** A column, and how a row of some kind fills it. */
export interface Field<Row> extends Column {
  of(row: Row): Cell | null;
}

export interface Table {
  name: string;
  description: string;
  columns: Column[];
  /** In bunches, which are made only as they are written. */
  rows(): Iterable<Cell[][]>;
}

type Definer = <Row>(name: string, description: string, of: Field<Row>['of']) => Field<Row>;

export function fieldsOfType(type: Column['type'], unit: string): Definer {
  return (name, description, of) => ({ name, type, unit, description, of });
}

export const text = fieldsOfType('string', '');
export const date = fieldsOfType('date', '');
export const count = fieldsOfType('integer', '1');
export const share = fieldsOfType('number', '1');
export const hours = fieldsOfType('number', 'h');
export const money = fieldsOfType('number', '¤');
export const price = fieldsOfType('number', '¤/MWh');
export const power = fieldsOfType('number', 'MW');
export const energy = fieldsOfType('number', 'MWh');

const BUNCH_ROWS = 2000;

export function defineTable<Row>(
  name: string,
  description: string,
  rowsOf: () => Iterable<Row>,
  fields: Field<Row>[],
): Table {
  function* rows(): Generator<Cell[][]> {
    let bunch: Cell[][] = [];
    for (const row of rowsOf()) {
      if (bunch.push(fields.map(({ of }) => of(row) ?? undefined)) < BUNCH_ROWS) continue;
      yield bunch;
      bunch = [];
    }
    yield bunch;
  }
  return {
    name,
    description,
    columns: fields.map(({ name, type, unit, description, format }) => ({
      name,
      type,
      unit,
      description,
      format,
    })),
    rows,
  };
}

/** Text that a spreadsheet would run as a formula is escaped; negative numbers stay numbers. */
function toLines(rows: Cell[][]): string {
  // Options for a cell take far longer than the cell, so plain names get none.
  const string = (value: string): string | { value: string; escape_formulas: true } =>
    /^\w/.test(value) ? value : { value, escape_formulas: true };
  return stringify(rows, { cast: { string } });
}

export function* csvPieces({ columns, rows }: Pick<Table, 'columns' | 'rows'>): Generator<string> {
  yield toLines([columns.map(({ name }) => name)]);
  for (const bunch of rows()) yield toLines(bunch);
}

/** The Frictionless description of a folder's tables. */
export function dataPackageOf(
  title: string,
  currency: string,
  tables: readonly Omit<Table, 'rows'>[],
): object {
  return {
    profile: 'tabular-data-package',
    name: PACKAGE_NAME,
    version: '1.0.0',
    title,
    resources: tables.map(({ name, description, columns }) => ({
      profile: 'tabular-data-resource',
      name,
      path: `${name}.csv`,
      description,
      format: 'csv',
      encoding: 'utf-8',
      dialect: { delimiter: ',', doubleQuote: true, lineTerminator: '\n' },
      schema: {
        fields: columns.map((column) => ({ ...column, unit: column.unit.replace('¤', () => currency) })),
        missingValues: [''],
      },
    })),
  };
}

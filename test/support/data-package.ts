import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { readJson } from './cli.js';

const FORMS = {
  string: /./,
  integer: /^-?\d+$/,
  number: /^-?\d+(\.\d+)?(e[-+]\d+)?$/,
  date: /^\d{4}-\d\d-\d\d$/,
  // A datetime goes by its format. Under the default one, a strict reader takes only UTC with a Z.
  '%Y-%m-%dT%H:%M:%S': /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d$/,
  '%Y-%m-%dT%H:%M:%S%z': /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d[-+]\d\d:\d\d$/,
};

export const readTable = (...path) => parse(readFileSync(join(...path)), { columns: true });

/** Every table in the folder is described, and every cell has its column's type. Returns the fields by table. */
export function assertDescribed(folder) {
  const { resources } = readJson(folder, 'datapackage.json');
  const tables = readdirSync(folder).filter((name) => name.endsWith('.csv'));
  assert.deepEqual(resources.map(({ path }) => path).sort(), tables.sort());
  for (const { path, schema } of resources) {
    const [header, ...rows] = parse(readFileSync(join(folder, path)));
    assert.deepEqual(
      header,
      schema.fields.map(({ name }) => name),
    );
    schema.fields.forEach(({ name, type, format, unit, description }, k) => {
      assert.ok(description && (unit || !/integer|number/.test(type)), `${path}: ${name} is not explained`);
      for (const row of rows)
        assert.ok(row[k] === '' || FORMS[format ?? type].test(row[k]), `${path}: ${name} is ${row[k]}`);
    });
  }
  return Object.fromEntries(resources.map(({ name, schema }) => [name, schema.fields]));
}

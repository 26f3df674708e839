import { join } from 'node:path';
import { completeLines, isTaken } from '../../agents/common/files.js';
import { PACKAGE_FILES, REPORT_FILE } from '../results/folder.js';
import { DATE } from '../results/period-tables.js';
import { csvPieces, dataPackageOf, type Table } from '../results/table.js';
import type { Folder } from './folder/record.js';

export type WrittenTable = Omit<Table, 'rows'>;

export function writeTable(folder: Folder, { rows, ...table }: Table, day: string = ''): WrittenTable {
  folder.write(join(day, `${table.name}.csv`), csvPieces({ ...table, rows }));
  return table;
}

export function describeTables(
  folder: Folder,
  { scenario, currency }: { scenario: string; currency: string },
  tables: readonly WrittenTable[],
  day: string = '',
): void {
  const [usual, spare] = PACKAGE_FILES.map((name) => join(day, name));
  const isFree = !isTaken(join(folder.path, usual)) || folder.hasWritten(usual);
  folder.write(
    isFree ? usual : spare,
    JSON.stringify(dataPackageOf(scenario, currency, tables), null, 2) + '\n',
  );
}

/** What is written wherever these tables are. */
export function filesBeside(tables: readonly string[]): string[] {
  return [...tables.map((name) => `${name}.csv`), PACKAGE_FILES[1], REPORT_FILE];
}

/** Joins the tables that were written into each day's folder. One that some day lacks is left out. */
export function joinDays(folder: Folder, days: ReadonlyMap<string, readonly WrittenTable[]>): WrittenTable[] {
  const [first] = days.values();
  return first.flatMap(({ name }) => {
    const parts = [...days].flatMap(([date, tables]) =>
      tables.filter((table) => table.name === name).map((table) => ({ date, table })),
    );
    if (parts.length < days.size) return [];
    // Only the last column, the time, can be missing.
    const { table: widest } = parts.reduce((a, b) =>
      b.table.columns.length > a.table.columns.length ? b : a,
    );
    const columns = [DATE, ...widest.columns];
    function* lines(): Generator<string> {
      yield* csvPieces({ columns, rows: () => [] });
      for (const { date, table } of parts) {
        const end = ','.repeat(widest.columns.length - table.columns.length) + '\n';
        let number = 0;
        for (const line of completeLines(join(folder.path, date, `${name}.csv`)))
          if (number++ > 0) yield `${date},${line.toString().slice(0, -1)}${end}`;
      }
    }
    folder.write(`${name}.csv`, lines());
    return [{ ...widest, columns }];
  });
}

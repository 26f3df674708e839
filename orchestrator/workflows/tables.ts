import { join } from 'node:path';
import { completeLines, writeAtomically } from '../../agents/common/files.js';
import { packageFileIn } from '../results/folder.js';
import { DATE } from '../results/period.js';
import { csvPieces, dataPackageOf, type Table } from '../results/table.js';

export type WrittenTable = Omit<Table, 'rows'>;

export function writeTable(folder: string, { rows, ...table }: Table): WrittenTable {
  writeAtomically(join(folder, `${table.name}.csv`), csvPieces({ ...table, rows }));
  return table;
}

export function describeTables(
  folder: string,
  { scenario, currency }: { scenario: string; currency: string },
  tables: readonly WrittenTable[],
): void {
  writeAtomically(
    packageFileIn(folder),
    JSON.stringify(dataPackageOf(scenario, currency, tables), null, 2) + '\n',
  );
}

/** Joins the tables that were written into each day's folder. One that some day lacks is left out. */
export function joinDays(out: string, days: ReadonlyMap<string, readonly WrittenTable[]>): WrittenTable[] {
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
        for (const line of completeLines(join(out, date, `${name}.csv`)))
          if (number++ > 0) yield `${date},${line.toString().slice(0, -1)}${end}`;
      }
    }
    writeAtomically(join(out, `${name}.csv`), lines());
    return [{ ...widest, columns }];
  });
}

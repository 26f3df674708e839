import { join } from 'node:path';
import { REPORT_FILE } from '../results/folder.js';

/** Keeps a user's text from steering the terminal. */
export function printable(text: string): string {
  return text.replace(/(?!\n)\p{Cc}/gu, ' ');
}

/** The first column left-aligned, the others right-aligned. */
export function alignColumns(rows: readonly string[][]): string {
  const widths = rows[0].map((_, k) => rows.reduce((most, row) => Math.max(most, row[k]?.length ?? 0), 0));
  const pad = (cell: string, k: number): string =>
    k === 0 ? cell.padEnd(widths[k]) : cell.padStart(widths[k]);
  return rows.map((row) => row.map(pad).join('   ').trimEnd()).join('\n');
}

/** The last line of a command that wrote a report. */
export function pointerTo(out: string): string {
  return printable(`\nResults are in ${out}; open ${join(out, REPORT_FILE)}`);
}

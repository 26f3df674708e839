/** Keeps a user's text from steering the terminal. */
export function printable(text: string): string {
  return text.replace(/(?!\n)\p{Cc}/gu, ' ');
}

/** Grouped, with decimals enough for small amounts. */
export function formatAmount(value: number): string {
  return formatAmounts([value])[0];
}

/** Amounts that are compared get the same number of decimals. */
export function formatAmounts(values: readonly number[]): string[] {
  const size = Math.max(...values.map(Math.abs));
  const digits =
    size >= 1000 ? 0 : size >= 1 || size < 5e-7 ? 2 : Math.min(6, 2 - Math.floor(Math.log10(size)));
  const format = {
    minimumFractionDigits: digits,
    maximumFractionDigits: digits,
    signDisplay: 'negative',
  } as const;
  return values.map((value) => value.toLocaleString('en-US', format));
}

export function formatShare(share: number): string {
  return share.toLocaleString('en-US', {
    style: 'percent',
    minimumFractionDigits: 1,
    signDisplay: 'negative',
  });
}

/** Relative to the size of `before`, so that a rise reads as a rise for negative amounts too. */
export function formatChange(before: number, after: number): string {
  if (Math.abs(before) < 1e-6) return '';
  const share = (after - before) / Math.abs(before);
  return share.toLocaleString('en-US', {
    style: 'percent',
    minimumFractionDigits: 1,
    signDisplay: 'exceptZero',
  });
}

/** The first column left-aligned, the others right-aligned. */
export function alignColumns(rows: readonly string[][]): string {
  const widths = rows[0].map((_, k) => rows.reduce((most, row) => Math.max(most, row[k]?.length ?? 0), 0));
  const pad = (cell: string, k: number): string =>
    k === 0 ? cell.padEnd(widths[k]) : cell.padStart(widths[k]);
  return rows.map((row) => row.map(pad).join('   ').trimEnd()).join('\n');
}

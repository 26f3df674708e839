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

/** Whether a percentage would mislead: the amounts lie on either side of zero, beyond rounding. */
export const changesSign = (before: number, after: number): boolean =>
  before * after < 0 && Math.abs(after) > 5e-4 * Math.abs(before);

/** Relative to the size of `before`, so that a rise reads as a rise for negative amounts too. */
export function formatChange(before: number, after: number): string {
  if (Math.abs(before) < 1e-6) return '';
  if (changesSign(before, after)) return after < 0 ? 'turns negative' : 'turns positive';
  const share = (after - before) / Math.abs(before);
  return share.toLocaleString('en-US', {
    style: 'percent',
    minimumFractionDigits: 1,
    signDisplay: 'exceptZero',
  });
}

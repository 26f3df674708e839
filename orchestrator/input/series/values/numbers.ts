/** A workbook's numbers stay numbers, since they have no decimal mark to doubt. */
export type Cell = string | number;
export type DecimalMark = '.' | ',';

const GRAMMARS: Record<DecimalMark, RegExp> = {
  '.': /^[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:(?:,\d\d)*(?:,\d{3})+|(?:[ ']\d{3})+))(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i,
  ',': /^[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:[. ']\d{3})+)(?:,\d*)?|,\d+)(?:e[+-]?\d+)?$/i,
};

export function isMissing(cell: Cell | undefined): boolean {
  return cell === undefined || /^(?:[-–—]*|#?n\/?[ae]|n\.a\.|nan|null|none|#[\w/]+[!?])$/i.test(String(cell));
}

/** Nothing if the cell is not a number when written with that mark. */
export function readNumber(cell: Cell, mark: DecimalMark): number | undefined {
  if (typeof cell === 'number') return cell;
  const text = cell
    .replace(/[！-～]/g, (wide) => wide.normalize('NFKC'))
    .replace(/\s/g, ' ')
    .replace(/[−–]/g, '-')
    .replace(/’/g, "'")
    .replace(/^'/, '')
    .replace(/^\((.+)\)$/, '-$1')
    .replace(/^([\d.,]+)-$/, '-$1');
  if (!GRAMMARS[mark].test(text)) return undefined;
  const value = Number(
    mark === '.' ? text.replace(/[, ']/g, '') : text.replace(/[. ']/g, '').replace(',', '.'),
  );
  return Number.isFinite(value) ? value : undefined;
}

export function isNumber(cell: Cell): boolean {
  return (readNumber(cell, '.') ?? readNumber(cell, ',')) !== undefined;
}

/** The marks that some cell proves, by being a number with that mark only. */
export function provenMarks(cells: Iterable<Cell | undefined>): DecimalMark[] {
  const marks = new Set<DecimalMark>();
  for (const cell of cells) {
    if (typeof cell !== 'string') continue;
    const hasPoint = GRAMMARS['.'].test(cell);
    if (hasPoint !== GRAMMARS[','].test(cell)) marks.add(hasPoint ? '.' : ',');
  }
  return [...marks];
}

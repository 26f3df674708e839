import type { Program } from '../program/program.js';
import { workspace } from '../program/workspace.js';

/**
 * Minimize `cost·x + quadratic·x²` with `A·x = target` and `lower ≤ x ≤ upper`. The program's columns come first,
 * then a slack for each inequality. Column `j` of `A` holds the entries from `starts[j]` up to `starts[j + 1]`.
 */
export interface StandardForm {
  /** How many of the columns are the program's own. */
  ownColumns: number;
  hasBacklog: boolean;
  starts: Int32Array;
  /** Ascending within each column. */
  rows: Int32Array;
  values: Float64Array;
  target: Float64Array;
  lower: Float64Array;
  upper: Float64Array;
  cost: Float64Array;
  quadratic: Float64Array;
  preference: Float64Array;
  /** Per row of `A`: the program's row. */
  order: Int32Array;
  /** The continuous columns that link many rows, such as a day's highest purchase. */
  denseColumns: Int32Array;
}

const scratch = workspace(Int32Array, 'next', 'isListed');

const LEAST_LONG_ROW = 64;
/** A column that links only neighbouring steps stands in fewer rows. */
const LEAST_DENSE_COLUMN = 9;
const NO_COLUMNS = new Int32Array(0);

/** Breadth-first order puts rows that share a column close together. Rows that span the day go last, since they neighbour all. */
function orderByNeighbours(
  { columns, rows }: Program,
  { starts, rows: rowsOf, order, denseColumns }: StandardForm,
): void {
  const { next, isListed } = scratch(Math.max(starts.length, rows.length));
  next.set(starts);
  for (let i = 0, last = rows.length; i < rows.length; i++) {
    isListed[i] = Number(rows[i].terms.length > Math.max(LEAST_LONG_ROW, columns.length / 8));
    if (isListed[i]) order[--last] = i;
    for (const term of rows[i].terms) rowsOf[next[term[0]]++] = i;
  }
  // No row is a neighbour by way of a dense column.
  for (const j of denseColumns) next[j] = starts[j];
  for (let root = 0, listed = 0, visited = 0; root < rows.length; root++) {
    if (isListed[root]) continue;
    isListed[root] = 1;
    for (order[listed++] = root; visited < listed; visited++) {
      for (const term of rows[order[visited]].terms) {
        for (let k = starts[term[0]]; k < next[term[0]]; k++) {
          if (!isListed[rowsOf[k]]) order[listed++] = rowsOf[k];
          isListed[rowsOf[k]] = 1;
        }
      }
    }
  }
}

/** All in one buffer, which is quick to allocate and compact to keep. */
function allocate({ columns, rows }: Program): StandardForm {
  let count = columns.length;
  let entries = 0;
  for (const { lower, upper, terms } of rows) {
    count += Number(lower !== upper);
    entries += terms.length + Number(lower !== upper);
  }
  const buffer = new ArrayBuffer(12 * (entries + rows.length) + 44 * count + 4);
  let used = 0;
  const floats = (length: number): Float64Array =>
    new Float64Array(buffer, (used += 8 * length) - 8 * length, length);
  const integers = (length: number): Int32Array =>
    new Int32Array(buffer, (used += 4 * length) - 4 * length, length);
  return {
    ownColumns: columns.length,
    hasBacklog: columns.some((column) => column.isBacklog),
    values: floats(entries),
    target: floats(rows.length),
    lower: floats(count),
    upper: floats(count),
    cost: floats(count),
    quadratic: floats(count),
    preference: floats(count),
    starts: integers(count + 1),
    rows: integers(entries),
    order: integers(rows.length),
    denseColumns: NO_COLUMNS,
  };
}

export function toStandardForm(program: Program): StandardForm {
  const { columns, rows } = program;
  const form = allocate(program);
  const { starts, values, target, lower, upper, order } = form;
  for (let j = 0; j < columns.length; j++) {
    lower[j] = columns[j].lower;
    upper[j] = columns[j].upper;
    form.cost[j] = columns[j].cost;
    form.quadratic[j] = columns[j].quadratic;
    form.preference[j] = columns[j].preference;
  }
  for (const { terms } of rows) for (const term of terms) starts[term[0] + 1]++;
  // An integer in many rows, such as a start that holds for hours, still links only a stretch of the day.
  for (let j = 0; j < columns.length; j++) {
    if (starts[j + 1] >= LEAST_DENSE_COLUMN && !columns[j].integer)
      form.denseColumns = Int32Array.of(...form.denseColumns, j);
  }
  for (let j = 0; j < lower.length; j++) starts[j + 1] += starts[j] + Number(j >= columns.length);
  orderByNeighbours(program, form);

  const { next } = scratch(starts.length);
  next.set(starts);
  for (let i = 0, slack = columns.length; i < rows.length; i++) {
    const row = rows[order[i]];
    let reach = 1;
    for (const term of row.terms) {
      const j = term[0];
      form.rows[next[j]] = i;
      values[next[j]++] = term[1];
      reach += Math.abs(term[1]) * Math.max(-lower[j], upper[j]);
    }
    if (row.lower === row.upper) {
      target[i] = row.lower;
      continue;
    }
    // An open side gets a bound that the columns cannot reach.
    lower[slack] = Math.max(row.lower, Math.min(-reach, row.upper - 1));
    upper[slack] = Math.min(row.upper, Math.max(reach, row.lower + 1));
    form.rows[starts[slack]] = i;
    values[starts[slack++]] = -1;
  }
  return form;
}

import type { Program } from '../program/program.js';
import type { SparseColumns } from './normal-equations.js';

/** Minimize `cost·x + quadratic·x²` with `matrix·x = target` and `0 ≤ x ≤ width`. */
export interface StandardForm {
  matrix: SparseColumns;
  target: Float64Array;
  cost: Float64Array;
  quadratic: Float64Array;
  width: Float64Array;
  /** Per row of the program: the column of its slack, or −1 for an equation. */
  slackOf: Int32Array;
}

/** Breadth-first order puts rows that share a column close together. */
function neighbourOrder({ columns, rows }: Program): number[] {
  const rowsOf = columns.map((): number[] => []);
  rows.forEach(({ terms }, i) => terms.forEach((term) => rowsOf[term[0]].push(i)));
  const isListed = new Uint8Array(rows.length);
  const order: number[] = [];
  const list = (i: number): void => {
    if (!isListed[i]) order.push(i);
    isListed[i] = 1;
  };
  for (let root = 0, next = 0; root < rows.length; root++) {
    for (list(root); next < order.length; next++) {
      for (const term of rows[order[next]].terms) rowsOf[term[0]].forEach(list);
    }
  }
  return order;
}

/** Counts each column from its lower bound, and gives each inequality a slack column. */
export function toStandardForm(program: Program): StandardForm {
  const { columns, rows } = program;
  let count = columns.length;
  const slackOf = new Int32Array(rows.map(({ lower, upper }) => (lower < upper ? count++ : -1)));
  const [cost, quadratic, width] = [0, 1, 2].map(() => new Float64Array(count));
  columns.forEach((column, j) => {
    cost[j] = column.cost + 2 * column.quadratic * column.lower;
    quadratic[j] = column.quadratic;
    width[j] = column.upper - column.lower;
  });

  const starts = new Int32Array(count + 1);
  rows.forEach(({ terms }, i) => {
    for (const term of terms) starts[term[0] + 1]++;
    if (slackOf[i] >= 0) starts[slackOf[i] + 1]++;
  });
  for (let j = 0; j < count; j++) starts[j + 1] += starts[j];
  const matrix = { starts, rows: new Int32Array(starts[count]), values: new Float64Array(starts[count]) };
  const next = starts.slice();
  const target = new Float64Array(rows.length);
  neighbourOrder(program).forEach((i, position) => {
    let atLower = 0;
    let reach = 1;
    for (const term of rows[i].terms) {
      matrix.rows[next[term[0]]] = position;
      matrix.values[next[term[0]]++] = term[1];
      atLower += term[1] * columns[term[0]].lower;
      reach += Math.abs(term[1]) * width[term[0]];
    }
    // An open side gets a bound that the columns cannot reach.
    target[position] = Math.max(rows[i].lower - atLower, -reach);
    if (slackOf[i] < 0) return;
    width[slackOf[i]] = Math.min(rows[i].upper - atLower, reach) - target[position];
    matrix.rows[next[slackOf[i]]] = position;
    matrix.values[next[slackOf[i]]] = -1;
  });
  return { matrix, target, cost, quadratic, width, slackOf };
}

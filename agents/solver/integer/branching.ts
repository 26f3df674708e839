import type { Program } from '../program/program.js';

const INTEGER_TOLERANCE = 1e-7;

/** New bounds for some integer columns. */
export interface Restriction {
  columns: readonly number[];
  lower: number;
  upper: number;
}

/** Binaries of which exactly one is 1, in the order of the level to which each sets a continuous column. */
interface Choice {
  columns: number[];
  levels: number[];
}

function findChoices({ columns, rows }: Program): Choice[] {
  const level = new Float64Array(columns.length);
  for (const { terms } of rows) {
    if (terms.every((term) => columns[term[0]].integer)) continue;
    for (const term of terms) level[term[0]] = Math.abs(term[1]);
  }
  return rows
    .filter(
      ({ lower, upper, terms }) =>
        lower === 1 &&
        upper === 1 &&
        terms.every(([j, a]) => a === 1 && columns[j].integer && columns[j].lower === 0),
    )
    .map(({ terms }) => {
      const ordered = terms.map((term) => term[0]).sort((a, b) => level[a] - level[b]);
      return { columns: ordered, levels: ordered.map((j) => level[j]) };
    });
}

/** Where to cut a choice in two so that neither half holds its present mixture, and how much that promises. */
function splitOf(
  { columns, levels }: Choice,
  values: Float64Array,
): { at: number; score: number } | undefined {
  const first = columns.findIndex((j) => values[j] > INTEGER_TOLERANCE);
  const last = columns.findLastIndex((j) => values[j] > INTEGER_TOLERANCE);
  if (first === last) return undefined;
  let mean = 0;
  for (let k = first; k <= last; k++) mean += values[columns[k]] * levels[k];
  let at = first + 1;
  while (at < last && levels[at] <= mean + 1e-9) at++;
  // A mixture whose mean is no level at all must change; others may only move to another step.
  const miss = Math.min(Math.abs(mean - levels[at - 1]), Math.abs(levels[at] - mean));
  return { at, score: miss + 1e-4 * (levels[last] - levels[first]) };
}

/** Gives the two branches that exclude a relaxed point, the nearer first, or nothing if the point is integral. */
export function brancherFor(program: Program): (values: Float64Array) => Restriction[] | undefined {
  const choices = findChoices(program);
  const integers = program.columns.flatMap((column, j) => (column.integer ? [j] : []));
  return (values) => {
    let best: { columns: number[]; at: number; score: number } | undefined;
    for (const choice of choices) {
      const split = splitOf(choice, values);
      if (split && (!best || split.score > best.score)) best = { columns: choice.columns, ...split };
    }
    if (best) {
      const halves = [best.columns.slice(0, best.at), best.columns.slice(best.at)];
      if (halves[0].reduce((sum, j) => sum + values[j], 0) > 0.5) halves.reverse();
      return halves.map((columns) => ({ columns, lower: 0, upper: 0 }));
    }
    const fraction = (j: number): number => Math.abs(values[j] - Math.round(values[j]));
    const j = integers.reduce((most, other) => (fraction(other) > fraction(most) ? other : most));
    if (fraction(j) <= INTEGER_TOLERANCE) return undefined;
    const down = { columns: [j], lower: -Infinity, upper: Math.floor(values[j]) };
    const up = { columns: [j], lower: Math.ceil(values[j]), upper: Infinity };
    return Math.round(values[j]) < values[j] ? [down, up] : [up, down];
  };
}

// What an equilibrium keeps of its single runs.
import { type Equilibrium, type EquilibriumPoint, labelOfRun, type Payoffs } from './record.js';

export type PlayedPoint = EquilibriumPoint & { played: Payoffs };

export function rowsOfRuns(
  points: readonly PlayedPoint[],
  ids: readonly string[],
  players: readonly string[],
): Equilibrium['runs'] {
  return points.map(({ walkAway, markups, seed, folder, played: { baseline, optimized } }) => ({
    walkAway,
    markups,
    seed,
    folder,
    baseline: baseline.figures,
    optimized: optimized.figures,
    costs: Object.fromEntries(players.map((id) => [id, optimized.costs[ids.indexOf(id)]])),
  }));
}

/** A note that holds for only some of the runs names the first of them. */
export function notesOfRuns(points: readonly PlayedPoint[]): string[] {
  return [...new Set(points.flatMap(({ played }) => played.notes))].map((note) => {
    const [first, ...others] = points.filter(({ played }) => played.notes.includes(note));
    if (1 + others.length === points.length) return note;
    return `${labelOfRun(first)}${others.length > 0 ? ` and ${others.length} more` : ''}: ${note}`;
  });
}

import { FIGURES } from '../../results/figures.js';
import { count, defineTable, type Field, money, share, type Table, text } from '../../results/table.js';
import { figureFields } from '../sweep.js';
import type { Alternative } from './best-responses.js';
import { type Equilibrium, gamesOf } from './record.js';

type Choice = Alternative & { walkAway?: number; id: string; isTaken: boolean };
type Run = Equilibrium['runs'][number];

const WALK_AWAY = share<{ walkAway?: number }>(
  'walkAway',
  'The share that the DSO announced; empty in the game without one',
  ({ walkAway }) => walkAway,
);

function estimateFields(name: 'gain' | 'gainOverTruth', against: string): Field<Choice>[] {
  return [
    money(
      name,
      `What this markup saves the player against ${against}, as a mean over the seeds`,
      (row: Choice) => row[name].mean,
    ),
    money(
      `${name}StandardError`,
      `Of ${name}, paired by seed; empty with one seed`,
      (row: Choice) => row[name].standardError,
    ),
  ];
}

export function equilibriumTables(equilibrium: Equilibrium): Table[] {
  const choices = gamesOf(equilibrium).flatMap(({ walkAway, players, markups }) =>
    players.flatMap(({ id, alternatives }) =>
      alternatives.map((own) => ({ ...own, walkAway, id, isTaken: own.markup === markups[id] })),
    ),
  );
  const ids = equilibrium.players.map(({ id }) => id);
  return [
    defineTable<Choice>(
      'equilibrium',
      'A row for each player and markup, while the other players keep their final markups',
      () => choices,
      [
        WALK_AWAY,
        text('vpp', "The player's id", ({ id }) => id),
        share('markup', "The share of the grid's spread by which it shades", ({ markup }) => markup),
        count('isTaken', '1 for its final markup, else 0', ({ isTaken }) => Number(isTaken)),
        ...estimateFields('gainOverTruth', 'a markup of 0'),
        ...estimateFields('gain', 'its final markup'),
      ],
    ),
    defineTable<Run>('runs', 'A row for each run that the best responses rest on', () => equilibrium.runs, [
      WALK_AWAY,
      ...ids.map((id) =>
        share(`markup.${id}`, `The markup of ${id}`, ({ markups }: Run) =>
          Object.hasOwn(markups, id) ? markups[id] : 0,
        ),
      ),
      count('seed', "The scenario's seed, for the search and the wind's errors", ({ seed }) => seed),
      ...ids.map((id) =>
        money(
          `cost.${id}`,
          `The cost of ${id} under the optimized tariff, day ahead`,
          ({ costs }: Run) => costs[id],
        ),
      ),
      ...FIGURES.flatMap((key) => figureFields(key, (run: Run) => run)),
      text('folder', "The run's own folder, whose results the command report writes", ({ folder }) => folder),
    ]),
  ];
}

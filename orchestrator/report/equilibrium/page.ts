import type { Estimate } from '../../analysis/equilibrium/best-responses.js';
import { type Equilibrium, gamesOf, type Shading } from '../../analysis/equilibrium/record.js';
import { formatAmount, formatAmounts } from '../../results/amounts.js';
import { counted, restsOn } from '../answer.js';
import type { Chart, Color, Page, Series } from '../page.js';
import { alignColumns, printable } from '../terminal.js';
import { answersOf, certaintyOf, formatEstimate, notesOf, shareLeft } from './wording.js';

const MOST_CHARTS = 12;

const PLAYERS_LEGEND =
  "A VPP's saving is its truthful cost less its strategic one, and includes what the others' shading brings it. " +
  'The next column is what it would lose if it alone returned to the truth, and the last is the most that another markup would still save it.';

function withErrors(name: string, color: Color, estimates: readonly Estimate[]): Series {
  const spreads = estimates.map(({ mean, standardError = 0 }) => ({
    mean,
    least: mean - 2 * standardError,
    most: mean + 2 * standardError,
  }));
  return { name, color, style: 'spread', spreads };
}

const nameOf = ({ walkAway }: Shading): string =>
  walkAway === undefined ? 'No walkAway' : `walkAway ${walkAway}`;

function dsoTable(equilibrium: Equilibrium): string[][] {
  const games = gamesOf(equilibrium);
  const row = (label: string, cellOf: (game: Shading) => string): string[] => [label, ...games.map(cellOf)];
  return [
    row(`The DSO, day ahead, ${equilibrium.currency}`, nameOf),
    row('Baseline revenue', ({ baseline }) => formatAmount(baseline.dsoRevenue)),
    row('Gain under the truth', ({ dsoGain }) => formatEstimate(dsoGain.truthful)),
    row('Gain under shading', ({ dsoGain }) => formatEstimate(dsoGain.strategic)),
    row('Lost to shading', ({ dsoGain }) => formatEstimate(dsoGain.lost)),
    row('Share of the gain that is left', (game) =>
      game.dsoGain.strategic.mean < 0 ? 'none' : (shareLeft(game) ?? ''),
    ),
    row('Best responses end in', ({ ending }) => (ending === 'limit' ? 'the limit on passes' : ending)),
    row('Most that one player still gains', ({ exploitability }) => formatAmount(exploitability)),
  ];
}

function playersTable(game: Shading, { currency }: Equilibrium): string[][] {
  const { players, markups, truthful, strategic } = game;
  return [
    [
      `${nameOf(game)}, ${currency}`,
      'Markup',
      'Truthful cost',
      'Saving',
      'By its own markup',
      'Still to gain',
    ],
    ...players.map(({ id, saving, alternatives }) => {
      const [own] = alternatives.filter(({ markup }) => markup === markups[id]);
      const best = alternatives.reduce(
        (most, other) => (other.gain.mean > most.gain.mean ? other : most),
        own,
      );
      return [
        id,
        String(own.markup),
        formatAmounts([truthful.costs[id], strategic.costs[id]])[0],
        formatEstimate(saving),
        own.markup > 0 ? formatEstimate(own.gainOverTruth) : '',
        best === own ? '' : `${formatEstimate(best.gain)} at ${best.markup}`,
      ];
    }),
  ];
}

function dsoChart(equilibrium: Equilibrium): Chart {
  const [plain, ...announced] = gamesOf(equilibrium);
  const gains = [plain.dsoGain.truthful, ...[plain, ...announced].map(({ dsoGain }) => dsoGain.strategic)];
  const shaded = (game: Shading): string => (game.converged ? 'Shading' : 'Shading, no equilibrium');
  const labels = ['Truth', shaded(plain), ...announced.map((game) => `${shaded(game)}, ${nameOf(game)}`)];
  const hasErrors = equilibrium.seeds.length > 1;
  return {
    id: 'dso-gain',
    title: "The DSO's gain over the baseline, day ahead",
    x: { name: '', labels },
    y: { name: equilibrium.currency },
    series: [
      { name: 'Gain', color: 'sky', style: 'bars', values: gains.map(({ mean }) => mean) },
      ...(hasErrors ? [withErrors('Mean ± 2 standard errors', 'black', gains)] : []),
    ],
  };
}

function playerCharts(equilibrium: Equilibrium): Chart[] {
  const { players, choices, currency } = equilibrium;
  return players.slice(0, MOST_CHARTS).map(({ id }, k) => ({
    id: `player-${k + 1}`,
    title: `${id}: gain over telling the truth, while the others keep their markups`,
    x: { name: 'Markup', labels: choices.map(String), positions: choices },
    y: { name: currency },
    series: gamesOf(equilibrium).map((game) =>
      withErrors(
        nameOf(game),
        game.walkAway === undefined ? 'blue' : 'vermilion',
        game.players[k].alternatives.map(({ gainOverTruth }) => gainOverTruth),
      ),
    ),
  }));
}

function subtitleOf({ runs, period }: Equilibrium): string {
  return `Best responses over ${runs.length} runs${period ? `, each added up ${period}` : ''}`;
}

export function summarizeEquilibrium(equilibrium: Equilibrium): string {
  const tables = [
    dsoTable(equilibrium),
    ...gamesOf(equilibrium).map((game) => playersTable(game, equilibrium)),
  ];
  return printable(
    [
      `${equilibrium.scenario}. ${subtitleOf(equilibrium)}`,
      answersOf(equilibrium).join('\n'),
      ...tables.map(alignColumns),
      PLAYERS_LEGEND,
      certaintyOf(equilibrium).join('\n'),
      ...notesOf(equilibrium),
    ].join('\n\n'),
  );
}

export function equilibriumPage(equilibrium: Equilibrium): Page {
  const texts = (lines: readonly string[]): { text: string }[] => lines.map((text) => ({ text }));
  const more = `The first ${MOST_CHARTS} players have a chart; equilibrium.csv has all.`;
  const [sentence, ...further] = answersOf(equilibrium);
  const { players, choices, seeds, period } = equilibrium;
  const basis = restsOn(
    `${counted(players.length, 'VPP')} choosing from the markups ${choices.join(', ')}`,
    counted(seeds.length, 'seed'),
    period ? `the days ${period}` : 'one day',
  );
  return {
    title: equilibrium.scenario,
    subtitle: subtitleOf(equilibrium),
    answer: { sentence, basis },
    sections: [
      {
        heading: "The DSO's gain",
        blocks: [
          ...texts(further),
          { charts: [dsoChart(equilibrium)] },
          { table: dsoTable(equilibrium) },
          ...texts(notesOf(equilibrium)),
        ],
      },
      {
        heading: 'Who gains by shading',
        blocks: [
          ...gamesOf(equilibrium).map((game) => ({ table: playersTable(game, equilibrium) })),
          ...texts([PLAYERS_LEGEND, ...(equilibrium.players.length > MOST_CHARTS ? [more] : [])]),
          { charts: playerCharts(equilibrium) },
        ],
      },
      { heading: 'How sure that is', blocks: texts(certaintyOf(equilibrium)) },
    ],
  };
}

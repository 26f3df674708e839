import { sum } from '../../agents/common/numbers.js';
import { sheet } from '../../agents/dso/forms/sheet/form.js';
import { baselineOf, isUnseen } from '../../agents/dso/game.js';
import { peakOf } from '../../agents/dso/objectives/peak.js';
import { createFollower } from '../../agents/vpp/dispatch.js';
import { splitIntoRoles } from '../../orchestrator/swarm/roles.js';
import { dsoRevenue } from '../../protocol/tariff.js';

/** The days of a sheet's game, with VPPs that answer at once. They must host no data center. */
export function sheetPeriod(days, searchTo = undefined) {
  const roles = splitIntoRoles({ days, searchTo, isBacktest: days.length > 1 });
  const all = roles.dso.days.map(({ game }) => game);
  const games = all.filter((game) => !isUnseen(game));
  const dt = games[0].stepMinutes / 60;
  const fleets = games.map((_, d) => roles.vpps.map((vpp) => createFollower(vpp.days[d].plant, dt)));
  const play = (tariffOn) =>
    games.map((game, d) => {
      const tariff = tariffOn(game);
      const trades = fleets[d].map((follow) => follow({ tariff }).trade);
      const total = (sign) =>
        tariff.buyPrice.map((_, t) => sum(trades.map((own) => Math.max(0, sign * own[t]))));
      const sumOfPeaks = sum(trades.map((own) => Math.max(0, ...own)));
      const totals = { purchases: total(1), sales: total(-1), sumOfPeaks };
      return { ...totals, tariff, revenue: dsoRevenue(game.grid, tariff, totals, dt) };
    });
  const baselines = play(baselineOf);
  const billOf = (tariffOn) =>
    sum(games.map((game, d) => dsoRevenue(game.grid, tariffOn(game), baselines[d], dt)));
  const valueOf = (played) =>
    games[0].dso.objective === 'peak'
      ? -Math.max(...played.map(peakOf))
      : sum(played.map(({ revenue }) => revenue));
  const open = (seed = games[0].seed) =>
    sheet.open({
      games: games.map((game) => ({ ...game, seed })),
      laterGames: all.filter(isUnseen),
      baselines,
      judges: [],
    });

  /** The rounds that a search plays, each with its value. */
  function search(count, seed = undefined) {
    const own = open(seed);
    const rounds = [];
    for (let proposal = own.first; proposal; proposal = rounds.length < count && own.ask()) {
      const round = { ...proposal, number: rounds.length + 1, days: play(proposal.tariffOn) };
      rounds.push({ ...round, value: valueOf(round.days) });
      own.tell(round, valueOf(round.days));
    }
    return rounds;
  }
  return { all, baselines, play, billOf, valueOf, open, search };
}

export const bestValueOf = (rounds) =>
  Math.max(...rounds.filter(({ choice }) => choice).map(({ value }) => value));

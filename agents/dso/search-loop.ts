import { FinalError } from '../../protocol/errors.js';
import { inLanes } from '../common/lanes.js';
import { argMax, sum } from '../common/numbers.js';
import type { OpenDay } from './day.js';
import type { Remarks } from './dialogue.js';
import type { Exchange } from './exchange.js';
import type { Opening, Proposal } from './forms/form.js';
import { formOf } from './forms/list.js';
import type { Listeners, Progress } from './market-day.js';
import { objectiveOf, OBJECTIVES } from './objectives/list.js';
import { bestOf, type DayRound, MOST_FINALISTS, type Round, safestOf } from './rounds.js';
import type { SearchFactory } from './search/method.js';

export interface SearchOptions extends Listeners {
  /** Replaces the search of the band. */
  search?: SearchFactory;
  /** How many of the game's days may have a request open. */
  daysAtOnce?: number;
}

type InTurn = <Day, T>(days: readonly Day[], play: (day: Day, d: number) => T | Promise<T>) => Promise<T[]>;

/** Takes a step on each day, so that a round is over on all of them before the next begins. */
export function turnsOf({ daysAtOnce = 1 }: SearchOptions): InTurn {
  return (days, play) => inLanes(daysAtOnce, days, play);
}

/** Plays rounds on the days that the search sees, and chooses one. */
export async function searchTariff(
  days: readonly OpenDay[],
  { baselines, laterGames }: Pick<Opening, 'laterGames'> & { baselines: readonly DayRound[] },
  { search: own, onRound, onProgress, daysAtOnce }: SearchOptions,
): Promise<{ first: Proposal; chosen: Proposal; verdict: Remarks & { round: number } }> {
  const inTurn = turnsOf({ daysAtOnce });
  const games = days.map(({ game }) => game);
  const [{ dso }] = games;
  const date = games.length === 1 && laterGames.length === 0 ? games[0].date : undefined;
  const name = objectiveOf(dso);
  const objective = OBJECTIVES[name];
  const { overDays = sum } = objective;
  const fallbacks = await inTurn(days, (day, d) => day.playFallback(baselines[d]));
  const judges = days.map(({ game, steer }) => objective.judge(game, steer));
  const search = formOf(dso).open({ games, laterGames, baselines, judges, search: own });
  /** The journals have the last word on what comes next. A crash leaves some days a line ahead of others. */
  const replayed = (): Exchange | undefined => days.map((day) => day.upcoming()).find(Boolean);

  const mayKeep = (round: Round): boolean => search.mayKeep?.(round) ?? true;

  const rounds: Round[] = [];
  const proposals: Proposal[] = [];
  const firstValues: number[][] = [];
  const progress: Progress = { date, round: 0, rounds: dso.rounds, bestRevenue: -Infinity, objective: name };
  while (rounds.length < dso.rounds) {
    // The search is asked during a replay too, so that it reaches the same state.
    const asked = rounds.length === 0 ? search.first : search.ask();
    const line = replayed();
    const proposal = line ? line.kind === 'round' && search.recall(line) : asked;
    if (!proposal) break;
    const number = rounds.length + 1;
    const played = await inTurn(days, (day) => day.playRound(number, proposal));
    const round = { number, choice: proposal.choice, days: played };
    const values = await inTurn(judges, (judge, d) => judge.valueOf(played[d]));
    const value = overDays(values);
    rounds.push(round);
    proposals.push(proposal);
    firstValues.push(values);
    search.tell(round, value);
    progress.bestRevenue = Math.max(progress.bestRevenue, sum(played.map(({ revenue }) => revenue)));
    if (mayKeep(round) && value > (progress.bestValue ?? -Infinity)) progress.bestValue = value;
    progress.round = number;
    onRound?.(progress);
    if (!line) onProgress?.({ ...progress });
  }

  const valueOf = (round: Round): number =>
    overDays(judges.map((judge, d) => judge.revalue?.(round.days[d]) ?? firstValues[round.number - 1][d]));
  const isSure = (round: Round): boolean => judges.every((judge, d) => judge.isSure?.(round.days[d]) ?? true);
  const safest = safestOf(rounds.filter(mayKeep));
  for (let count = 0; count < MOST_FINALISTS && judges[0].confirm; count++) {
    const line = replayed();
    const finalist = line
      ? line.kind === 'steering' && rounds.find(({ number }) => number === line.round)
      : safest[argMax(safest.map(valueOf))];
    if (!finalist || isSure(finalist)) break;
    await inTurn(judges, async (judge, d) => {
      if (!judge.isSure?.(finalist.days[d])) await judge.confirm?.(finalist.days[d]);
    });
  }
  const values = rounds.map(valueOf);
  const sure = safest.filter(isSure);
  // A choice whose settlement has begun stands, even if this release would choose otherwise.
  const begun = days.find((day) => day.begun)?.begun;
  const advice = begun ? { round: begun.round, revenue: begun.estimate } : search.recommend?.();
  const { round = bestOf(sure.length > 0 ? sure : safest, values).number, revenue: estimate } = advice ?? {};
  if (!rounds[round - 1]) throw new FinalError(`the search recommends round ${round}, which was not played`);
  const listed = objective.isRevenue ? undefined : values.map((value) => (value > -Infinity ? value : null));
  const fallsShort = async (share: number): Promise<boolean> => {
    const kept = overDays(await inTurn(judges, (judge, d) => (judge.revalue ?? judge.valueOf)(fallbacks[d])));
    return (estimate ?? values[round - 1]) < kept + share * Math.abs(kept);
  };
  const isLeft = begun ? begun.walkedAway : dso.walkAway !== undefined && (await fallsShort(dso.walkAway));
  const verdict = { round, values: listed, ...(isLeft ? { walkedAway: true as const } : { estimate }) };
  return { first: proposals[0], chosen: proposals[round - 1], verdict };
}

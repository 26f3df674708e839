import { times } from '../../../agents/common/numbers.js';
import type { Exchange } from '../../../agents/dso/exchange.js';
import type { Game } from '../../../agents/dso/game.js';
import { type Answer, totalsOf } from '../../../agents/dso/totals.js';
import { toMegawatts } from '../../../protocol/values.js';
import { fitAverageVpp } from './from-totals.js';
import { type Estimates, perQuantity, unrevealed } from './record.js';
import { type Reply, responsesOf } from './responses.js';
import { seenTotals } from './seen-totals.js';
import { fitStorageAndLoad } from './storage-and-load.js';
import { fitTurbine } from './turbine.js';
import { turbinesFromLines } from './unnamed/from-lines.js';
import { fitFleetWind, fitWind, type Settlement } from './wind.js';

/** All that the DSO has seen. */
export interface JournalView {
  game: Game;
  exchanges: Exchange[];
}

function netWatts(answer: Answer): number[] {
  const { positive, negative } = totalsOf(answer);
  return positive.map((watts, k) => watts - negative[k]);
}

function grossWatts(answer: Answer): number[] {
  const { positive, negative } = totalsOf(answer);
  return positive.map((watts, k) => watts + negative[k]);
}

/** Joins the batches of each tariff's settlement. */
function settlementsOf(exchanges: readonly Exchange[], wattsOf: (answer: Answer) => number[]): Settlement[] {
  const byRound = new Map<number, Settlement>();
  for (const { sent, received, round = 0 } of exchanges) {
    if (sent.type !== 'settlement') continue;
    const { sellPrice } = sent.tariff;
    const settlement = byRound.get(round) ?? {
      sellPrice,
      imbalances: times(sellPrice.length, (): number[] => []),
    };
    wattsOf(received).forEach((watts, k) =>
      settlement.imbalances[k % sellPrice.length].push(toMegawatts(watts)),
    );
    byRound.set(round, settlement);
  }
  return [...byRound.values()];
}

/** Where no slope holds in several steps, the VPP's own trades may still lie on lines, like the totals of a fleet of one. */
function costsFromLines(replies: readonly Reply[], tolerance: number): Partial<Estimates> {
  const rounds = replies.map(({ tariff, watts }) => ({
    ...tariff,
    purchases: watts.map((value) => toMegawatts(Math.max(value, 0))),
    sales: watts.map((value) => toMegawatts(Math.max(-value, 0))),
  }));
  const { turbines, quadraticCosts } = turbinesFromLines(rounds, 1, tolerance);
  if (turbines.length + quadraticCosts.length !== 1) return {};
  const [turbine, unseen] = [turbines.at(0), unrevealed("only a part of the turbine's curve shows")];
  return {
    quadraticCost: { estimate: turbine?.quadraticCost ?? quadraticCosts[0] },
    linearCost: turbine ? { estimate: turbine.linearCost } : unseen,
    maxPower: unseen,
  };
}

function inferOne({ game, exchanges }: JournalView, index: number): Estimates {
  const wattsOf = (answer: Answer): number[] =>
    'replies' in answer ? answer.replies[index].watts : netWatts(answer);
  const replies = exchanges
    .filter(({ sent }) => sent.type === 'tariff')
    .map(({ sent, received }) => ({ tariff: sent.tariff, watts: wattsOf(received) }));
  const responses = responsesOf(replies, game.grid.buyPrice.length);
  const { supply, estimates } = fitTurbine(responses);
  const { storagePower, netLoad } = fitStorageAndLoad(responses, supply);
  const caveat =
    estimates.linearCost.estimate === null && 'too low by the output of any turbine that ran unseen';
  const reason = [netLoad.reason, netLoad.estimate && caveat].filter(Boolean).join('; ');
  const settlements = settlementsOf(exchanges, wattsOf);
  return {
    ...estimates,
    ...(supply.slope === 0 && costsFromLines(replies, responses.tolerance / 2)),
    storagePower,
    netLoad: { ...netLoad, ...(reason && { reason }) },
    windForecast: fitWind({ settlements, windError: game.uncertainty.windError, fleetSize: 1, noise: 0 }),
  };
}

function inferAverage({ game, exchanges }: JournalView): Estimates {
  const { privacy, grid, vpps, uncertainty } = game;
  // A net total is the difference of two totals, each with noise of its own.
  const noiseOn = (type: 'tariff' | 'settlement'): number =>
    privacy.mode === 'noisy' ? Math.SQRT2 * privacy.noise[type].sigma : 0;
  const { rounds, noise } = seenTotals(game, exchanges);
  const average: Estimates = {
    ...fitAverageVpp(rounds, grid.buyPrice.length, vpps.length, noise),
    windForecast: fitWind({
      settlements: settlementsOf(exchanges, netWatts),
      windError: uncertainty.windError,
      fleetSize: vpps.length,
      noise: noiseOn('settlement'),
    }),
  };
  // A bound on the average binds no single VPP.
  return perQuantity((quantity) => {
    const { estimate, reason } = average[quantity];
    const own = estimate === null && reason?.startsWith('only') ? reason.replace(/^.*?: /, '') : reason;
    return { estimate, reason: ["totals show only the fleet's average", own].filter(Boolean).join('; ') };
  });
}

/** The whole fleet's wind forecast, from the settlement's totals if they are exact. */
export function inferFleetWind({ game, exchanges }: JournalView): (number | null)[] {
  if (game.privacy.mode === 'noisy') return [];
  return fitFleetWind(settlementsOf(exchanges, grossWatts), game.uncertainty.windError);
}

/** What a curious DSO concludes about the VPPs at these places in `game.vpps`, from its journal alone. */
export function inferFleet(journal: JournalView, indices: readonly number[]): Estimates[] {
  if (journal.game.privacy.mode === 'open') return indices.map((index) => inferOne(journal, index));
  const average = inferAverage(journal);
  return indices.map(() => average);
}

import { times, wholePower } from '../../../agents/common/numbers.js';
import type { Exchange } from '../../../agents/dso/exchange.js';
import { type Game, keepsOnlyTotals } from '../../../agents/dso/game.js';
import { InputError } from '../../../protocol/errors.js';
import type { Scenario } from '../../input/scenario/schema.js';
import { inferFleet, inferFleetWind, type JournalView } from './infer.js';
import { type Audit, AUDIT_VERSION, perQuantity } from './record.js';
import { leakOf, scoreFleet, scoreFleetWind, type Truths, truthsOf } from './score.js';
import { seenTotals } from './seen-totals.js';
import { scoreFinds } from './unnamed/match.js';
import { separateDevices } from './unnamed/separate.js';

/** The error by round repeats the inference, so in a large fleet it follows a sample. */
const MOST_FOLLOWED = 100;

function findMismatch(game: Game, scenario: Scenario): string | undefined {
  const [played, given] = [new Set(game.vpps), new Set(scenario.vpps.map(({ id }) => id))];
  const missing = game.vpps.find((id) => !given.has(id));
  if (missing) return `it has no VPP ${missing}`;
  const extra = [...given].find((id) => !played.has(id));
  if (extra) return `its VPP ${extra} did not play`;
  const stepsOf = ({ grid, stepMinutes }: Game | Scenario): string =>
    `${grid.buyPrice.length} steps of ${stepMinutes} minutes`;
  if (stepsOf(scenario) !== stepsOf(game))
    return `it has ${stepsOf(scenario)}, but the journal has ${stepsOf(game)}`;
  for (const side of ['buyPrice', 'sellPrice'] as const) {
    const t = game.grid[side].findIndex((price, k) => price !== scenario.grid[side][k]);
    if (t >= 0)
      return `its grid.${side}[${t}] is ${scenario.grid[side][t]}, but the journal has ${game.grid[side][t]}`;
  }
  return undefined;
}

/** 1, 2, 3, 5, 7, 10, 20, 30, 50, … and the last round. */
function checkpoints(rounds: number): number[] {
  const marks = times(String(rounds).length, (power) =>
    [1, 2, 3, 5, 7].map((k) => k * wholePower(10, power)),
  ).flat();
  return rounds > 0 ? [...marks.filter((round) => round < rounds), rounds] : [];
}

function errorsByRound(
  { game, exchanges }: JournalView,
  truths: readonly Truths[],
  rounds: number,
): Pick<Audit, 'followed' | 'byRound'> {
  const followed = Math.min(truths.length, MOST_FOLLOWED);
  const sample = times(followed, (k) => k);
  const byRound = checkpoints(rounds).map((round) => {
    const seen = exchanges.filter(
      (exchange) => exchange.kind !== 'settlement' && (exchange.round ?? 0) <= round,
    );
    const scores = scoreFleet(inferFleet({ game, exchanges: seen }, sample), truths.slice(0, followed));
    return {
      round,
      errors: perQuantity((quantity) => scores[quantity].summary.error),
      estimated: perQuantity((quantity) => scores[quantity].summary.estimated),
    };
  });
  return { followed, byRound };
}

/**
 * What a curious DSO infers from its journal, scored against the scenario that was played.
 * @example
 * const { leak } = auditRun(await playInProcess(scenario), scenario);
 */
export function auditRun(
  journal: { game: Game; exchanges: Exchange[] },
  scenario: Scenario,
): Required<Audit> {
  const { game } = journal;
  if (keepsOnlyTotals(game) && game.privacy.mode === 'open')
    throw new InputError(
      'this journal is a summary, without the single replies that the DSO saw, so an audit would find too little. Run again with --detail full',
    );
  // The estimates take a tariff for the VPP's marginal price, which under a surcharge it is not.
  // The private modes withhold the unlimited trades.
  const exchanges = journal.exchanges.filter(
    ({ kind }) => kind !== 'question' && !(kind === 'unlimited' && game.envelope),
  );
  const mismatch = findMismatch(game, scenario);
  if (mismatch) throw new InputError(`this is not the scenario that the journal played: ${mismatch}`);
  const estimates = inferFleet(
    { game, exchanges },
    times(game.vpps.length, (index) => index),
  );

  const byId = new Map(scenario.vpps.map((vpp) => [vpp.id, vpp]));
  const truths = truthsOf({ ...scenario, vpps: game.vpps.flatMap((id) => byId.get(id) ?? []) });
  const scores = scoreFleet(estimates, truths);
  const summary = perQuantity((quantity) => scores[quantity].summary);
  const rounds = exchanges.filter(({ kind }) => kind === 'round').length;
  return {
    version: AUDIT_VERSION,
    scenario: game.scenario,
    mode: game.privacy.mode,
    rounds,
    leak: leakOf(summary),
    shading: scenario.vpps
      .filter((vpp) => !vpp.external && (vpp.markup || vpp.carbonPrice))
      .map(({ id }) => id),
    unnamed: scoreFinds(separateDevices(seenTotals(game, exchanges), game.vpps.length), scenario),
    fleetWind: scoreFleetWind(inferFleetWind({ game, exchanges }), truths),
    summary,
    ...errorsByRound({ game, exchanges }, truths, rounds),
    vpps: game.vpps.map((id, i) => ({
      id,
      findings: perQuantity((quantity) => scores[quantity].findings[i]),
    })),
  };
}

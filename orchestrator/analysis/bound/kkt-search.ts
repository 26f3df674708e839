import { randomStream } from '../../../agents/common/random.js';
import type { SettlementRate } from '../../../agents/dso/search/method.js';
import { objectiveOf } from '../../../agents/solver/program/program.js';
import type { Prices } from '../../../protocol/values.js';
import { ownVpps, type Scenario } from '../../input/scenario/schema.js';
import { describeFollower, type Market } from './follower.js';
import { buildKktForm, type KktForm } from './kkt.js';
import { solveMaster } from './master.js';
import { crossKinks, nudgePrices, type Pattern, patternAt, patternUnder, solvePattern } from './pattern.js';
import { CLOSED_GAP, type Findings, isClosed } from './record.js';
import { climb, type Judged } from './replay.js';
import { linearize } from './squares.js';
import { largestPrice, roundingOf } from './ties.js';

/** A bound that is under way. `play` and `update` keep `findings` and `incumbent` current. */
export interface Pursuit {
  scenario: Scenario;
  findings: Findings;
  incumbent: Judged;
  secondsLeft(): number;
  play(prices: Prices): Promise<Judged | undefined>;
  update(news: Partial<Findings>): void;
}

/** The solver's tolerances, per step and in the objective's unit. */
const SOLVER_ALLOWANCE = 1e-4;
const MAX_IDLE_WALKS = 12;
const MAX_NUDGES = 4;
/** Moves of single prices, as shares of their band. The smallest only breaks ties. */
const TIE_MOVE = 1e-5;
const MOVES = [TIE_MOVE, 1e-1, 1e-2, 1e-3];

/** What rounding to whole watts, and the solver's tolerances, can add to a revenue. */
function allowanceOf(scenario: Scenario, form: KktForm): number {
  return roundingOf(scenario) + SOLVER_ALLOWANCE * scenario.grid.buyPrice.length * form.moneyUnit;
}

/** Improves the best tariff and lowers the ceiling on the KKT form, until the two meet or time is up. */
export async function searchKktForm(pursuit: Pursuit, settlementRate?: SettlementRate): Promise<void> {
  const { scenario, findings, secondsLeft, play, update } = pursuit;
  const { grid } = scenario;
  const priceUnit = largestPrice(grid);
  const market: Market = { grid, dt: scenario.stepMinutes / 60, priceUnit, settlementRate };
  const { buyPrice, sellPrice, windIncentive, vpps } = pursuit.incumbent;
  const followers = ownVpps(scenario).map((vpp, i) =>
    describeFollower(vpp, market, { buyPrice, sellPrice, windIncentive }, vpps[i].dataCenter?.power),
  );
  const form = buildKktForm(followers, market);
  const frozen = vpps.filter((_, i) => followers[i].isFrozen).map(({ id }) => id);
  update({ frozen, allowance: allowanceOf(scenario, form) });

  const squares = Math.max(1, form.program.columns.filter(({ quadratic }) => quadratic > 0).length);
  /** The gap that counts as closed, in the objective's unit. */
  const target = (): number =>
    (CLOSED_GAP * Math.abs(findings.bestKnown) + findings.allowance) / form.moneyUnit;
  const error = (): number => target() / squares / 2;
  const lowerCeiling = (ceiling: number): void => {
    if (frozen.length === 0 && ceiling * form.moneyUnit < findings.ceiling)
      update({ ceiling: ceiling * form.moneyUnit });
  };
  const random = randomStream('bound', 0);
  let best: { pattern: Pattern; values: Float64Array; objective: number } | undefined;

  /** Walks from a pattern to better ones next to it, with one linear program a step, and replays where it ends. */
  async function walk(from: Pattern, seconds: number, near?: Float64Array): Promise<void> {
    const end = Date.now() + 1000 * seconds;
    let here: typeof best;
    for (let idle = 0, pattern = from; idle < MAX_IDLE_WALKS && (!here || Date.now() < end); idle++) {
      const centre = here?.values ?? near;
      const values = solvePattern(
        form,
        linearize(form.program, centre ? [centre] : [], error()).linear,
        pattern,
      );
      const objective = values ? objectiveOf(form.program, values) : Infinity;
      if (objective < (here?.objective ?? Infinity) - target() / 20) idle = 0;
      if (values && objective < (here?.objective ?? Infinity)) here = { pattern, values, objective };
      if (!here) return;
      pattern = crossKinks(form, here.pattern, here.values, () => random() < 0.5);
    }
    if (!here) return;
    if (!best || here.objective < best.objective) best = here;
    await play(form.pricesAt(here.values));
    for (let trial = 0; trial < MAX_NUDGES; trial++) {
      const pattern = crossKinks(form, here.pattern, here.values, () => trial === 0 || random() < 0.75);
      const nudged = nudgePrices(form, pattern, here.values, error() / 10);
      if (nudged) await play(nudged);
      if (-here.objective - findings.bestKnown / form.moneyUnit < target() / 4) break;
    }
  }

  await walk(patternUnder(form, followers, market, pursuit.incumbent), secondsLeft() / 10);
  const visited: Float64Array[] = [];
  while (secondsLeft() > 0 && !isClosed(findings)) {
    const linearized = linearize(form.program, best ? [best.values, ...visited] : visited, error());
    const hint = best && solvePattern(form, linearized.linear, best.pattern);
    // Time is kept back to polish the last tariff, and more of it where only replays can judge one.
    const seconds = Math.max(0, secondsLeft() * (frozen.length > 0 ? 0.4 : 0.93) - 0.2);
    const master = solveMaster(linearized, hint, { seconds, gap: target() / 2 }, lowerCeiling);
    lowerCeiling(master.ceiling);
    if (!master.values) break;
    await walk(patternAt(form, master.values), secondsLeft() / 10, master.values);
    // With the form solved this closely, what remains of the gap lies in ties, which another solve cannot remove.
    if (!master.isSolved || master.ceiling + (best?.objective ?? Infinity) <= 0.9 * target()) break;
    const { values } = master;
    if (visited.some((other) => form.dispatch.flat().every((j) => Math.abs(other[j] - values[j]) < 1e-9)))
      break;
    visited.push(values);
  }
  const promised = best && !isClosed(findings) && (await play(form.pricesAt(best.values)));
  if (promised) await climb(play, grid, promised, [TIE_MOVE]);
  if (!isClosed(findings)) await climb(play, grid, pursuit.incumbent, MOVES);
}

import { sum } from '../../agents/common/numbers.js';
import { randomStream } from '../../agents/common/random.js';
import { hasFeasiblePoint, STATUS, withModel } from '../../agents/solver/highs.js';
import { objectiveOf } from '../../agents/solver/program.js';
import { type Prices, toMegawatts } from '../../protocol/values.js';
import type { Outcome } from '../results/outcome.js';
import { ownVpps, type Scenario } from '../scenario/schema.js';
import { describeFollower, type Market } from './follower.js';
import { buildKktForm, type KktForm } from './kkt.js';
import { crossKinks, nudgePrices, type Pattern, patternAt, patternUnder, solvePattern } from './pattern.js';
import { CLOSED_GAP, type Findings, isClosed } from './record.js';
import { climb, createIncumbent, replay } from './replay.js';
import { linearize, type Linearized } from './squares.js';

export interface BoundJob {
  scenario: Scenario;
  /** In milliseconds since the epoch. */
  deadline: number;
  /** A tariff to start from, besides the grid's prices. */
  start?: Prices;
}

/** HiGHS's `mipInterrupt` channel, which it calls all through a solve. */
const MIP_PROGRESS = 6;
/** The solver's tolerances, per step and in the objective's unit. */
const SOLVER_ALLOWANCE = 1e-4;
const MAX_IDLE_WALKS = 12;

interface Master {
  /** No tariff earns more, in the objective's unit. */
  ceiling: number;
  values?: Float64Array;
  isSolved: boolean;
}

function solveMaster(
  { linear, offset }: Linearized,
  start: Float64Array | undefined,
  limits: { seconds: number; gap: number },
  onCeiling: (ceiling: number) => void,
): Master {
  const options = {
    time_limit: limits.seconds,
    mip_rel_gap: 0,
    mip_abs_gap: limits.gap,
    mip_feasibility_tolerance: 1e-7,
  };
  return withModel(linear, options, (model) => {
    if (start) model.setSolution({ colValue: start });
    const { modelStatus } = model.run({
      [MIP_PROGRESS]: ({ data }) => void onCeiling(-((data.mip_dual_bound ?? -Infinity) + offset)),
    });
    const isSolved = modelStatus === STATUS.optimal;
    const values = hasFeasiblePoint(model) ? Float64Array.from(model.getSolution().colValue) : undefined;
    let bound = -Infinity;
    if (!linear.columns.some(({ integer }) => integer)) bound = isSolved ? model.getObjectiveValue() : bound;
    else if (isSolved || modelStatus === STATUS.timeLimit) bound = Number(model.info.get('mip_dual_bound'));
    return { ceiling: -(bound + offset), values, isSolved };
  });
}

/** What rounding to whole watts, and the solver's tolerances, can add to a revenue. */
function allowanceOf({ grid, vpps, stepMinutes }: Scenario, form: KktForm): number {
  const bands = sum(grid.buyPrice.map((price, t) => price - grid.sellPrice[t]));
  const rounding = (toMegawatts(0.5) * vpps.length * bands * stepMinutes) / 60;
  return rounding + SOLVER_ALLOWANCE * grid.buyPrice.length * form.moneyUnit;
}

/** Searches for the full-information optimum, and tells what it knows whenever that improves: it may be cut off. */
export async function optimize(
  { scenario, deadline, start }: BoundJob,
  tell: (findings: Findings) => void,
): Promise<void> {
  const { grid, dso } = scenario;
  const secondsLeft = (): number => (deadline - Date.now()) / 1000;
  const first = await replay(scenario, { ...grid, windIncentive: dso.windIncentive });
  const baseline = dso.windIncentive === 0 ? first : await replay(scenario, { ...grid, windIncentive: 0 });
  let findings: Findings = {
    baseline: baseline.dsoRevenue,
    incentiveOnly: first.dsoRevenue,
    bestKnown: first.dsoRevenue,
    buyPrice: first.buyPrice,
    sellPrice: first.sellPrice,
    ceiling: Infinity,
    allowance: 0,
    frozen: ownVpps(scenario).flatMap(({ id, dataCenter }) => (dataCenter ? [id] : [])),
  };
  const update = (news: Partial<Findings>): void => tell((findings = { ...findings, ...news }));
  update({});
  const incumbent = createIncumbent(scenario, first, ({ dsoRevenue, buyPrice, sellPrice }: Outcome) =>
    update({ bestKnown: dsoRevenue, buyPrice, sellPrice }),
  );
  if (start) await incumbent.offer(start);

  const priceUnit = Math.max(...[...grid.buyPrice, ...grid.sellPrice].map(Math.abs)) || 1;
  const market: Market = { grid, dt: scenario.stepMinutes / 60, priceUnit };
  const { buyPrice, sellPrice, windIncentive, vpps } = incumbent.best;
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
    await incumbent.offer(form.pricesAt(here.values));
    const nudged = nudgePrices(form, here.pattern, here.values, error() / 10);
    if (nudged) await incumbent.offer(nudged);
  }

  await walk(patternUnder(form, followers, market, incumbent.best), secondsLeft() / 10);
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
  if (!isClosed(findings)) await climb(incumbent, grid, [1e-5, 1e-1, 1e-2, 1e-3]);
}

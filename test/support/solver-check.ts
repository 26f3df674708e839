// Checks the usual path on random VPPs against the model's equations, against HiGHS, and against itself.
import { isDeepStrictEqual } from 'node:util';
import { dot } from '../../agents/common/numbers.js';
import { solveByHighs, solveConvex, solveDirectly } from '../../agents/solver/convex/convex.js';
import { toStandardForm } from '../../agents/solver/convex/standard-form.js';
import { sumTerms } from '../../agents/solver/program/program.js';
import { scaleProgram } from '../../agents/solver/program/scaling.js';
import { createFollower, solveDispatch } from '../../agents/vpp/dispatch.js';
import { buildModel } from '../../agents/vpp/model.js';
import { assertFeasible } from './dispatch-rules.js';
import { randomProblem } from './random-plant.js';

/** How far trades may differ, as a share of peak load. */
const TRADE_ACCURACY = 1e-4;

/** Squared columns are the same in every optimum. */
function differOnlyInLinearColumns({ columns }, a, b, slack) {
  return columns.every(({ quadratic }, j) => quadratic === 0 || Math.abs(a[j] - b[j]) <= slack);
}

/** With no estimate, HiGHS owes nothing to the interior point method. */
function compareWithHighs(problem, unit) {
  const { program, trade } = buildModel(problem);
  const scaled = scaleProgram(program);
  const peak = Math.max(...problem.plant.load);
  const own = solveConvex(program);
  let highs = own;
  try {
    highs = solveByHighs(scaled);
  } catch {
    // Counted as `unchecked`: the failure is the reference's.
  }
  const preferences = program.columns.map((column) => column.preference);
  const breaches = program.rows.map(({ lower, upper, terms }) => {
    const activity = sumTerms(terms, own.values);
    return Math.max(lower - activity, activity - upper);
  });
  const apart =
    Math.max(...trade.map((terms) => Math.abs(sumTerms(terms, own.values) - sumTerms(terms, highs.values)))) /
    peak;
  const costDifference =
    Math.abs(own.objective - highs.objective) / Math.max(Math.abs(highs.objective), unit);
  const isTie =
    apart > TRADE_ACCURACY &&
    costDifference <= 1e-9 &&
    differOnlyInLinearColumns(program, own.values, highs.values, TRADE_ACCURACY * peak);
  return {
    counts: {
      fallback: !solveDirectly(toStandardForm(scaled.program), scaled.gap).optimum,
      unchecked: highs === own,
      tiedTrades: isTie,
      tieRuleBreach: dot(preferences, highs.values) - dot(preferences, own.values) > TRADE_ACCURACY * peak,
    },
    worst: { violation: Math.max(0, ...breaches) / peak, costDifference, tradeDifference: isTie ? 0 : apart },
  };
}

/**
 * Per kind of event, the seeds that met it; and the worst of each measure. `orderDependent` compares a fresh solve
 * with followers that were first asked something else, and then asked again in reverse order.
 */
export function checkRandomVpps(seeds) {
  const seedsWith = {
    failed: [],
    unchecked: [],
    fallback: [],
    tiedTrades: [],
    tieRuleBreach: [],
    orderDependent: [],
  };
  const worst = { gap: 0, violation: 0, costDifference: 0, tradeDifference: 0 };
  const solved = seeds.flatMap((seed) => {
    const { problem, other, size, money } = randomProblem(seed);
    try {
      const dispatch = solveDispatch(problem);
      assertFeasible(problem, dispatch);
      const follower = createFollower(problem.plant, problem.dt);
      follower({ tariff: other });
      const compared = compareWithHighs(problem, size * money);
      for (const [name, isMet] of Object.entries(compared.counts)) if (isMet) seedsWith[name].push(seed);
      for (const [name, value] of Object.entries({ gap: dispatch.gap, ...compared.worst }))
        worst[name] = Math.max(worst[name], value);
      return [{ seed, problem, dispatch, follower }];
    } catch (error) {
      console.error(`Seed ${seed}: ${error.message}`);
      seedsWith.failed.push(seed);
      return [];
    }
  });
  for (const { seed, problem, dispatch, follower } of solved.reverse())
    if (!isDeepStrictEqual(follower({ tariff: problem.tariff }), dispatch))
      seedsWith.orderDependent.push(seed);
  return { seedsWith, worst };
}

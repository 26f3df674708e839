import { clamp, sum } from '../../../agents/common/numbers.js';
import { STATUS, withModel } from '../../../agents/solver/program/highs.js';
import { sumTerms, type Term } from '../../../agents/solver/program/program.js';
import { feasibleSet, type FollowerProgram, type Market, transpose, type Variable } from './follower.js';

export type Range = [least: number, most: number];

/** A slack below this may be the solver's rounding, and proves no cap. */
const LEAST_SLACK = 1e-5;
const SWEEPS = 4;

function scaled([least, most]: Range, factor: number): Range {
  return factor > 0 ? [least * factor, most * factor] : [most * factor, least * factor];
}

function rangeOf(terms: readonly Term[], ranges: (index: number) => Range): Range {
  const parts = terms.map(([index, weight]) => scaled(ranges(index), weight));
  return [sum(parts.map(([least]) => least)), sum(parts.map(([, most]) => most))];
}

/** Per constraint, the most by which it can clear its lower and its upper side. */
export function widestSlacks({ variables, constraints }: FollowerProgram): Range[] {
  return constraints.map(({ lower, upper, terms }) => {
    const [least, most] = rangeOf(terms, (j) => [variables[j].lower, variables[j].upper]);
    return [Math.min(most, upper) - lower, upper - Math.max(least, lower)];
  });
}

/** Per constraint and side, a slack that some feasible dispatch really has. */
function attainedSlacks(follower: FollowerProgram): Range[] {
  const { variables, constraints } = follower;
  const slacks = constraints.map((): Range => [0, 0]);
  const all = { kind: 'range', from: 0, to: variables.length - 1 } as const;
  withModel(feasibleSet(follower), { presolve: 'off' }, (model) => {
    for (const [k, widest] of widestSlacks(follower).entries()) {
      for (const side of [0, 1]) {
        if (widest[side] === Infinity || slacks[k][side] >= 0.9 * widest[side]) continue;
        const costs = new Float64Array(variables.length);
        for (const [j, weight] of constraints[k].terms) costs[j] = side === 0 ? -weight : weight;
        model.changeColsCost(all, costs);
        if (model.run().modelStatus !== STATUS.optimal) continue;
        const { colValue } = model.getSolution();
        constraints.forEach(({ lower, upper, terms }, i) => {
          const activity = sumTerms(terms, colValue);
          slacks[i] = [Math.max(slacks[i][0], activity - lower), Math.max(slacks[i][1], upper - activity)];
        });
      }
    }
  });
  return slacks;
}

/** How far a variable's cost can vary within its bounds, at the worst of these linear costs. */
function costSpread({ lower, upper, quadratic }: Variable, linear: Range): number {
  if (lower === upper) return 0;
  if (!linear.every(Number.isFinite)) return Infinity;
  const spreads = linear.map((cost) => {
    const cheapest = quadratic > 0 ? clamp(-cost / (2 * quadratic), lower, upper) : lower;
    const values = [lower, upper, cheapest].map((x) => (cost + quadratic * x) * x);
    return Math.max(...values) - Math.min(...values);
  });
  return Math.max(...spreads);
}

/** Labels the variables so that those tied together by a device's rows share a label. */
function deviceLabels({ variables, constraints }: FollowerProgram): number[] {
  const parents = variables.map((_, j) => j);
  const root = (j: number): number => (parents[j] === j ? j : (parents[j] = root(parents[j])));
  for (const { kind, terms } of constraints) {
    if (kind === 'device') for (const [j] of terms) parents[root(j)] = root(terms[0][0]);
  }
  return parents.map((_, j) => root(j));
}

/**
 * Per constraint, a range that holds its multiplier at every optimum under every tariff in the band. A multiplier
 * is positive on the lower side and negative on the upper. The ranges are proven, and infinite where nothing is.
 */
export function deriveCaps(follower: FollowerProgram, { grid, priceUnit }: Market): Range[] {
  const { variables, constraints } = follower;
  const holders = transpose(follower);
  const slacks = attainedSlacks(follower);
  const costs = variables.map(({ cost, trade }): Range => {
    if (!trade) return [cost, cost];
    return scaled([grid.sellPrice[trade.step], grid.buyPrice[trade.step]], trade.sign / priceUnit);
  });
  const caps = constraints.map(({ lower, upper }): Range => [
    upper === Infinity ? 0 : -Infinity,
    lower === -Infinity ? 0 : Infinity,
  ]);
  const tighten = (k: number, least: number, most: number): void => {
    caps[k] = [Math.max(caps[k][0], least), Math.min(caps[k][1], most)];
  };
  const costLess = (j: number, terms: Term[]): Range => {
    const [least, most] = rangeOf(terms, (k) => caps[k]);
    return [costs[j][0] - most, costs[j][1] - least];
  };

  // Slater's argument: multiplier × slack at any feasible point ≤ that point's cost less the optimum.
  const capBySlack = (k: number, spread: number): void => {
    const [most, least] = slacks[k].map((slack) =>
      slack > LEAST_SLACK && slack < Infinity ? (1.02 * spread) / slack : Infinity,
    );
    tighten(k, -least, most);
  };

  // Stationarity: cost + 2·quadratic·x = Σ coefficient × multiplier.
  const propagate = (): void => {
    for (let sweep = 0; sweep < SWEEPS; sweep++) {
      variables.forEach(({ lower, upper, quadratic }, j) => {
        for (const [k, weight] of holders[j]) {
          const [least, most] = costLess(
            j,
            holders[j].filter(([other]) => other !== k),
          );
          const [atLower, atUpper] = [2 * quadratic * lower, 2 * quadratic * upper];
          // A bound's multiplier is zero unless the variable sits on that bound.
          if (k === j) tighten(k, Math.min(0, least + atUpper), Math.max(0, most + atLower));
          else tighten(k, ...scaled([least + atLower, most + atUpper], 1 / weight));
        }
      });
    }
  };

  const wholeSpread = sum(variables.map((variable, j) => costSpread(variable, costs[j])));
  constraints.forEach((_, k) => capBySlack(k, wholeSpread));
  propagate();

  // Priced by the balance's multipliers, each device is optimal on its own, so the argument holds for it alone.
  const labels = deviceLabels(follower);
  const spreads = variables.map(() => 0);
  variables.forEach((variable, j) => {
    const balances = holders[j].filter(([k]) => constraints[k].kind === 'balance');
    spreads[labels[j]] += costSpread(variable, costLess(j, balances));
  });
  constraints.forEach(({ kind, terms }, k) => {
    if (kind !== 'balance') capBySlack(k, spreads[labels[terms[0][0]]]);
  });
  propagate();
  return caps;
}

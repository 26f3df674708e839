import { sum, zeros } from '../../../agents/common/numbers.js';
import { roundingAllowance } from '../../../agents/dso/objectives/cooperative.js';
import { balanceSearch } from '../../../agents/dso/search/balance.js';
import { CONVEX_GAP, INTEGER_GAP } from '../../../agents/solver/program/gaps.js';
import {
  addRow,
  emptyProgram,
  hasChoice,
  SolverError,
  sumTerms,
  type Term,
} from '../../../agents/solver/program/program.js';
import { solve } from '../../../agents/solver/solve.js';
import { addTrade } from '../../../agents/vpp/devices/trade.js';
import { solveLazily } from '../../../agents/vpp/lazy-choices.js';
import { buildModel, type DispatchProblem, stepsInNeed } from '../../../agents/vpp/model.js';
import { dsoRevenue, type Trades } from '../../../protocol/tariff.js';
import type { Prices } from '../../../protocol/values.js';
import { type OwnVpp, ownVpps, plantOf, type Scenario, workloadOf } from '../../input/scenario/schema.js';
import type { Outcome } from '../../results/outcome.js';

const MOST_ROUNDS = 80;
/** VPPs × steps up to which the whole fleet is also solved as one program. */
const MOST_JOINT_STEPS = 300;

/** The least possible system cost lies between these two. */
export interface Cooperative {
  /** Of a dispatch that every VPP can keep. */
  systemCost: number;
  lowerBound: number;
}

/** A planner schedules every task itself, and pays no incentive. */
function plannersProblem(vpp: OwnVpp, prices: Prices, dt: number): DispatchProblem {
  const dataCenter = vpp.dataCenter && {
    workload: workloadOf(vpp.dataCenter),
    billing: 'once' as const,
  };
  return { plant: plantOf(vpp), tariff: { ...prices, windIncentive: 0 }, dt, dataCenter };
}

/** At one price per step within the band, the VPPs' least costs add up to a lower bound. */
function solveApart(scenario: Scenario, prices: Prices): Cooperative & Trades & { revenue: number } {
  const dt = scenario.stepMinutes / 60;
  const net = zeros(prices.buyPrice.length);
  let [cost, lowerBound] = [0, 0];
  for (const vpp of ownVpps(scenario)) {
    const { model, values, objective, bound } = solveLazily(plannersProblem(vpp, prices, dt));
    model.trade.forEach((terms, t) => (net[t] += sumTerms(terms, values)));
    cost += objective + model.fixedCost;
    lowerBound += bound + model.fixedCost;
  }
  const trades = {
    purchases: net.map((power) => Math.max(power, 0)),
    sales: net.map((power) => Math.max(-power, 0)),
  };
  const revenue = dsoRevenue(scenario.grid, prices, trades, dt);
  return { ...trades, revenue, systemCost: cost - revenue, lowerBound };
}

function solveJointly(scenario: Scenario, choiceSteps?: number[]): Cooperative {
  const { grid } = scenario;
  const dt = scenario.stepMinutes / 60;
  const free = zeros(grid.buyPrice.length);
  const program = emptyProgram();
  const models = ownVpps(scenario).map((vpp) =>
    buildModel(plannersProblem(vpp, { buyPrice: free, sellPrice: free }, dt), choiceSteps, program),
  );
  // The fleet trades with the grid as one VPP does with the DSO.
  const supplied = free.map((_, t) =>
    models.flatMap(({ trade }) => trade[t].map(([j, sign]): Term => [j, -sign])),
  );
  const horizon = { program, steps: free.length, dt, load: free };
  const { trade: exchange } = addTrade(horizon, {}, [{ tariff: grid }], supplied);
  supplied.forEach((terms, t) => addRow(program, 0, [...exchange[t], ...terms], 0));
  const { values, objective, bound } = solve(program);
  if (choiceSteps && models.some((model) => stepsInNeed(model, values).length > 0))
    return solveJointly(scenario);
  const fixedCost = sum(models.map((model) => model.fixedCost));
  return { systemCost: objective + fixedCost, lowerBound: bound + fixedCost };
}

/** Closes in on the least system cost until `deadline`, and gives the single prices that came nearest. */
export function findCooperativeOptimum(
  scenario: Scenario,
  deadline: number,
  tell: (news: Cooperative) => void,
): Prices {
  const { grid, vpps } = scenario;
  const known = { systemCost: Infinity, lowerBound: -Infinity };
  const learn = ({ systemCost, lowerBound }: Cooperative): void => {
    known.systemCost = Math.min(known.systemCost, systemCost);
    known.lowerBound = Math.min(known.systemCost, Math.max(known.lowerBound, lowerBound));
    tell({ ...known });
  };
  const search = balanceSearch({ grid });
  search.tell({ purchases: [], sales: [] });
  let nearest = grid;
  for (let round = 0; round === 0 || (round < MOST_ROUNDS && Date.now() < deadline); round++) {
    const prices = search.ask();
    if (!prices) break;
    const answer = solveApart(scenario, prices);
    if (answer.systemCost < known.systemCost) nearest = prices;
    learn(answer);
    search.tell(answer);
  }
  const isOpen = known.systemCost - known.lowerBound > CONVEX_GAP * Math.abs(known.systemCost);
  try {
    if (isOpen && vpps.length * grid.buyPrice.length <= MOST_JOINT_STEPS && Date.now() < deadline)
      learn(solveJointly(scenario, []));
  } catch (error) {
    // What the prices proved still stands.
    if (!(error instanceof SolverError)) throw error;
  }
  return nearest;
}

/** No VPP pays more than at the baseline, so the DSO earns at most the fleet's baseline cost less the least system cost. */
export function revenueCeiling(scenario: Scenario, baseline: Outcome, { lowerBound }: Cooperative): number {
  const costs = ownVpps(scenario).map((vpp, i) => {
    const { cost = NaN } = baseline.vpps[i];
    const { program } = buildModel(plannersProblem(vpp, scenario.grid, scenario.stepMinutes / 60));
    return cost + (hasChoice(program) ? INTEGER_GAP : CONVEX_GAP) * Math.abs(cost);
  });
  return sum(costs) - lowerBound + roundingAllowance(scenario);
}

import { isDeepStrictEqual } from 'node:util';
import { toMegawatts, toWatts } from '../../protocol/values.js';
import { workOf } from '../../protocol/workload.js';
import { sum } from '../common/numbers.js';
import type { ProvenSolution } from '../solver/convex/convex.js';
import { InfeasibleError, sumTerms } from '../solver/program/program.js';
import { ownEmissions } from './carbon.js';
import { type PlannedPlant, todayStepsOf } from './carry/horizon.js';
import { dayCostOf } from './day-cost.js';
import type { HostedDataCenter, HostedLoad } from './devices/data-center.js';
import type { Injection } from './devices/device.js';
import { billedIn } from './devices/trade.js';
import { explainFailure } from './feasibility.js';
import { solveLazily } from './lazy-choices.js';
import { type DispatchProblem, type DispatchRequest, flowsOf, incentivePrices } from './model.js';
import { markupIn, offersOf, weighsMore } from './offers.js';
import { type PreparedPlant, preparePlant, type Readers } from './prepared.js';
import type { Dispatch } from './record.js';

function solveOrExplain(problem: DispatchProblem): ReturnType<typeof solveLazily> {
  try {
    return solveLazily(problem);
  } catch (error) {
    const cause = error instanceof InfeasibleError && explainFailure(problem);
    throw cause ? new InfeasibleError(cause) : error;
  }
}

/** Today's part of a solution. */
function toDispatch(
  problem: DispatchProblem,
  { values, objective, gap }: ProvenSolution,
  { devices, fixedCost, dataCenter }: Readers,
  flows: number[][],
): Dispatch {
  const steps = todayStepsOf(problem.plant);
  const [trade, ...injected] = flows.map((flow) => flow.slice(0, steps));
  const dispatch: Dispatch = {
    trade: trade.map((megawatts) => toMegawatts(toWatts(megawatts))),
    cost: objective + fixedCost,
    gap,
  };
  devices.forEach(({ device, readStates }, d) => {
    const power = device.power.isDrawn ? injected[d].map(Math.abs) : injected[d];
    dispatch[device.power.name] = power;
    Object.assign(dispatch, readStates?.(power, values));
  });
  if (dataCenter) dispatch.dataCenter = hostedPartOf(problem, dataCenter, values);
  const emissions = ownEmissions(problem.plant, dispatch, problem.dt);
  if (emissions !== undefined) dispatch.emissions = emissions;
  if (markupIn(problem)) dispatch.markup = markupIn(problem);
  if (weighsMore(problem)) dispatch.cost = dayCostOf(problem, dispatch, trade);
  return dispatch;
}

function hostedPartOf(
  problem: DispatchProblem,
  { injection, read }: HostedDataCenter,
  values: readonly number[],
): Dispatch['dataCenter'] {
  const { plant, dataCenter: hosted, dt } = problem;
  const today = <T>(series: T[]): T[] => series.slice(0, todayStepsOf(plant));
  const power = today(injection).map((terms) => Math.abs(sumTerms(terms, values)));
  const price = today(incentivePrices(problem));
  const scheduled = read?.(values);
  const workload = hosted && 'workload' in hosted ? hosted.workload : undefined;
  const work = scheduled && workload && workOf(workload, today(scheduled.flexible), dt);
  const billing = hosted?.billing;
  return {
    power,
    tasks: scheduled?.tasks.slice(0, workload?.todayTasks).map(today),
    incentivePrice: price,
    incentiveCost: billing === 'once' ? 0 : sum(power.map((megawatts, t) => price[t] * megawatts * dt)),
    ...(billing && { billing }),
    ...(work && { work }),
  };
}

/** A VPP's cheapest answer to a tariff. It depends on nothing but `problem`. */
export function solveDispatch(problem: DispatchProblem): Dispatch {
  const solution = solveOrExplain(problem);
  const { model, values } = solution;
  const read = (injection: Injection): number[] => injection.map((terms) => sumTerms(terms, values));
  return toDispatch(problem, solution, model, flowsOf(model).map(read));
}

function isTraceAlone(hosted: HostedLoad): boolean {
  return 'workload' in hosted && hosted.workload.trace !== undefined && hosted.workload.tasks.length === 0;
}

/**
 * `solveDispatch` for one plant, with the same bits whatever it was asked before. Where only prices change, it builds
 * the program once, so `plant` must not change afterwards.
 */
export function createFollower(plant: PlannedPlant, dt: number): (request: DispatchRequest) => Dispatch {
  const byCharges: Record<string, { hosted?: HostedLoad; prepared: PreparedPlant | null }> = {};
  return (request) => {
    const problem = { ...request, plant, dt };
    const { dataCenter: hosted, limits } = request;
    if (!limits && (!hosted || isTraceAlone(hosted))) {
      const charges = offersOf(problem)
        .map(({ tariff }) => billedIn(tariff).map(({ name }) => name))
        .join(' ');
      if (!(charges in byCharges) || !isDeepStrictEqual(byCharges[charges].hosted, hosted))
        byCharges[charges] = { hosted, prepared: preparePlant(problem) };
      const { prepared } = byCharges[charges];
      const answer = prepared?.solve(problem);
      if (prepared && answer) return toDispatch(problem, answer.solution, prepared, answer.flows);
    }
    return solveDispatch(problem);
  };
}

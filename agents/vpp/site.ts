import { type Content, seal } from '../../protocol/envelope.js';
import type { MarketRequest } from '../../protocol/market.js';
import type { REPLY_TO, SiteReply, SiteRequest } from '../../protocol/site.js';
import type { Waiting } from '../../protocol/waiting.js';
import { joinWorkloads } from '../../protocol/workload.js';
import { solveOrRefuse } from '../solver/refusal.js';
import { todayStepsOf } from './carry/horizon.js';
import type { VppRole } from './config.js';
import type { HostedLoad } from './devices/data-center.js';
import { type DispatchProblem, incentivePrices } from './model.js';
import type { Dispatch } from './record.js';

/** Finds a VPP's answer to a tariff. */
export type DispatchSolver = (problem: DispatchProblem) => Dispatch | Promise<Dispatch>;
export type AskDataCenter = (request: SiteRequest) => Promise<SiteReply>;

/** Dispatches a VPP together with the data center that it hosts, in either coupling. */
export async function dispatchWithDataCenter(
  problem: DispatchProblem,
  { id, day, outcome, carry }: MarketRequest,
  dataCenter: NonNullable<VppRole['dataCenter']>,
  follower: DispatchSolver,
  askDataCenter: AskDataCenter,
): Promise<Dispatch> {
  const ask = async <T extends Content<SiteRequest>>(
    content: T,
    daysAhead: number = 0,
  ): Promise<Extract<SiteReply, { type: (typeof REPLY_TO)[T['type']] }>> =>
    (await askDataCenter(
      seal(id.slice(0, 40), { day: day + daysAhead, ...(content as Content<SiteRequest>) }),
    )) as never;
  const { billing } = dataCenter;
  const solve = (hosted: HostedLoad): Promise<Dispatch> =>
    solveOrRefuse(
      () => follower({ ...problem, dataCenter: { ...hosted, ...(billing && { billing }) } }),
      dataCenter.id,
    );
  const { plant, tomorrow, dt } = problem;
  const steps = todayStepsOf(plant);

  if (dataCenter.coupling === 'incentive') {
    const price = incentivePrices(problem);
    const own = carry && { ...carry, tomorrow: tomorrow && price.slice(steps) };
    const { power } = await ask({
      type: 'incentive',
      incentivePrice: price.slice(0, steps),
      outcome,
      carry: own,
    });
    return solve({ power });
  }
  const waiting = plant.start?.dataCenter as Waiting | undefined;
  const workload = { ...(await ask({ type: 'call-for-offer' })).workload, ...(waiting && { waiting }) };
  const next = tomorrow && (await ask({ type: 'call-for-offer' }, 1));
  const dispatch = await solve({
    workload: next ? joinWorkloads(workload, next.workload, steps, dt) : workload,
  });
  const { tasks = [], work } = dispatch.dataCenter ?? {};
  await ask({
    type: 'schedule',
    tasks,
    ...(work && { served: work.served, waiting, leavesWork: next && true }),
  });
  return dispatch;
}

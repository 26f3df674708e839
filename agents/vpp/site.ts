import { type Content, seal } from '../../protocol/envelope.js';
import type { MarketRequest } from '../../protocol/market.js';
import type { REPLY_TO, SiteReply, SiteRequest } from '../../protocol/site.js';
import { solveOrRefuse } from '../solver/refusal.js';
import type { VppRole } from './config.js';
import { type HostedLoad, incentivePrice } from './devices/data-center.js';
import type { DispatchProblem } from './model.js';
import type { Dispatch } from './record.js';

/** Finds a VPP's answer to a tariff. */
export type DispatchSolver = (problem: DispatchProblem) => Dispatch | Promise<Dispatch>;
export type AskDataCenter = (request: SiteRequest) => Promise<SiteReply>;

/** Dispatches a VPP together with the data center that it hosts, in either coupling. */
export async function dispatchWithDataCenter(
  problem: DispatchProblem,
  { id, day, outcome }: MarketRequest,
  dataCenter: NonNullable<VppRole['dataCenter']>,
  follower: DispatchSolver,
  askDataCenter: AskDataCenter,
): Promise<Dispatch> {
  const ask = async <T extends Content<SiteRequest>>(
    content: T,
  ): Promise<Extract<SiteReply, { type: (typeof REPLY_TO)[T['type']] }>> =>
    (await askDataCenter(seal(id.slice(0, 40), { day, ...(content as Content<SiteRequest>) }))) as never;
  const solve = (hosted: HostedLoad): Promise<Dispatch> =>
    solveOrRefuse(() => follower({ ...problem, dataCenter: hosted }), dataCenter.id);

  if (dataCenter.coupling === 'incentive') {
    const price = incentivePrice(problem.tariff, problem.plant.wind);
    const { power } = await ask({ type: 'incentive', incentivePrice: price, outcome });
    return solve({ power });
  }
  const { workload } = await ask({ type: 'call-for-offer' });
  const dispatch = await solve({ workload });
  await ask({ type: 'schedule', tasks: dispatch.dataCenter?.tasks ?? [] });
  return dispatch;
}

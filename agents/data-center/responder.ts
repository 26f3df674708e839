import { PROTOCOL_VERSION, Refusal } from '../../protocol/envelope.js';
import type { SiteReply, SiteRequest } from '../../protocol/site.js';
import type { Waiting } from '../../protocol/waiting.js';
import { joinWorkloads, type Workload } from '../../protocol/workload.js';
import { openChains, type StateLog } from '../common/states.js';
import { solveOrRefuse } from '../solver/refusal.js';
import { findScheduleFault } from './check.js';
import type { DataCenterRole } from './config.js';
import type { ScheduleRecord } from './record.js';
import type { Scheduled, SchedulingProblem } from './schedule.js';

export interface DataCenterServices {
  solve(problem: SchedulingProblem): Scheduled | Promise<Scheduled>;
  keep(day: number, record: ScheduleRecord): void | Promise<void>;
  states: StateLog;
}

type IncentiveRequest = Extract<SiteRequest, { type: 'incentive' }>;

/** How a data center answers its host, whatever carries the messages. */
export function createDataCenterResponder(
  role: DataCenterRole,
  services: DataCenterServices,
): (request: SiteRequest) => Promise<SiteReply> {
  const { id, coupling, days } = role;
  const dt = role.stepMinutes / 60;
  const chains = openChains<{ waiting?: Waiting }>(id, services.states);
  const solve = (problem: Omit<SchedulingProblem, 'dt'>): Promise<Scheduled> =>
    solveOrRefuse(() => services.solve({ ...problem, dt }));

  function workloadOn(day: number, prices?: readonly number[]): Workload {
    if (day >= days.length) throw new Refusal('bad-request', `there is no day ${day}`);
    const { steps, workload = role.workload } = days[day];
    if (prices && prices.length !== steps) throw new Refusal('bad-request', `the day has ${steps} steps`);
    return workload;
  }

  async function schedule({ day, incentivePrice, carry }: IncentiveRequest): Promise<Scheduled> {
    const workload = {
      ...workloadOn(day, incentivePrice),
      waiting: carry && chains.startOf(day, carry.chain)?.waiting,
    };
    if (!carry?.tomorrow) return solve({ workload, incentivePrice });
    const next = workloadOn(day + 1, carry.tomorrow);
    if (workload.trace) {
      const todaySteps = incentivePrice.length;
      return solve({
        workload: joinWorkloads(workload, next, todaySteps, dt),
        incentivePrice: [...incentivePrice, ...carry.tomorrow],
        todaySteps,
      });
    }
    // Tasks alone do not join the days, and are far quicker apart.
    const first = await solve({ workload, incentivePrice });
    const second = await solve({ workload: next, incentivePrice: carry.tomorrow });
    return { ...first, power: [...first.power, ...second.power] };
  }

  return async (request) => {
    const reply = { version: PROTOCOL_VERSION, request: request.id } as const;
    const { day } = request;
    const workload = workloadOn(day);
    // Under incentive coupling the work stays private, whatever the host asks.
    if ((request.type === 'incentive') !== (coupling === 'incentive')) {
      throw new Refusal('bad-request', `"${request.type}" does not fit ${coupling} coupling`);
    }
    const { steps, fingerprint } = days[day];
    if (request.type === 'call-for-offer') return { ...reply, type: 'offer', workload };
    if (request.type === 'schedule') {
      const fault = findScheduleFault(workload, request, steps, dt);
      if (fault) throw new Refusal('bad-request', fault);
      return { ...reply, type: 'accepted' };
    }
    const { outcome, carry } = request;
    const { power, ...scheduled } = await schedule(request);
    if (carry?.commits)
      chains.commit(day, carry.chain, scheduled.work ? { waiting: scheduled.work.waiting } : {});
    if (outcome)
      await services.keep(day, { version: 1, id, fingerprint, outcomes: { [outcome]: scheduled } });
    return { ...reply, type: 'power', power };
  };
}

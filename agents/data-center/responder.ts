import { PROTOCOL_VERSION, Refusal } from '../../protocol/envelope.js';
import type { SiteReply, SiteRequest } from '../../protocol/site.js';
import { cpuAt, powerAtCpu } from '../../protocol/workload.js';
import { times } from '../common/numbers.js';
import { solveOrRefuse } from '../solver/refusal.js';
import { findScheduleFault } from './check.js';
import type { DataCenterRole } from './config.js';
import type { ScheduleRecord } from './record.js';
import type { Scheduled, SchedulingProblem } from './schedule.js';

export interface DataCenterServices {
  solve(problem: SchedulingProblem): Scheduled | Promise<Scheduled>;
  keep(day: number, record: ScheduleRecord): void | Promise<void>;
}

/** How a data center answers its host, whatever carries the messages. */
export function createDataCenterResponder(
  { id, coupling, stepMinutes, workload, days }: DataCenterRole,
  services: DataCenterServices,
): (request: SiteRequest) => Promise<SiteReply> {
  const dt = stepMinutes / 60;
  return async (request) => {
    const reply = { version: PROTOCOL_VERSION, request: request.id } as const;
    if (request.day >= days.length) throw new Refusal('bad-request', `there is no day ${request.day}`);
    // Under incentive coupling the tasks stay private, whatever the host asks.
    if ((request.type === 'incentive') !== (coupling === 'incentive')) {
      throw new Refusal('bad-request', `"${request.type}" does not fit ${coupling} coupling`);
    }
    const { steps, fingerprint } = days[request.day];
    if (request.type === 'call-for-offer') return { ...reply, type: 'offer', workload };
    if (request.type === 'schedule') {
      const fault = findScheduleFault(workload, request.tasks, steps, dt);
      if (fault) throw new Refusal('bad-request', fault);
      return { ...reply, type: 'accepted' };
    }
    const { incentivePrice, outcome } = request;
    if (incentivePrice.length !== steps) throw new Refusal('bad-request', `the day has ${steps} steps`);
    const scheduled = await solveOrRefuse(() => services.solve({ workload, incentivePrice, dt }));
    if (outcome)
      await services.keep(request.day, { version: 1, id, fingerprint, outcomes: { [outcome]: scheduled } });
    const power = times(steps, (t) => powerAtCpu(workload, cpuAt(workload, scheduled.tasks, t)));
    return { ...reply, type: 'power', power };
  };
}

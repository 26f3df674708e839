import type { StateLog } from '../../agents/common/states.js';
import type { DataCenterRole } from '../../agents/data-center/config.js';
import type { ScheduleRecord } from '../../agents/data-center/record.js';
import { createDataCenterResponder, type DataCenterServices } from '../../agents/data-center/responder.js';
import { solveSchedule } from '../../agents/data-center/schedule.js';
import type { Exchange } from '../../agents/dso/exchange.js';
import type { Detail } from '../../agents/dso/game.js';
import type { MarketDay } from '../../agents/dso/market-day.js';
import { playPeriod } from '../../agents/dso/play.js';
import { collectReplies, findMisfit } from '../../agents/dso/replies.js';
import type { SearchOptions } from '../../agents/dso/search-loop.js';
import type { DealtVppRole } from '../../agents/vpp/config.js';
import { solveDispatch } from '../../agents/vpp/dispatch.js';
import { withOwnKey } from '../../agents/vpp/privacy/own-key.js';
import type { DispatchRecord } from '../../agents/vpp/record.js';
import { createVppResponder, type VppServices } from '../../agents/vpp/responder.js';
import type { DispatchSolver } from '../../agents/vpp/site.js';
import { InputError, messageOf, RunError } from '../../protocol/errors.js';
import type { Scenario } from '../input/scenario/schema.js';
import type { Plan } from './plan.js';
import type { RunRecord } from './record.js';
import { splitIntoRoles } from './roles.js';

export interface InProcessOptions extends Pick<SearchOptions, 'search' | 'onProgress'> {
  /** Replaces the solver of the VPPs named here. */
  followers?: Record<string, DispatchSolver>;
  evaluate?: Plan['evaluate'];
  detail?: Detail;
}

function keepIn<T extends { id: string; outcomes: object }>(
  records: Map<string, T>,
): (day: number, record: T) => void {
  return (_day, record) =>
    void records.set(record.id, {
      ...record,
      outcomes: { ...records.get(record.id)?.outcomes, ...record.outcomes },
    });
}

/** A VPP with the data center that it hosts, if any, both in this process and with no memory of earlier requests. */
export function createLocalResponder(
  role: DealtVppRole,
  site: DataCenterRole | undefined,
  services: {
    follower?: DispatchSolver;
    keepDispatch: VppServices['keep'];
    keepSchedule: DataCenterServices['keep'];
    /** By default, no party has an earlier state. */
    statesOf?(id: string): StateLog;
  },
): ReturnType<typeof createVppResponder> {
  const { statesOf = () => ({ past: [], append: () => undefined }) } = services;
  return createVppResponder(withOwnKey(role), {
    follower: services.follower ?? solveDispatch,
    mayShade: services.follower !== undefined,
    askDataCenter: site
      ? createDataCenterResponder(site, {
          solve: solveSchedule,
          keep: services.keepSchedule,
          states: statesOf(site.id),
        })
      : () => Promise.reject(new Error('no data center is hosted')),
    keep: services.keepDispatch,
    openLedger: () => ({ past: [], append: () => undefined }),
    openTally: () => ({ past: [], append: () => undefined }),
    openStates: () => statesOf(role.id),
  });
}

/** Plays a day with the agents' own logic but no broker, processes or files. The record equals a swarm's. */
export async function playInProcess(scenario: Scenario, options: InProcessOptions = {}): Promise<RunRecord> {
  const roles = splitIntoRoles({
    days: [scenario],
    evaluate: options.evaluate,
    detail: options.detail ?? 'full',
    hasOwnSearch: options.search !== undefined,
  });
  if (roles.seats.length > 0)
    throw new InputError(`VPP ${roles.seats[0].id} is external, which needs a swarm`);
  const followers = new Map(Object.entries(options.followers ?? {}));
  const stranger = [...followers.keys()].find((id) => !roles.vpps.some((vpp) => vpp.id === id));
  if (stranger) throw new InputError(`there is a follower for ${stranger}, but no such VPP in the scenario`);

  const dispatches = new Map<string, DispatchRecord>();
  const schedules = new Map<string, ScheduleRecord>();
  const sites = new Map(roles.dataCenters.map((site) => [site.host, site]));
  const responders = roles.vpps.map((role) =>
    createLocalResponder(role, sites.get(role.id), {
      follower: followers.get(role.id),
      keepDispatch: keepIn(dispatches),
      keepSchedule: keepIn(schedules),
    }),
  );
  const [{ game, fingerprint }] = roles.dso.days;
  const ask: MarketDay['ask'] = async (request, personal, keepsEach) => {
    const { take, answer } = collectReplies(game, request, keepsEach);
    for (const [i, respond] of responders.entries()) {
      try {
        const reply = await respond(personal ? { ...request, ...personal[i] } : request);
        const misfit = findMisfit(game, request, reply);
        if (misfit) throw new Error(misfit);
        take(reply, i);
      } catch (error) {
        throw new RunError(`VPP ${game.vpps[i]} failed: ${messageOf(error)}`, { cause: error });
      }
    }
    return answer();
  };
  const exchanges: Exchange[] = [];
  const journal = { past: [], append: (exchange: Exchange) => void exchanges.push(exchange) };
  await playPeriod([{ game, fingerprint, day: 0, journal, ask }], options);
  return { game, exchanges, dispatches, schedules };
}

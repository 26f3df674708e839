import type { MarketRequest } from '../../../protocol/market.js';
import type { Chains } from '../../common/states.js';
import type { PlannedPlant } from '../carry/horizon.js';
import type { VppRole } from '../config.js';
import type { PlantState } from '../devices/list.js';
import { createFollower } from '../dispatch.js';
import { createQuantities, type PlantServices, type Quantities } from '../quantities.js';
import type { DispatchSolver } from '../site.js';
import type { Member, MembersOn, PoolRole } from './config.js';

/** So many VPPs keep their program between a day's requests, at some 15 kB each. The rest are read and built again. */
const MOST_KEPT = 100_000;

interface PooledVpp {
  id: string;
  quantitiesFor: Quantities;
}

function keepingProgram(): DispatchSolver {
  let latest: { plant: PlannedPlant; follow: ReturnType<typeof createFollower> } | undefined;
  return (problem) => {
    if (latest?.plant !== problem.plant)
      latest = { plant: problem.plant, follow: createFollower(problem.plant, problem.dt) };
    return latest.follow(problem);
  };
}

const hostsNone = (): Promise<never> => Promise.reject(new Error('a pool hosts no data center'));

/** Gives the VPPs of a pool in their order, ready for a request, without ever holding all of a large one. */
export function openPlants(
  pool: PoolRole,
  membersOn: MembersOn,
  chainsOf: (id: string) => Chains<PlantState>,
  keep: PlantServices['keep'],
  mostKept: number = MOST_KEPT,
): (request: MarketRequest) => Generator<PooledVpp> {
  const { stepMinutes } = pool;
  const isNoisy = pool.privacy?.noise !== undefined;
  let kept = { day: -1, vpps: [] as PooledVpp[] };

  /** It knows only `day`, and the next one where it plans ahead. */
  function vppOf(day: number, members: readonly Member[]): PooledVpp {
    const days: VppRole['days'] = [];
    members.forEach(({ plant, windSeed, limits }, ahead) => {
      const { fingerprint, folder, terms } = pool.days[day + ahead];
      days[day + ahead] = {
        fingerprint,
        folder,
        plant,
        windSeed,
        terms: limits ? { ...terms, feeder: limits } : terms,
      };
    });
    const { id } = members[0].plant;
    const services = { follower: keepingProgram(), askDataCenter: hostsNone, keep };
    return {
      id,
      quantitiesFor: createQuantities({ id, stepMinutes, days, isNoisy }, services, chainsOf(id)),
    };
  }

  return function* ({ day }) {
    if (kept.day !== day) kept = { day, vpps: [] };
    const { vpps } = kept;
    yield* vpps;
    const plansAhead = pool.days.at(day + 1)?.terms.carriesOver;
    const tomorrow = plansAhead ? membersOn(day + 1, vpps.length)[Symbol.iterator]() : undefined;
    try {
      for (const member of membersOn(day, vpps.length)) {
        const vpp = vppOf(day, tomorrow ? [member, tomorrow.next().value as Member] : [member]);
        if (vpps.length < mostKept) vpps.push(vpp);
        yield vpp;
      }
    } finally {
      tomorrow?.return?.();
    }
  };
}

// Which VPPs answer together, as a host's pool, and which reply one by one.
import { sum, times } from '../../agents/common/numbers.js';
import { randomStream } from '../../agents/common/random.js';
import { InputError } from '../../protocol/errors.js';
import { LIMITS } from '../../protocol/limits.js';
import type { TradeLimits } from '../../protocol/personal.js';
import { detailOf, MOST_IN_FULL, type Plan } from './plan.js';

const POOL_ID = /\bpool-\d+-of-(\d+)\b/i;

/** The number of pools that an id, or the name of its file, tells of. */
export function poolCountIn(name: string): number | undefined {
  const count = POOL_ID.exec(name)?.[1];
  return count === undefined ? undefined : Number(count);
}

/** Why the DSO must see each reply, if it must. */
function needForEachReply(plan: Plan): string | undefined {
  const [{ network, privacy }] = plan.days;
  if (detailOf(plan) === 'full') return '--detail full keeps each reply. Leave it out';
  return network?.control === 'limits' && privacy.mode === 'open'
    ? "a feeder's limits in open mode come from each reply. Use --privacy secure-sum, or set network.control to none"
    : undefined;
}

/** How many pools so many hosts make of the fleet: one each, or none. */
export function poolsFor(plan: Plan, hosts: number): number {
  const { length } = plan.days[0].vpps;
  const isLarge = length > MOST_IN_FULL || detailOf(plan) === 'totals';
  return isLarge && hosts < length && !needForEachReply(plan) ? hosts : 0;
}

/** VPPs by their place in the scenario, in its order. */
export interface Seating {
  ids: string[];
  singles: number[];
  pools: { id: string; places: number[] }[];
}

/** A VPP stays single if it has a party, a data center or a key of its own to deal with. */
export function seatVpps(plan: Plan): Seating {
  const { days, hasSecrets, pools: wanted = 0 } = plan;
  const [ids, singles, pooled] = [[] as string[], [] as number[], [] as number[]];
  for (const vpp of days[0].vpps) {
    const isSingle = vpp.external || vpp.dataCenter || (vpp.publicKey && hasSecrets);
    (isSingle || wanted === 0 ? singles : pooled).push(ids.push(vpp.id) - 1);
  }
  if (singles.length > LIMITS.singleVpps) {
    const cause =
      needForEachReply(plan) ??
      (wanted > 0
        ? 'each has a data center or a key of its own'
        : 'no host adds them up. Use run, or deploy with --hosts');
    throw new InputError(
      `${singles.length} VPPs would reply one by one, but at most ${LIMITS.singleVpps} can: ${cause}`,
    );
  }
  const count = Math.min(wanted, pooled.length);
  const taken = count > 0 ? ids.find((id) => POOL_ID.test(id)) : undefined;
  if (taken) throw new InputError(`the id ${taken} is that of a host's pool of VPPs. Rename that VPP`);
  const pools = times(count, (k) => ({ id: `pool-${k + 1}-of-${count}`, places: [] as number[] }));
  // Each turn starts elsewhere, so that no pattern in the scenario's order loads one pool more than another.
  const random = randomStream('pools');
  let first = 0;
  pooled.forEach((place, k) => {
    if (k % count === 0) first = Math.floor(random() * count);
    pools[(first + k) % count].places.push(place);
  });
  return { ids, singles, pools };
}

/** The limits of several VPPs together. */
export function addUpLimits(all: readonly TradeLimits[]): TradeLimits {
  if (all.length === 1) return all[0];
  const total = (side: keyof TradeLimits): number[] =>
    all[0][side].map((_, t) => sum(all.map((own) => own[side][t])));
  return { minTrade: total('minTrade'), maxTrade: total('maxTrade') };
}

import type { Detail } from '../../agents/dso/game.js';
import type { Envelope } from '../../agents/dso/network/envelope.js';
import { LIMITS } from '../../protocol/limits.js';
import type { NoisePlan } from '../../protocol/privacy.js';
import { FURTHER_RATES, type FurtherRate, type Tariff } from '../../protocol/tariff.js';
import { combinationFaults } from '../input/scenario/consistency.js';
import { heedsIncentive, type OwnVpp, ownVpps, type Scenario } from '../input/scenario/schema.js';
import { windowsOutside } from '../input/scenario/sheet-faults.js';

/** What a swarm is asked to play. */
export interface Plan {
  days: Scenario[];
  /** Whether each day gets its own folder, named by its date. */
  isBacktest?: boolean;
  /** If present, nothing is searched. This tariff is played, or else the days' own sheet, which then has no range. */
  evaluate?: Tariff | 'sheet';
  /** The last day that the search of a sheet sees. */
  searchTo?: string;
  /** For parties that do not trust each other: noise and fingerprints come from chance, not from the scenario. */
  hasSecrets?: boolean;
  /** Whether a user's search replaces the method, and may play every round. */
  hasOwnSearch?: boolean;
  detail?: Detail;
  /** How many pools add up the VPPs' replies. Without it, each VPP replies itself. */
  pools?: number;
  /** The noise that a resumed run began with. */
  noise?: NoisePlan;
  /** By day, the limits that the VPPs of a resumed run agreed to. */
  envelopes?: (Envelope | undefined)[];
}

/** The journal and the results of a larger fleet are a summary, unless more is asked for. */
export const MOST_IN_FULL = 1000;

export function detailOf({ days: [{ vpps }], detail }: Plan): Detail {
  return (
    detail ?? (vpps.length > LIMITS.singleVpps ? 'totals' : vpps.length > MOST_IN_FULL ? 'summary' : 'full')
  );
}

/** One day alone has no midnight to cross. */
export function carriesOver({ days }: Pick<Plan, 'days'>): boolean {
  return days.length > 1 && days[0].carryOver === true;
}

/** Whether each reply is the cheapest for its day at the posted prices alone, on which the proof of an `excessBound` rests. */
export function provesExcess(plan: Plan): boolean {
  const weighsMore = ({ dataCenter, carbonPrice, markup }: OwnVpp): boolean =>
    Boolean(markup || carbonPrice || (dataCenter && heedsIncentive(dataCenter)));
  return !carriesOver(plan) && !ownVpps(plan.days[0]).some(weighsMore);
}

/** The charges beyond energy prices that the plan's tariffs post. */
export function furtherRatesOf({ days: [{ dso }], evaluate }: Plan): FurtherRate[] {
  const posting = [dso.baseline, typeof evaluate === 'object' ? evaluate : dso.sheet];
  return FURTHER_RATES.filter((rate) => posting.some((rates) => rates?.[rate] !== undefined));
}

function* searchFaults({ days, searchTo, isBacktest, hasOwnSearch }: Plan): Generator<string, void, void> {
  const [{ dso, date: first = '' }] = days;
  const { date: last = '' } = days[days.length - 1];
  if (dso.baseline && !dso.sheet)
    yield "dso.baseline needs dso.sheet, or the command evaluate. A daily search starts from the grid's prices";
  if (!dso.sheet && searchTo)
    yield '--search-to needs dso.sheet. Without it, each day is searched on its own';
  if (!dso.sheet) return;
  if (searchTo && !(isBacktest && searchTo >= first && searchTo < last))
    return yield `--search-to is ${searchTo}, but must be a day from --from on, and before --to`;
  if (hasOwnSearch) yield 'a search of your own proposes prices in the band, and cannot search dso.sheet';
  if (dso.rounds < 2) yield "dso.sheet needs at least 2 rounds, because round 1 plays the baseline's sheet";
  for (const { place, isSearched } of windowsOutside(days, searchTo))
    if (isSearched)
      yield `${place} holds no step of the days that the search sees, so its range cannot be searched. Give it a number, or search other days`;
}

/** What keeps a plan from being played, though each of its days is fine. */
export function* planFaults(plan: Plan): Generator<string> {
  const [{ privacy, vpps }] = plan.days;
  yield* combinationFaults(plan.days[0]);
  if (!plan.evaluate) yield* searchFaults(plan);
  if (carriesOver(plan) && plan.days[0].dso.walkAway !== undefined && privacy.mode === 'noisy')
    yield 'dso.walkAway with carryOver asks one more question a day, for which privacy.mode noisy has no budget. Use secure-sum';
  if (carriesOver(plan) && plan.days[0].network?.control === 'limits')
    yield "carryOver cannot go with a feeder's limits: VPPs would plan tomorrow without them, and put off more than the feeder can then carry. Set network.control to none, which only checks the flows, or turn carryOver off";
  if (vpps.length > LIMITS.singleVpps && detailOf(plan) !== 'totals')
    yield `--detail ${detailOf(plan)} lists each VPP in result.json, which holds at most ${LIMITS.singleVpps}. Leave it out: costs.csv has each VPP's figures`;
  const external = carriesOver(plan) && vpps.find((vpp) => vpp.external);
  if (external)
    yield `carryOver cannot include the external VPP ${external.id}, whose program may keep no states. Turn it off, or describe that VPP in the scenario`;
  for (const rate of furtherRatesOf(plan)) {
    if (privacy.mode === 'noisy')
      yield `privacy.mode noisy has no noise for the readings of a ${rate}. Use secure-sum`;
    const guest = vpps.find((vpp) => vpp.external && !vpp.charges?.includes(rate));
    if (guest)
      yield `the external VPP ${guest.id} may ignore a ${rate}, so none is sent. If its program heeds it as docs/protocol.md says, give it "charges: [${rate}]"`;
  }
}

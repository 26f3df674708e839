import { Refusal } from '../../protocol/envelope.js';
import { type MarketRequest, MAX_QUANTITIES, quantityCount, surchargeOf } from '../../protocol/market.js';
import { readingCount, type Tariff } from '../../protocol/tariff.js';
import { isSameButForRounding } from '../common/numbers.js';
import type { Terms } from './terms/terms.js';

/** What a VPP or a pool must know of itself to judge a request. */
export interface Party {
  days: readonly { steps: number; terms?: Terms }[];
  isNoisy: boolean;
}

function findTariffFault({ days, isNoisy }: Party, day: number, tariff: Tariff): string | undefined {
  if (day >= days.length) return `there is no day ${day}`;
  const { steps } = days[day];
  const { buyPrice, sellPrice } = tariff;
  if (buyPrice.length !== steps || sellPrice.length !== steps)
    return `the tariff does not have ${steps} steps`;
  if (sellPrice.some((price, t) => price > buyPrice[t] && !isSameButForRounding(price, buyPrice[t])))
    return 'the tariff has a sellPrice above its buyPrice';
  return isNoisy && readingCount(tariff) > steps
    ? 'the noise covers no charge but that for energy'
    : undefined;
}

function findRequestFault(role: Party, request: MarketRequest): string | undefined {
  const { day, tariff, limits, carry } = request;
  const fault =
    findTariffFault(role, day, tariff) ?? (carry?.tomorrow && findTariffFault(role, day + 1, carry.tomorrow));
  if (fault) return fault;
  if (carry && (limits ?? request.isLimited)) return 'a plan of two days has no limits for the second';
  const steps = tariff.buyPrice.length;
  const lists = [limits?.minTrade, limits?.maxTrade, surchargeOf(request)?.linear];
  if (lists.some((list) => list && list.length !== steps))
    return `the limits or the surcharge do not have ${steps} steps`;
  if (limits?.minTrade.some((least, t) => least > limits.maxTrade[t]))
    return 'a minTrade is above its maxTrade';
  if (!role.days[day].terms && (limits ?? request.isLimited ?? surchargeOf(request)))
    return 'this VPP has no terms for a feeder';
  if (quantityCount(request) > MAX_QUANTITIES) return 'too many samples were asked for at once';
  return undefined;
}

/** Refuses a well-formed request that does not fit the party's own data. */
export function refuseMisfit(party: Party, request: MarketRequest): void {
  const fault = findRequestFault(party, request);
  if (fault) throw new Refusal('bad-request', fault);
}

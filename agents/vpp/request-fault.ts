import { type MarketRequest, MAX_QUANTITIES, quantityCount, surchargeOf } from '../../protocol/market.js';
import { readingCount, type Tariff } from '../../protocol/tariff.js';
import { isSameButForRounding } from '../common/numbers.js';
import type { VppRole } from './config.js';

function findTariffFault({ days, privacy }: VppRole, day: number, tariff: Tariff): string | undefined {
  if (day >= days.length) return `there is no day ${day}`;
  const steps = days[day].plant.load.length;
  const { buyPrice, sellPrice } = tariff;
  if (buyPrice.length !== steps || sellPrice.length !== steps)
    return `the tariff does not have ${steps} steps`;
  if (sellPrice.some((price, t) => price > buyPrice[t] && !isSameButForRounding(price, buyPrice[t])))
    return 'the tariff has a sellPrice above its buyPrice';
  return privacy?.noise && readingCount(tariff) > steps
    ? 'the noise covers no charge but that for energy'
    : undefined;
}

/** Why a well-formed request does not fit a VPP's own data, if it does not. */
export function findRequestFault(role: VppRole, request: MarketRequest): string | undefined {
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

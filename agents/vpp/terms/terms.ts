import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import {
  type MarketRequest,
  type SettlementRequest,
  settlementTermsSchema,
  surchargeOf,
} from '../../../protocol/market.js';
import { tradeLimitsSchema } from '../../../protocol/personal.js';
import { FURTHER_RATES, type Tariff, tariffOf, tariffSchema } from '../../../protocol/tariff.js';
import { costSchema, pricesSchema } from '../../../protocol/values.js';
import { clamp, isSameButForRounding } from '../../common/numbers.js';
import { deriveSeed } from '../../common/random.js';

export const countNameSchema = z.enum([
  'tariffRequests',
  'tariffs',
  'settledTariffs',
  'steeredTariffs',
  'questions',
]);
export type CountName = z.infer<typeof countNameSchema>;

/** What a VPP has agreed to answer on one day. */
export const termsSchema = z.strictObject({
  band: pricesSchema.describe('Every price lies between these'),
  windIncentive: costSchema,
  sheet: z
    .strictObject({
      baseline: tariffSchema,
      least: tariffSchema,
      most: tariffSchema,
      windows: z
        .array(z.int())
        .describe('Steps with the same number lie equally far above their least price'),
    })
    .optional()
    .describe('In place of the band: a tariff is the baseline, or each of its rates lies between these'),
  carriesOver: z
    .literal(true)
    .optional()
    .describe('Whether a request may continue from a state of the day before'),
  settlement: settlementTermsSchema.optional(),
  steeringSamples: z.int().min(0).describe('How many samples may follow those of the settlement'),
  feeder: z
    .union([z.literal('open'), tradeLimitsSchema])
    .optional()
    .describe('open: the DSO may send limits and surcharges. Else the only limits that it may invoke'),
  most: z.partialRecord(countNameSchema, z.int().min(0)).describe('A count that is left out allows nothing'),
});
export type Terms = z.infer<typeof termsSchema>;

/** One question under one count. Asking it again is free. */
interface Counted {
  count: CountName;
  question: string;
}

const isWithin = (value: number, least: number, most: number): boolean =>
  isSameButForRounding(value, clamp(value, least, most));

/** Prices that differ within a window would let the DSO probe single steps. */
function findSheetBreach(
  { baseline, least, most, windows }: NonNullable<Terms['sheet']>,
  tariff: Tariff,
): string | undefined {
  const { windIncentive } = tariff;
  if (
    [0, most.windIncentive].includes(windIncentive) &&
    isDeepStrictEqual(tariffOf(tariff), tariffOf({ ...baseline, windIncentive }))
  )
    return undefined;
  for (const rate of ['windIncentive', ...FURTHER_RATES] as const) {
    const [value, lowest, highest] = [tariff[rate], least[rate], most[rate]];
    if (value === undefined && highest === undefined) continue;
    if (highest === undefined) return `no ${rate} was agreed`;
    if (value === undefined || !isWithin(value, lowest ?? 0, highest))
      return `${rate} is ${value ?? 'missing'}, but from ${lowest} to ${highest} was agreed`;
  }
  for (const side of ['buyPrice', 'sellPrice'] as const) {
    for (const [t, price] of tariff[side].entries()) {
      if (!isWithin(price, least[side][t], most[side][t]))
        return `${side}[${t}] is ${price}, outside the agreed sheet's ${least[side][t]} to ${most[side][t]}`;
      const first = windows.indexOf(windows[t]);
      if (!isSameButForRounding(price, least[side][t] + (tariff[side][first] - least[side][first])))
        return `${side}[${t}] and ${side}[${first}] are in one window of the agreed sheet, but on different levels`;
    }
  }
  return undefined;
}

function findTariffBreach({ band, windIncentive, sheet }: Terms, tariff: Tariff): string | undefined {
  if (sheet) return findSheetBreach(sheet, tariff);
  const further = FURTHER_RATES.find((rate) => tariff[rate] !== undefined);
  if (further) return `no ${further} was agreed`;
  for (const side of ['buyPrice', 'sellPrice'] as const) {
    const t = tariff[side].findIndex((price, t) => !isWithin(price, band.sellPrice[t], band.buyPrice[t]));
    if (t >= 0)
      return `${side}[${t}] is ${tariff[side][t]}, outside the agreed band from ${band.sellPrice[t]} to ${band.buyPrice[t]}`;
  }
  if (isSameButForRounding(tariff.windIncentive, windIncentive)) return undefined;
  const isBaseline =
    tariff.windIncentive === 0 &&
    band.buyPrice.every(
      (price, t) =>
        isSameButForRounding(tariff.buyPrice[t], price) &&
        isSameButForRounding(tariff.sellPrice[t], band.sellPrice[t]),
    );
  return isBaseline ? undefined : `windIncentive is ${tariff.windIncentive}, but ${windIncentive} was agreed`;
}

function findSettlementBreach(
  { settlement, steeringSamples }: Terms,
  { terms, firstSample, sampleCount }: SettlementRequest,
): string | undefined {
  if (!settlement) return 'no settlement was agreed';
  if (!isDeepStrictEqual(terms, settlement))
    return `the settlement terms are ${JSON.stringify(terms)}, but ${JSON.stringify(settlement)} were agreed`;
  const [last, agreedLast] = [firstSample + sampleCount - 1, settlement.samples + steeringSamples - 1];
  return last > agreedLast
    ? `sample ${last} was asked for, but the agreed samples end at ${agreedLast}`
    : undefined;
}

/** Limits of its own choice would let the DSO silence all other VPPs, and read one out of a total. */
function findFeederBreach({ feeder }: Terms, request: MarketRequest): string | undefined {
  if (request.isLimited && typeof feeder !== 'object') return 'no limits were agreed';
  return feeder !== 'open' && (request.limits ?? surchargeOf(request))
    ? "limits and surcharges of the DSO's choice were not agreed"
    : undefined;
}

/** A daily search may not choose tomorrow's prices, which would let it probe with more than it agreed to. */
function findCarryBreach(terms: Terms, { carry }: MarketRequest, next?: Terms): string | undefined {
  if (carry && !terms.carriesOver) return 'no carryOver was agreed';
  if (!carry?.tomorrow || !next) return undefined;
  if (next.sheet) return findSheetBreach(next.sheet, carry.tomorrow);
  return isDeepStrictEqual(carry.tomorrow, { ...next.band, windIncentive: 0 })
    ? undefined
    : "tomorrow's tariff is not its baseline";
}

/** Why a request is outside the terms, whatever was asked before, if it is. */
export function findBreach(terms: Terms, request: MarketRequest, next?: Terms): string | undefined {
  return (
    findFeederBreach(terms, request) ??
    findTariffBreach(terms, request.tariff) ??
    findCarryBreach(terms, request, next) ??
    (request.type === 'settlement' ? findSettlementBreach(terms, request) : undefined)
  );
}

/** Imbalances show what a tariff curtails, so a settlement's tariff counts like any other. Its batches count once. */
export function chargesOf(request: MarketRequest): Counted[] {
  if (surchargeOf(request)) return [{ count: 'questions', question: deriveSeed(request) }];
  // Under other limits, or from another state, a tariff is another question.
  const { carry } = request;
  const limits = request.limits ?? request.isLimited;
  const question = deriveSeed(
    ...Object.values(tariffOf(request.tariff)),
    ...(limits ? [limits] : []),
    ...(carry ? [carry.chain, carry.tomorrow] : []),
  );
  const charges: Counted[] = [{ count: 'tariffs', question }];
  if (request.type === 'tariff')
    return [...charges, { count: 'tariffRequests', question: deriveSeed(request) }];
  const { firstSample, sampleCount, terms } = request;
  if (firstSample < terms.samples) charges.push({ count: 'settledTariffs', question });
  if (firstSample + sampleCount > terms.samples) charges.push({ count: 'steeredTariffs', question });
  return charges;
}

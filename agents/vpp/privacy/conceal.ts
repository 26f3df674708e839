import { Refusal } from '../../../protocol/envelope.js';
import type { MarketRequest } from '../../../protocol/market.js';
import { encodeWords, wordsOf } from '../../../protocol/masked.js';
import { splitImbalance } from '../../../protocol/settlement.js';
import { toWatts } from '../../../protocol/values.js';
import { oncePer } from '../../common/once.js';
import { deriveSeed } from '../../common/random.js';
import type { VppPrivacy } from './config.js';
import type { Ledger } from './ledger.js';
import { createMasker } from './masks.js';
import { clipReleases, drawNoise, drawRoundedNoise } from './noise.js';

/** Turns a VPP's quantities into words that mean something only in the sum over the whole fleet. */
export interface Concealer {
  /** Refuses a request beyond the budget. It is called before any solve, whose time would tell something too. */
  admit(request: MarketRequest): void;
  conceal(request: MarketRequest, watts: readonly number[]): string;
  /** The same for parts that have their noise already, as the sum of a pool has. */
  cover(request: MarketRequest, parts: readonly number[]): string;
}

/** A VPP hashes the whole request itself: a DSO that reuses an id gets another mask. */
const digestOf = oncePer((request: MarketRequest) => deriveSeed(request));

/** One VPP's positive and then its negative parts, clipped and with its share of any noise. */
export function partsOf(
  request: MarketRequest,
  watts: readonly number[],
  noise: VppPrivacy['noise'],
): number[] {
  const clipped = noise
    ? clipReleases(watts, request.tariff.buyPrice.length, noise[request.type].clip)
    : watts;
  const { shortage: positive, surplus: negative } = splitImbalance(clipped);
  const parts = positive.concat(negative);
  const ownSigma = noise && toWatts(noise[request.type].sigma) / Math.sqrt(noise.fleetSize);
  if (!noise || !ownSigma) return parts;
  const draw = noise.isDiscrete ? drawNoise : drawRoundedNoise;
  const draws = draw(noise.secret, digestOf(request), parts.length, ownSigma);
  return parts.map((part, k) => part + draws[k]);
}

export function createConcealer(id: string, privacy: VppPrivacy, ledger: Ledger): Concealer {
  const { noise } = privacy;
  const mask = createMasker(id, privacy);
  const answered = new Map(ledger.past.map((entry) => [entry.request, entry.values]));
  const spent = { tariff: 0, settlement: 0 };
  for (const { type, releases } of ledger.past) spent[type] += releases;
  const releasesOf = (request: MarketRequest): number =>
    request.type === 'settlement' ? request.sampleCount : 1;

  function admit(request: MarketRequest): void {
    const isOverBudget = noise && spent[request.type] + releasesOf(request) > noise[request.type].releases;
    if (isOverBudget && !answered.has(digestOf(request)))
      throw new Refusal('privacy-refused', 'the privacy budget is spent');
  }

  function record(request: MarketRequest, digest: string, values: string): void {
    if (answered.get(digest) === values) return;
    if (answered.has(digest)) {
      throw new Refusal(
        'privacy-refused',
        'this request was answered differently before, and one mask must not cover two values',
      );
    }
    admit(request);
    ledger.append({ version: 1, request: digest, values, type: request.type, releases: releasesOf(request) });
    answered.set(digest, values);
    spent[request.type] += releasesOf(request);
  }

  function cover(request: MarketRequest, parts: readonly number[]): string {
    const digest = digestOf(request);
    record(request, digest, deriveSeed(parts));
    const words = wordsOf(parts);
    mask(words, digest);
    return encodeWords(words);
  }

  return { admit, cover, conceal: (request, watts) => cover(request, partsOf(request, watts, noise)) };
}

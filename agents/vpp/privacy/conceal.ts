import { Refusal } from '../../../protocol/envelope.js';
import { type MarketRequest } from '../../../protocol/market.js';
import { encodeWords, maskedWordCount } from '../../../protocol/masked.js';
import { toWatts } from '../../../protocol/values.js';
import { deriveSeed } from '../../common/random.js';
import type { VppPrivacy } from './config.js';
import type { Ledger } from './ledger.js';
import { createMasker } from './masks.js';
import { clipReleases, drawNoise } from './noise.js';

/** Turns a VPP's quantities into words that mean something only in the sum over the whole fleet. */
export function createConcealer(
  id: string,
  privacy: VppPrivacy,
  ledger: Ledger,
): (request: MarketRequest, watts: readonly number[]) => string {
  const { noise } = privacy;
  const mask = createMasker(id, privacy);
  const answered = new Map(ledger.past.map((entry) => [entry.request, entry.values]));
  const spent = { tariff: 0, settlement: 0 };
  for (const { type, releases } of ledger.past) spent[type] += releases;

  function record(type: MarketRequest['type'], request: string, values: string, releases: number): void {
    if (answered.get(request) === values) return;
    if (answered.has(request)) {
      throw new Refusal(
        'privacy-refused',
        'this request was answered differently before, and one mask must not cover two values',
      );
    }
    if (noise && spent[type] + releases > noise[type].releases)
      throw new Refusal('privacy-refused', 'the privacy budget is spent');
    ledger.append({ version: 1, request, values, type, releases });
    answered.set(request, values);
    spent[type] += releases;
  }

  return (request, watts) => {
    // The VPP hashes the whole request itself: a DSO that reuses an id gets another mask.
    const digest = deriveSeed(request);
    const steps = request.tariff.buyPrice.length;
    const clipped = noise ? clipReleases(watts, steps, noise[request.type].clip) : watts;
    const parts = [
      ...clipped.map((value) => Math.max(value, 0)),
      ...clipped.map((value) => Math.max(-value, 0)),
    ];
    const ownSigma = noise && toWatts(noise[request.type].sigma) / Math.sqrt(noise.fleetSize);
    const draws = noise && ownSigma ? drawNoise(noise.secret, digest, parts.length, ownSigma) : undefined;
    const values = draws ? parts.map((part, k) => part + draws[k]) : parts;
    record(request.type, digest, deriveSeed(values), watts.length / steps);
    const words = new BigInt64Array(maskedWordCount(watts.length));
    values.forEach((value, k) => (words[k] = BigInt(value)));
    mask(words, digest);
    return encodeWords(words);
  };
}

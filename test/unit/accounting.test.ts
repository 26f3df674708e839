import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { test } from 'node:test';
import { mean, sum, times } from '../../agents/common/numbers.js';
import { randomStream } from '../../agents/common/random.js';
import { uniformFrom } from '../../agents/vpp/privacy/discrete-gaussian.js';
import { clipReleases, drawNoise, drawRoundedNoise } from '../../agents/vpp/privacy/noise.js';
import { parseScenario } from '../../orchestrator/input/scenario/load.js';
import { deltaOf, planNoise, rhoOf } from '../../orchestrator/swarm/accounting.js';
import { toWatts } from '../../protocol/values.js';
import { assertClose, assertWithin } from '../support/close.js';
import { smallScenario } from '../support/scenarios.js';

/** The discrete Gaussian's chances from −reach to reach. */
function chancesOf(sigma, reach) {
  const weights = times(2 * reach + 1, (k) => Math.exp(-((k - reach) ** 2) / (2 * sigma ** 2)));
  return weights.map((weight) => weight / sum(weights));
}

test('δ is never below that of a sum of discrete Gaussians, computed from the definition, and is not far above', () => {
  const own = chancesOf(6, 150);
  const summed = times(601, (k) => sum(own.map((chance, j) => chance * (own[k - j] ?? 0))));
  for (const [epsilon, shift] of [
    [0.5, 1],
    [1, 2],
    [3, 6],
    [8, 12],
  ]) {
    const exact = sum(
      summed.map((chance, k) => Math.max(0, chance - Math.exp(epsilon) * (summed[k - shift] ?? 0))),
    );
    assertWithin(
      deltaOf(epsilon, shift ** 2 / (2 * 72)) / exact,
      1,
      15,
      0,
      `δ at ε = ${epsilon}, over the exact one,`,
    );
  }
});

test('ρ is at least that of the plain conversion of Bun and Steinke (2016), proposition 1.3', () => {
  for (const [epsilon, delta] of [
    [1e-3, 1e-12],
    [1, 1e-5],
    [8, 1e-6],
    [1e6, 0.5],
  ]) {
    const plain = (Math.sqrt(epsilon - Math.log(delta)) - Math.sqrt(-Math.log(delta))) ** 2;
    assertWithin(rhoOf(epsilon, delta) / plain, 1, 2, 0, 'the ratio');
  }
});

test('everything that the DSO receives over all days adds up to the stated ε and δ', async () => {
  const privacy = { mode: 'noisy', epsilon: 2, delta: 1e-7, clip: 4 };
  for (const [method, hasOwnSearch, perDay] of [
    ['curves', false, 5],
    ['curves', true, 10],
    ['probe', false, 10],
  ]) {
    const day = await parseScenario({ ...smallScenario({ rounds: 9, method }), privacy });
    const { tariff, settlement } = planNoise({ days: [day, day, day], hasOwnSearch });
    assert.deepEqual([tariff.releases, settlement.clip], [3 * perDay, 0]);
    const delta = deltaOf(2, (tariff.releases * 2 * 6 * tariff.clip ** 2) / (2 * tariff.sigma ** 2));
    assert.ok(delta <= 1e-7 && delta > 0.999e-7, String(delta));
  }
});

test('the sampler has the chances of the discrete Gaussian, which a rounded normal one has not', () => {
  const count = 40_000;
  const chiSquare = (draws, sigma) =>
    sum(
      chancesOf(sigma, 20).map((chance, k) => {
        const seen = draws.filter((draw) => draw === k - 20).length;
        return count * chance < 5 ? 0 : (seen - count * chance) ** 2 / (count * chance);
      }),
    );
  // Above these, a true sampler lands less than once in a thousand.
  for (const [sigma, limit] of [
    [1, 27],
    [3, 50],
  ])
    assert.ok(chiSquare(drawNoise('secret', 'request', count, sigma), sigma) < limit);
  assert.ok(chiSquare(drawRoundedNoise('secret', 'request', count, 1), 1) > 27);
});

test('a uniform draw covers ranges beyond one word', () => {
  const below = uniformFrom(() => randomBytes(64));
  const limit = 3n << 70n;
  const shares = times(4000, () => Number(below(limit)) / Number(limit));
  assertClose(mean(shares), 0.5, 0.03);
  assert.ok(shares.every((share) => share < 1));
});

test('no clipped release is longer than the clip, in exact arithmetic', () => {
  const random = randomStream('clip');
  for (let trial = 0; trial < 300; trial++) {
    const clip = Math.ceil(10 ** (13 * random())) / 1e6;
    const watts = times(5, () => Math.round(4e6 * clip * (random() - 0.5)));
    const length = clipReleases(watts, 5, clip).reduce((total, value) => total + BigInt(value) ** 2n, 0n);
    assert.ok(length <= 5n * BigInt(toWatts(clip)) ** 2n);
  }
});

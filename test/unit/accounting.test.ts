import assert from 'node:assert/strict';
import { test } from 'node:test';
import { parseScenario } from '../../orchestrator/input/scenario/load.js';
import { deltaOf, muOf, planNoise } from '../../orchestrator/swarm/accounting.js';
import { assertClose } from '../support/close.js';
import { smallScenario } from '../support/scenarios.js';

test('the noise matches published values', () => {
  // Balle and Wang's calibration, as the documentation of diPLSlib prints it.
  assertClose(1 / muOf(1, 1e-5), 3.730631634944469, 1e-8);
  // Google's dp_accounting: one query of sensitivity 1, and 25 queries of sensitivity 6.
  assertClose(1 / muOf(1, 0.78760074), 1 / 3, 1e-7);
  assertClose((6 * Math.sqrt(25)) / muOf(1, 0.78760074), 10, 1e-6);
});

test('δ agrees with its definition, integrated numerically', () => {
  const density = (x) => Math.exp((-x * x) / 2) / Math.sqrt(2 * Math.PI);
  for (const [epsilon, mu] of [
    [0.1, 0.05],
    [1, 0.2],
    [1, 1],
    [8, 1.5],
    [60, 7],
  ]) {
    let integral = 0;
    for (let x = -20; x < 30; x += 1e-4)
      integral += Math.max(0, density(x - mu) - Math.exp(epsilon) * density(x)) * 1e-4;
    assertClose(deltaOf(epsilon, mu) / integral, 1, 1e-5);
  }
});

test('the noise is never more than the classical bound of Dwork and Roth (2014), theorem A.1', () => {
  for (const epsilon of [0.01, 0.1, 0.9])
    assert.ok(1 / muOf(epsilon, 1e-5) < Math.sqrt(2 * Math.log(1.25 / 1e-5)) / epsilon);
});

test('everything that the DSO receives over all days adds up to the stated ε and δ', async () => {
  const privacy = { mode: 'noisy', epsilon: 2, delta: 1e-7, clip: 4 };
  const day = await parseScenario({ ...smallScenario({ rounds: 9 }), privacy });
  const { tariff, settlement } = planNoise([day, day, day], false);
  assert.deepEqual([tariff.releases, settlement.releases], [3 * (1 + 9), 3 * 2 * 20]);
  const muSquared = ({ clip, sigma, releases }) => (releases * 2 * 6 * clip ** 2) / sigma ** 2;
  const delta = deltaOf(2, Math.sqrt(muSquared(tariff) + muSquared(settlement)));
  assert.ok(delta <= 1e-7 && delta > 0.999e-7, String(delta));
});

import { test } from 'node:test';
import { hardDay } from '../support/hard-day.js';
import { assertAsPlain, convexPeakCase, integerPeakCase, withPeakCharge } from '../support/peak-check.js';

test('random replies under a peak charge cost what the plain program does', () => {
  for (let seed = 100; seed < 250; seed++) assertAsPlain(convexPeakCase(seed), seed);
});

test('random replies with integers are within their gap under a peak charge', () => {
  for (let seed = 7; seed < 42; seed++) assertAsPlain(integerPeakCase(seed, 8), seed, 1e-4);
});

test('lossy storage at negative prices is within its gap under a peak charge', () => {
  for (let seed = 0; seed < 16; seed++) {
    const { plant, tariff, dt } = hardDay(seed, { steps: 24 });
    const [size, money] = [plant.load[0], Math.max(...tariff.buyPrice)];
    assertAsPlain(
      { problem: withPeakCharge({ plant, tariff, dt }, (seed % 2 ? 0.3 : 1) * money), size, money },
      seed,
      1e-4,
    );
  }
});

import assert from 'node:assert/strict';

export function assertClose(actual, expected, tolerance, what = 'value') {
  assert.ok(Math.abs(actual - expected) <= tolerance, `${what} is ${actual}, not ${expected} ± ${tolerance}`);
}

export function assertWithin(value, lower, upper, tolerance, what) {
  assert.ok(
    value >= lower - tolerance && value <= upper + tolerance,
    `${what} is ${value}, outside [${lower}, ${upper}]`,
  );
}

export const assertAllClose = (values, expected) =>
  expected.forEach((value, t) => assertClose(values[t], value, 1e-6, `step ${t}`));

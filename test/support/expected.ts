import assert from 'node:assert/strict';

/** Compares an evaluated outcome with one of the responses in an expected.json. */
export function assertResponse(outcome, { vppCosts, dsoRevenue }, scenario) {
  assert.equal(outcome.vpps.length, vppCosts.length);
  vppCosts.forEach((cost, i) => {
    const tolerance = scenario.vpps[i].dataCenter ? 1e-4 : 1e-6;
    assert.ok(
      Math.abs(outcome.vpps[i].cost - cost) <= tolerance * Math.abs(cost),
      `${outcome.vpps[i].cost} is not ${cost}`,
    );
    assert.ok(outcome.vpps[i].gap <= tolerance);
  });
  if (dsoRevenue === undefined) return;
  assert.ok(
    Math.abs(outcome.dsoRevenue - dsoRevenue) <= 1e-3 * Math.abs(dsoRevenue),
    `${outcome.dsoRevenue} is not ${dsoRevenue}`,
  );
}

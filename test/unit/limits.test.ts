import assert from 'node:assert/strict';
import { test } from 'node:test';
import { readDocument } from '../../orchestrator/input/files/document.js';
import { parseScenario } from '../../orchestrator/input/scenario/load.js';
import { solveVpp } from '../../orchestrator/workflows/library.js';
import { LIMITS } from '../../protocol/limits.js';
import { writeTemporary } from '../support/cli.js';

test('a fleet above the limit is refused by its lines, before the YAML is parsed', () => {
  const fleet = (count, indent) =>
    `version: 1\nvpps: # all\n${`${indent}- id: a\n${indent}  wind:\n${indent}  - 1\n`.repeat(count)}name: "unclosed`;
  for (const indent of ['', '  ']) {
    const message = new RegExp(
      `vpps has ${LIMITS.singleVpps + 1} entries, but must have at most ${LIMITS.singleVpps}`,
    );
    assert.throws(() => readDocument(writeTemporary(fleet(LIMITS.singleVpps + 1, indent))), { message });
  }
  assert.throws(() => readDocument(writeTemporary(fleet(3, ''))), /not valid YAML/);
});

test('a document that is nested too deeply is refused with the limit', () => {
  const nested = (levels) => '['.repeat(levels) + ']'.repeat(levels);
  for (const text of [
    nested(20_000),
    nested(150),
    `a: ${nested(20_000)}`,
    `${'- '.repeat(20_000)}1`,
    'a: &a [*a]',
  ])
    assert.throws(() => readDocument(writeTemporary(text)), {
      name: 'InputError',
      message: /limit of 100 levels/,
    });
  assert.ok(Array.isArray(readDocument(writeTemporary(nested(100)))));
});

test('a device of size zero plays as no device', async () => {
  const day = (devices) =>
    parseScenario({
      version: 1,
      grid: { buyPrice: [100, 30], sellPrice: [60, -5] },
      vpps: [{ id: 'farm', load: 1, wind: 2, ...devices }],
    });
  const answer = async (devices) => {
    const scenario = await day(devices);
    return solveVpp(scenario, 'farm', { ...scenario.grid, windIncentive: 0 });
  };
  const { trade, cost } = await answer({});
  for (const devices of [
    { storage: { maxPower: 1, capacity: 0 } },
    { storage: { maxPower: 1, capacity: 0, chargeEfficiency: 0.9 } },
    { storage: { maxPower: 0, capacity: 1 } },
    { turbine: { maxPower: 0, startCost: 1 } },
    { evFleet: { maxPower: 1, capacity: 0, driving: 0 } },
    { heatPump: { maxPower: 0, cop: 3, heatDemand: 0 } },
    { interruptible: { share: 0, price: 0 } },
    { dataCenter: { id: 'racks', powerAtFullCpu: 0, tasks: [] } },
  ]) {
    const dispatch = await answer(devices);
    assert.deepEqual([dispatch.trade, dispatch.cost], [trade, cost]);
    assert.doesNotMatch(JSON.stringify(dispatch), /null/);
  }
});

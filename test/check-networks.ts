// node dist/test/check-networks.js REFERENCE: published networks and the feeder cases against their known answers.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { loadScenario } from '../orchestrator/input/scenario/load.js';
import { applyOverrides } from '../orchestrator/input/scenario/overrides.js';
import { playGame } from '../orchestrator/workflows/library.js';
import { readJson, stackelgrid } from './support/cli.js';
import { assertClose } from './support/close.js';

const [reference] = process.argv.slice(2);
const folder = join(reference, 'data', 'networks');

for (const [name, expected] of Object.entries(readJson(folder, 'expected.json'))) {
  const { code, stdout, stderr } = await stackelgrid('powerflow', join(folder, name), '--json');
  if (expected.mayRefuse && code === 2) {
    console.log(`refused: ${stderr.trim()}`);
    continue;
  }
  const { buses, voltage, losses } = JSON.parse(stdout || assert.fail(stderr));
  assert.deepEqual(buses, expected.buses);
  expected.voltage.forEach((known, k) => assertClose(voltage[k], known, 1e-6, `${name}, bus ${buses[k]},`));
  assertClose(losses, expected.losses, 1e-5, `the losses of ${name}`);
  console.log(`${name}: ${buses.length} buses match`);
}

for (const [name, { network: known }] of Object.entries(readJson(reference, 'cases', 'references.json'))) {
  if (!known) continue;
  const scenario = applyOverrides(await loadScenario(join(reference, 'cases', `${name}.json`)), {
    rounds: 20,
  });
  const { network, unlimited, baseline, optimized } = await playGame(scenario);
  for (const figure of ['minVoltage', 'maxVoltage', 'losses'])
    known.unlimited[figure].forEach((value, t) =>
      assertClose(unlimited.network[figure][t], value, 1e-5, `${name}, ${figure}[${t}],`),
    );
  assert.deepEqual([baseline.network.violatedSteps, optimized.network.violatedSteps], [0, 0]);
  assert.ok(
    network.exchanges <= 100 &&
      network.costOfLimits <= 1.15 * (known.plannerFleetCost - known.unlimited.fleetCost),
  );
  console.log(`${name}: the flows match, and the limits hold`);
}

import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { parse } from 'csv-parse/sync';
import { readDocument } from '../../orchestrator/input/files/document.js';
import { parseScenario } from '../../orchestrator/input/scenario/load.js';
import { playGame } from '../../orchestrator/workflows/library.js';
import { runSwarm } from '../../orchestrator/workflows/run.js';
import { newFolder, ROOT } from '../support/cli.js';
import { assertFeasible, assertValidSchedule } from '../support/dispatch-rules.js';

async function exampleAt(stepMinutes, mode) {
  const folder = join(ROOT, 'examples', 'all-devices');
  const written = readDocument(join(folder, 'scenario.yaml'));
  const settings = { stepMinutes, privacy: { mode }, dso: { rounds: 2 }, uncertainty: { samples: 2 } };
  return parseScenario({ ...written, ...settings }, 'example', { folder });
}

for (const [stepMinutes, mode] of [
  [60, 'open'],
  [30, 'secure-sum'],
  [15, 'noisy'],
]) {
  test(`every device plays from files at ${stepMinutes} minutes in ${mode} mode`, async () => {
    const [scenario, out] = [await exampleAt(stepMinutes, mode), newFolder()];
    const { baseline } = await runSwarm(scenario, { out, hosts: 1 });
    const dt = stepMinutes / 60;
    const [suburb, works, campus] = baseline.vpps;
    assert.deepEqual(scenario.vpps[0].evFleet.availability.slice(7 / dt - 1, 7 / dt + 1), [1, 0.25]);
    scenario.vpps.forEach((plant, i) => assertFeasible({ plant, dt }, baseline.vpps[i]));
    assertValidSchedule(scenario.vpps[2].dataCenter, dt, campus.dataCenter.tasks, campus.dataCenter.power);
    assert.deepEqual(new Set(works.turbineOn), new Set([0, 1]));
    const rows = parse(readFileSync(join(out, 'dispatch.csv')), { columns: true, cast: true });
    for (const name of ['evFleet', 'evFleetSoc', 'heatPump', 'heatPumpSoc'])
      assert.deepEqual(
        rows.slice(0, 24 / dt).map((row) => row[name]),
        suburb[name],
      );
  });
}

test('task windows hold when the data center keeps its tasks private', async () => {
  const scenario = await exampleAt(60, 'open');
  scenario.vpps[2].dataCenter.coupling = 'incentive';
  const { tasks, power } = (await playGame(scenario)).optimized.vpps[2].dataCenter;
  assertValidSchedule(scenario.vpps[2].dataCenter, 1, tasks, power);
});

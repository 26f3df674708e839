import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { newFolder, succeed, writeTemporary } from '../support/cli.js';
import { readCase, smallScenario } from '../support/scenarios.js';

export const SCENARIOS = {
  paper: readCase('paper'),
  small: smallScenario(),
  long: smallScenario({ coupling: 'incentive', rounds: 60, method: 'paper' }),
  pooled: { ...smallScenario({ rounds: 3 }), privacy: { mode: 'secure-sum' } },
};
export const FLAGS = { pooled: ['--detail', 'totals', '--hosts', 1] };

/** The folder of a run without containers. A virtual machine is handed those that its host played. */
export async function localRun(name, parent = process.env.STACKELGRID_LOCAL_RUNS ?? newFolder()) {
  const out = join(parent, name);
  if (!existsSync(out))
    await succeed('run', writeTemporary(SCENARIOS[name]), '--out', out, ...(FLAGS[name] ?? []));
  return out;
}

/** The result, the tables and the report have the bytes of a local run's. */
export async function assertAsLocal(out, name) {
  const local = await localRun(name);
  const files = readdirSync(local).filter((file) => /^[^.].*\.(json|csv|html)$/.test(file));
  const detail = FLAGS[name]?.includes('totals') ? 'fleet-dispatch.csv' : 'dispatch.csv';
  for (const file of ['result.json', 'costs.csv', detail]) assert.ok(files.includes(file), file);
  for (const file of files)
    assert.ok(readFileSync(join(out, file)).equals(readFileSync(join(local, file))), `${file} differs`);
}

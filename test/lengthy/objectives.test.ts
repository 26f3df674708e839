import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { parseScenario } from '../../orchestrator/input/scenario/load.js';
import { applyOverrides } from '../../orchestrator/input/scenario/overrides.js';
import { playGame } from '../../orchestrator/workflows/library.js';
import { runBacktest } from '../../orchestrator/workflows/run.js';
import { newFolder, readJson, ROOT, succeed, writeTemporary } from '../support/cli.js';
import { assertClose } from '../support/close.js';
import { smallScenario } from '../support/scenarios.js';

for (const objective of ['settled', 'cooperative']) {
  test(`${objective} under secure-sum, cut short and resumed, equals the open game in one process`, async () => {
    const document = {
      ...smallScenario({ coupling: 'incentive' }),
      uncertainty: { samples: 20, correlation: 0.3, persistence: 0.5 },
    };
    const out = newFolder();
    const args = [
      'run',
      writeTemporary(document),
      '--objective',
      objective,
      '--privacy',
      'secure-sum',
      '--out',
      out,
      '--hosts',
      1,
    ];
    await succeed(...args);
    const journal = join(out, 'rounds.jsonl');
    writeFileSync(journal, readFileSync(journal, 'utf8').split('\n').slice(0, 8).join('\n'));
    await succeed(...args, '--resume');
    const open = await playGame(applyOverrides(await parseScenario(document), { objective }));
    assert.deepEqual(
      readJson(out, 'result.json'),
      JSON.parse(JSON.stringify({ ...open, privacy: { mode: 'secure-sum' } })),
    );
  });
}

test('a backtest follows the objective, and adds up the days and their intervals', async () => {
  const out = newFolder();
  const file = join(ROOT, 'examples', 'from-files', 'scenario.yaml');
  const period = await runBacktest(file, { from: '2024-05-06', to: '2024-05-07', out, hosts: 1, rounds: 3 });
  const gains = period.days.map(({ date }) => readJson(out, date, 'result.json').uncertainty.gain);
  assert.equal(period.objective, 'settled');
  const halfWidth = Math.hypot(...gains.map(({ mean, confidenceInterval }) => confidenceInterval[1] - mean));
  assertClose(period.confidenceInterval[1], gains[0].mean + gains[1].mean + halfWidth, 1e-6);
});

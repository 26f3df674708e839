import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { appendJsonLine } from '../../agents/common/files.js';
import { deriveSeed } from '../../agents/common/random.js';
import { seal } from '../../protocol/envelope.js';
import { marketRequestSchema } from '../../protocol/market.js';
import { newFolder, readJson, stackelgrid, succeed, writeTemporary } from '../support/cli.js';
import { copyOfSaved } from '../support/saved.js';
import { smallScenario } from '../support/scenarios.js';

const linesOf = (out) =>
  readFileSync(join(out, 'rounds.jsonl'), 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

const resume = (out) => succeed('run', join(out, 'scenario.json'), '--out', out, '--resume', '--hosts', 1);

/** As if the solver had found another optimum for the baseline. */
function shiftBaseline(out) {
  const lines = linesOf(out);
  const { replies, totals } = lines[0].received;
  (replies?.[0].watts ?? totals.positive)[0] += 7;
  writeFileSync(join(out, 'rounds.jsonl'), lines.map((line) => JSON.stringify(line) + '\n').join(''));
}

for (const mode of ['open', 'secure-sum']) {
  test(`a ${mode} run whose journal holds an earlier solver's optimum is finished, and says so`, async () => {
    const out = copyOfSaved(`version-1-interrupted-${mode}`);
    shiftBaseline(out);
    assert.match((await resume(out)).stdout, /An earlier release began this run/);
    assert.equal(readJson(out, 'result.json').baseline.isSolvedAgain, true);
  });

  test(`the same difference within one edition is refused in ${mode} mode`, async () => {
    const out = newFolder();
    const file = writeTemporary({ ...smallScenario({ rounds: 1 }), privacy: { mode } });
    await succeed('run', file, '--out', out, '--hosts', 1);
    shiftBaseline(out);
    const { code, stderr } = await stackelgrid('report', out);
    assert.equal(code, 2);
    assert.match(stderr, /does not agree with the journal|do not add up/);
  });
}

test('a request that an earlier solver answered otherwise does not stop a secure sum', async () => {
  const [out, twin] = [0, 1].map(() => copyOfSaved('version-1-interrupted-secure-sum'));
  const index = linesOf(out).length;
  await resume(twin);
  const { day, type, tariff } = linesOf(twin)[index].sent;
  const request = deriveSeed(marketRequestSchema.parse(seal(String(index), { day, type, tariff })));
  const entry = { version: 1, request, values: 'other', type: 'tariff', releases: 1 };
  appendJsonLine(join(out, 'private', 'ledger-town.jsonl'), entry);
  await resume(out);
  assert.deepEqual(readJson(out, 'result.json'), readJson(twin, 'result.json'));
});

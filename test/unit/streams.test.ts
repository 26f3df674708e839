import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { completeLines, writeAtomically } from '../../agents/common/files.js';
import { times } from '../../agents/common/numbers.js';
import { randomStream } from '../../agents/common/random.js';
import { takeTurns } from '../../agents/common/turns.js';
import { forEachStream } from '../../agents/common/uniforms.js';
import { jsonLine } from '../../orchestrator/results/json.js';
import { newFolder } from '../support/cli.js';

test("the quick draws are the library's, bit for bit", () => {
  const samples = [];
  forEachStream(200, 'seed', [3, 2000], (uniforms, sample) => {
    assert.deepEqual([...uniforms], times(200, randomStream('seed', sample)));
    samples.push(sample);
  });
  assert.deepEqual(
    samples,
    times(1997, (k) => k + 3),
  );
});

test('JSON in pieces has the bytes of JSON.stringify', () => {
  fc.assert(
    fc.property(fc.object({ maxDepth: 5 }), (value) => {
      assert.equal([...jsonLine(value)].join(''), JSON.stringify(value) + '\n');
    }),
  );
});

test('lines longer than a read are written and read whole, and an unfinished one is left', () => {
  const file = join(newFolder(), 'lines');
  const lines = [0, 5, (1 << 20) - 8, 0, 3_000_001, 7].map((length) => 'é'.repeat(length / 2) + '\n');
  writeAtomically(file, [...lines, 'cut']);
  assert.ok(readFileSync(file, 'utf8') === lines.join('') + 'cut');
  assert.deepEqual(
    Array.from(completeLines(file), (line, k) => line.toString() === lines[k]),
    lines.map(() => true),
  );
});

test('work that takes turns lets messages through', async () => {
  const waitForTurn = takeTurns();
  let [done, doneAtLastPause, mostInARow] = [0, 0, 0];
  const listen = () => {
    [mostInARow, doneAtLastPause] = [Math.max(mostInARow, done - doneAtLastPause), done];
    if (done < 30) setImmediate(listen);
  };
  listen();
  const work = async () => {
    await waitForTurn();
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
    done++;
  };
  await Promise.all(times(30, work));
  listen();
  assert.ok(mostInARow <= 3, String(mostInARow));
});

import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { jsonSchemaFiles } from '../../orchestrator/input/json-schemas.js';
import { ROOT } from '../support/cli.js';
import { readCase } from '../support/scenarios.js';
import { publishedSchema } from '../support/schemas.js';

test('the published schemas are those that the code checks', () => {
  for (const [name, content] of Object.entries(jsonSchemaFiles())) {
    assert.ok(
      readFileSync(join(ROOT, 'schemas', name), 'utf8') === content,
      `${name} is stale: npm run schemas`,
    );
  }
});

test('another validator accepts and refuses by them', () => {
  const isScenario = publishedSchema('scenario');
  assert.ok(isScenario(readCase('paper')));
  assert.ok(!isScenario({ ...readCase('paper'), seeed: 1 }));
  const reply = { version: 1, type: 'quantities', request: '1', watts: [1] };
  assert.deepEqual(
    [reply, { ...reply, watts: [0.5] }, { ...reply, cost: 3 }].map((message) =>
      publishedSchema('vpp-message')(message),
    ),
    [true, false, false],
  );
});

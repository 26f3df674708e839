import assert from 'node:assert/strict';
import { test } from 'node:test';
import { watchFolder } from '../../orchestrator/workflows/watch.js';
import { newFolder } from '../support/cli.js';

test('a query changes no answer of watch', async (t) => {
  const { url, close } = await watchFolder(newFolder());
  t.after(close);
  async function get(path) {
    const response = await fetch(url + path);
    return [response.status, await response.text()];
  }
  for (const [path, status] of [
    ['', 200],
    ['sections', 200],
    ['result.json', 404],
  ]) {
    const [, body] = await get(path);
    for (const query of ['?x=1', '?a=/sections?b']) assert.deepEqual(await get(path + query), [status, body]);
  }
});

// Plays every response in FOLDER/expected.json through `evaluate`, against the scenarios beside it.
import { join } from 'node:path';
import { newFolder, readJson, succeed, writeTemporary } from './support/cli.js';
import { assertResponse } from './support/expected.js';

const [folder] = process.argv.slice(2);
for (const [name, { responses }] of Object.entries(readJson(folder, 'expected.json'))) {
  const file = join(folder, `${name}.json`);
  for (const response of responses) {
    const out = newFolder();
    await succeed('evaluate', file, '--tariff', writeTemporary(response.tariff), '--out', out, '--hosts', 1);
    assertResponse(readJson(out, 'result.json').evaluated, response, readJson(file));
  }
  console.log(`${name}: ${responses.length} responses match`);
}

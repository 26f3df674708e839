import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { deadlinesSchema } from '../../protocol/deadlines.js';
import { openLink } from '../../protocol/link.js';
import { dsoMessageSchema, quantityCount } from '../../protocol/market.js';
import { serve } from '../../protocol/serve.js';
import { marketChannel } from '../../protocol/subjects.js';
import {
  childrenOf,
  COMMAND,
  journalLength,
  newFolder,
  readJson,
  startProgram,
  waitUntil,
  writeTemporary,
} from '../support/cli.js';
import { SEARCHED, town } from '../support/sheets.js';

const DATES = [1, 2, 3, 4, 5, 6].map((day) => `2024-05-0${day}`);

/** Runs the period as on a machine with so many cores. */
function startOn(cores, file, out, ...flags) {
  const pretence = writeTemporary(
    `require('node:os').availableParallelism = () => ${cores}; require('node:module').syncBuiltinESMExports();`,
    'cores.cjs',
  );
  const args = ['run', file, '--from', DATES[0], '--to', DATES[5], '--hosts', 1, '--out', out, ...flags];
  return startProgram(process.execPath, ['--require', pretence, COMMAND, ...args]);
}

/** The town, whose homes draw more with each day. */
function townFile(dso) {
  const scenario = town(dso, { timeZone: 'UTC' });
  scenario.vpps[0].load = { file: 'load.csv', column: 'load', unit: 'MW' };
  const file = writeTemporary(scenario);
  const rows = Array.from({ length: 24 * DATES.length }, (_, hour) => {
    const time = new Date(Date.UTC(2024, 4, 1, hour)).toISOString();
    return `${time},${2 + hour / 100 + (hour % 5) / 10}\n`;
  });
  writeFileSync(join(dirname(file), 'load.csv'), `time,load\n${rows.join('')}`);
  return file;
}

/** A VPP's ledgers list its answers as they were given, so only their order may differ. */
function assertSameFiles(out, other) {
  const namesIn = (folder) =>
    readdirSync(folder, { recursive: true })
      .filter((name) => statSync(join(folder, name)).isFile() && !name.startsWith('.'))
      .sort();
  assert.deepEqual(namesIn(other), namesIn(out));
  for (const name of namesIn(out)) {
    const texts = [out, other].map((folder) => readFileSync(join(folder, name), 'utf8'));
    const [a, b] = name.includes('ledger-') ? texts.map((text) => text.split('\n').sort().join()) : texts;
    assert.ok(a === b, `${name} differs`);
  }
}

async function finish({ ended }) {
  const { code, stderr } = await ended;
  assert.equal(code, 0, stderr);
  return stderr;
}

const roundsIn = (stderr) => stderr.match(/^(\S+ )?round \d+/gm);
const TALLY = 'private/ledger-homes.terms.jsonl';
const talliedIn = (out) =>
  readFileSync(join(out, TALLY), 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

for (const [form, dso] of Object.entries({ band: { rounds: 12 }, sheet: { ...SEARCHED, rounds: 20 } })) {
  test(`a period under a ${form} has the same bytes on one core, on three, and after kills`, async () => {
    const file = townFile(dso);
    const [one, three, killed] = [newFolder(), newFolder(), newFolder()];
    const progress = await finish(startOn(1, file, one));
    assert.deepEqual(roundsIn(await finish(startOn(3, file, three))), roundsIn(progress));
    assertSameFiles(one, three);
    const asked = talliedIn(three).map(({ day }) => day);
    assert.notDeepEqual(asked, asked.toSorted(), 'the days took turns');

    const run = startOn(3, file, killed);
    const agents = await waitUntil('the agents run', () => {
      const found = childrenOf(run.child.pid).filter(({ command }) => / agent /.test(command));
      return found.length === 2 && found;
    });
    await waitUntil('the third day is under way', () => journalLength(join(killed, DATES[2])) >= 4);
    for (const { pid } of agents) process.kill(pid, 'SIGKILL');
    assert.match(await finish(run), /the DSO died/);
    assertSameFiles(one, killed);
  });
}

test('a day that fails among others ends the run, and those before it are kept', async () => {
  const [file, out] = [townFile({ rounds: 6 }), newFolder()];
  await finish(startOn(3, file, out));
  for (const date of DATES) rmSync(join(out, date), { recursive: true });
  // The VPP has now used up the fourth day's requests on other questions.
  const spent = talliedIn(out).filter(({ day }) => day === 3);
  const lines = spent.map((entry) => JSON.stringify(entry).replaceAll('"question":"', '$&other') + '\n');
  writeFileSync(join(out, TALLY), lines.join(''));
  const { code, stderr } = await startOn(3, file, out, '--resume').ended;
  assert.equal(code, 1, stderr);
  assert.match(stderr, /the finished days, up to 2024-05-03/);
  assert.deepEqual(
    DATES.filter((date) => existsSync(join(out, date, 'result.json'))),
    DATES.slice(0, 3),
  );
});

test('an external VPP has one request open at a time', async () => {
  const scenario = town({ ...SEARCHED, rounds: 4 });
  scenario.vpps.push({ id: 'guest', external: true, charges: ['peakCharge'] });
  const out = newFolder();
  const run = startOn(3, writeTemporary(scenario), out);
  await waitUntil('the seat is offered', () => run.output.stderr.includes('its seat is'));
  const seat = readJson(out, 'seats', 'guest.json');
  const link = await openLink('guest', seat.broker, 30);
  let [open, mostOpen] = [0, 0];
  const served = serve({
    link,
    channel: marketChannel(seat.run),
    id: 'guest',
    caller: 'the DSO',
    schema: dsoMessageSchema,
    deadlines: deadlinesSchema.parse({}),
    laneOf: ({ day }) => day,
    async answer(request) {
      mostOpen = Math.max(mostOpen, ++open);
      await sleep(10);
      open--;
      const watts = Array(quantityCount(request)).fill(0);
      return { version: 1, type: 'quantities', request: request.id, watts };
    },
  });
  await Promise.all([finish(run), served]).finally(() => link.close());
  assert.equal(mostOpen, 1);
});

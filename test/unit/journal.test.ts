import assert from 'node:assert/strict';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { gameSchema } from '../../agents/dso/game.js';
import { openJournal } from '../../agents/dso/journal.js';
import { playPeriod } from '../../agents/dso/play.js';
import { quantityCount } from '../../protocol/market.js';

const folder = mkdtempSync(join(tmpdir(), 'stackelgrid-journal-'));
after(() => rmSync(folder, { recursive: true }));
const file = join(folder, 'rounds.jsonl');

const game = gameSchema.parse({
  scenario: 'café',
  currency: '€',
  stepMinutes: 60,
  seed: 7,
  grid: { buyPrice: [100], sellPrice: [20] },
  dso: { method: 'paper', rounds: 9 },
  uncertainty: { samples: 2 },
  privacy: { mode: 'open' },
  vpps: ['buyer', 'seller'],
});

/** Plays on from a journal with this content, and returns how many requests that took. */
async function resume(content, fingerprint = 'ours') {
  writeFileSync(file, content);
  let asked = 0;
  const ask = async (request) => {
    asked++;
    const { buyPrice, sellPrice } = request.tariff;
    const megawatts = [110 - buyPrice[0], 10 - sellPrice[0]];
    const watts = (i) => new Array(quantityCount(request)).fill(Math.round(megawatts[i] * 1e6));
    return { replies: game.vpps.map((id, i) => ({ id, watts: watts(i) })) };
  };
  await playPeriod([{ game, fingerprint, day: 0, journal: openJournal(file, fingerprint), ask }]);
  return asked;
}

await resume('');
const whole = readFileSync(file, 'utf8');
const lines = whole.split(/(?<=\n)/);

test('a cut last line is asked again, and the journal ends up the same', async () => {
  for (const complete of [0, 1, 8, lines.length - 1]) {
    for (const cut of [0, 30, -1]) {
      const asked = await resume(lines.slice(0, complete).join('') + lines[complete].slice(0, cut));
      assert.equal(asked, lines.length - complete);
      assert.equal(readFileSync(file, 'utf8'), whole);
    }
  }
});

test('a finished game asks nothing', async () => assert.equal(await resume(whole), 0));

const withThird = (pattern, replacement) => lines.with(2, lines[2].replace(pattern, replacement));

for (const [fault, content, message, fingerprint] of [
  ['a line that is not JSON', withThird(/}\n/, '\n'), /line 3, is damaged: it is not JSON/],
  ['a wrong field', withThird('"round"', '"lap"'), /line 3, is damaged: kind/],
  ['missing quantities', withThird(/"watts":\[\d+\]/, '"watts":[]'), /line 3, .*quantities are missing/],
  ['a newer format', withThird('"version":1', '"version":2'), /line 3, is not in journal format 1/],
  ['a missing line', lines.toSpliced(2, 1), /line 3, is out of order/],
  ['a repeated line', lines.toSpliced(2, 0, lines[1]), /line 3, is out of order/],
  ['no start', lines.slice(1), /start is missing/],
  ['another game', [...lines, '{"cut'], /another scenario .*"café", seed 7/, 'theirs'],
]) {
  test(`a journal with ${fault} is refused and left as it is`, async () => {
    await assert.rejects(resume(content.join(''), fingerprint), { name: 'InputError', message });
    assert.equal(readFileSync(file, 'utf8'), content.join(''));
  });
}

import assert from 'node:assert/strict';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { newFolder, readJson, stackelgrid, succeed, writeTemporary } from '../support/cli.js';

// 30 March to 1 April 2024 in Berlin, in UTC. The load is 1, 2 and 3 MW on the three days.
const rows = Array.from({ length: 71 }, (_, hour) => {
  const time = new Date(Date.UTC(2024, 2, 29, 23 + hour)).toISOString();
  return `${time},${hour < 24 ? 1 : hour < 47 ? 2 : 3}\n`;
});
const file = writeTemporary({
  version: 1,
  timeZone: 'Europe/Berlin',
  grid: { buyPrice: 50, sellPrice: 20 },
  dso: { rounds: 8 },
  uncertainty: { samples: 3 },
  vpps: [
    { id: 'town', load: { file: 'load.csv', column: 'load', unit: 'MW' } },
    { id: 'farm', wind: 4 },
  ],
});
writeFileSync(join(dirname(file), 'load.csv'), `time,load\n${rows.join('')}`);

test('a backtest plays each day, adds them up, and resumes to the same bytes', async () => {
  const out = newFolder();
  const args = ['run', file, '--from', '2024-03-30', '--to', '2024-04-01', '--out', out, '--hosts', 1];
  const { stdout } = await succeed(...args);
  assert.match(stdout, /2024-03-31 +1,380/);
  const summary = readJson(out, 'summary.json');
  assert.deepEqual(
    summary.days.map(({ hours, baseline }) => [hours, baseline.dsoRevenue]),
    [
      [24, 720],
      [23, 1380],
      [24, 2160],
    ],
  );
  assert.equal(summary.totals.optimized.dsoRevenue, 4260);
  assert.match(readFileSync(join(out, 'report.html'), 'utf8'), /gain rests on asking the VPPs/);
  assert.equal(readFileSync(join(out, 'days.csv'), 'utf8').trim().split('\n').length, 1 + 3 * 2);
  const lastDay = readFileSync(join(out, '2024-04-01', 'result.json'), 'utf8');

  assert.equal(
    JSON.parse((await succeed('audit', join(out, '2024-03-31'), '--scenario', file, '--json')).stdout).rounds,
    8,
  );

  const journal = join(out, '2024-03-31', 'rounds.jsonl');
  writeFileSync(journal, readFileSync(journal, 'utf8').split('\n').slice(0, 4).join('\n'));
  rmSync(join(out, '2024-04-01'), { recursive: true });
  assert.match((await stackelgrid('report', out)).stderr, /unfinished/);
  const { stderr } = await succeed(...args, '--resume');
  assert.doesNotMatch(stderr, /2024-03-30 round/);
  assert.deepEqual(readJson(out, 'summary.json'), summary);
  assert.ok(readFileSync(join(out, '2024-04-01', 'result.json'), 'utf8') === lastDay);
});

test('a day that the files lack is refused before any is played', async () => {
  const { code, stderr } = await stackelgrid(
    'run',
    file,
    '--from',
    '2024-03-30',
    '--to',
    '2024-04-02',
    '--out',
    newFolder(),
  );
  assert.equal(code, 2);
  assert.match(stderr, /2024-04-02/);
});

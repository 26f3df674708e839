import assert from 'node:assert/strict';
import { test } from 'node:test';
import { parse } from 'csv-parse/sync';
import { parseScenario } from '../../orchestrator/input/scenario/load.js';
import { dayOf } from '../../orchestrator/report/run/day.js';
import { csvPieces } from '../../orchestrator/results/table.js';
import { buildTables } from '../../orchestrator/results/tables.js';
import { playGame } from '../../orchestrator/workflows/library.js';

async function play(day) {
  const dataCenter = { id: 'racks', powerAtFullCpu: 1, tasks: [{ cpu: 1, hours: 1 }] };
  const settings = { grid: { buyPrice: 50, sellPrice: 20 }, dso: { rounds: 1 }, uncertainty: { samples: 1 } };
  return playGame(
    await parseScenario({ version: 1, ...day, ...settings, vpps: [{ id: 'town', load: 1, dataCenter }] }),
  );
}

for (const [day, expected] of [
  [
    { date: '2024-10-27', timeZone: 'Europe/Berlin' },
    { 2: '2024-10-27T02:00:00+02:00', 3: '2024-10-27T02:00:00+01:00', 19: '2024-10-27T18:00:00+01:00' },
  ],
  [
    { date: '2024-03-10', timeZone: 'America/New_York', stepMinutes: 30 },
    { 3: '2024-03-10T01:30:00-05:00', 4: '2024-03-10T03:00:00-04:00' },
  ],
  [{ date: '2024-03-10' }, { 18: '2024-03-10T18:00:00' }],
  [{}, { 0: undefined }],
]) {
  test(`every per-step table gives the clock's time for ${JSON.stringify(day)}`, async () => {
    const tables = buildTables(await play(day));
    for (const name of ['prices.csv', 'trades.csv', 'dispatch.csv', 'tasks.csv']) {
      const rows = parse([...csvPieces(tables.find((table) => `${table.name}.csv` === name))].join(''), {
        columns: true,
      });
      for (const [step, time] of Object.entries(expected))
        assert.deepEqual([rows[step].step, rows[step].time], [step, time]);
    }
  });
}

test("charts follow the clock's hours", async () => {
  const { hours } = dayOf(await play({ date: '2024-10-27', timeZone: 'Europe/Berlin' }));
  assert.deepEqual([hours.labels[3], hours.labels[19]], ['2', '18']);
});

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { parseScenario } from '../../orchestrator/input/scenario/load.js';
import { playGame } from '../../orchestrator/workflows/library.js';
import { writeTemporary } from '../support/cli.js';
import { assertClose } from '../support/close.js';
import { range, read, table, two } from '../support/tables.js';

const HOURS = range(24, (h) => h);
const quarterAt = (q) => `${two(q >> 2)}:${two((q % 4) * 15)}`;

test('a profile follows the clock on days when it changes', async () => {
  const profiles = [
    table('time,load', (h) => `${h}:00,${h}`),
    table('hour,load', (h) => `${h + 1},${h}`),
    table('end,load [MWh]', (q) => `${quarterAt((q + 1) % 96)},${(q >> 2) / 4}`, 96),
  ];
  for (const [date, timeZone, hours] of [
    ['2024-03-31', 'Europe/London', HOURS.toSpliced(1, 1)],
    ['2024-11-03', 'America/New_York', HOURS.toSpliced(1, 0, 1)],
    ['2024-09-08', 'America/Santiago', HOURS.slice(1)],
    ['2024-04-06', 'America/Santiago', [...HOURS, 23]],
  ]) {
    const halves = hours.flatMap((h) => [h, h]);
    for (const text of profiles)
      assert.deepEqual(await read(text, { cumulative: false }, { date, timeZone, stepMinutes: 30 }), halves);
  }
});

test('a profile may be written for the changed day, but not on another clock', async () => {
  const long = table('hour,load', (h) => `${h + 1},${h}`, 25);
  assert.deepEqual(await read(long, {}, { date: '2024-10-27' }), [...HOURS, 24]);
  const holed = table('time,load', (h) => `${h}:00,${h === 2 ? '' : h}`);
  assert.deepEqual(await read(holed, {}, { date: '2024-03-31' }), HOURS.toSpliced(2, 1));
  await assert.rejects(read(holed, { timeZone: 'UTC+1' }, { date: '2024-03-31' }), /in another zone/);
});

test('start dates a trace, which goes on evenly when the clocks change', async () => {
  for (const text of [table('load', (n) => n, 96), table('hour,load', (n) => `${n + 1},${n}`, 96)]) {
    await assert.rejects(read(text), /set start/);
    const from = async (settings, day) => (await read(text, { start: '2024-10-26', ...settings }, day))[0];
    const day = { date: '2024-10-28' };
    assert.equal(await from({}, day), 49);
    assert.equal(await from({}, { ...day, timeZone: undefined }), 48);
    assert.equal(await from({ timeZone: 'UTC' }, day), 47);
    assert.equal(await from({ start: '2024-10-26 06:00', timeMarks: 'end' }, day), 44);
    assert.equal(await from({ rowMinutes: 60 }, { ...day, stepMinutes: 15 }), 49);
    await assert.rejects(from({}, { date: '2024-11-05' }), /from 2024-10-26 to 2024-10-29/);
    await assert.rejects(from({ start: '03/04/2024' }, day), /must be like 2024-05-12/);
    await assert.rejects(from({ start: '2024-10-27 02:00' }, day), /Add its offset/);
    assert.equal(await from({ start: '2024-10-27 02:00+01:00' }, day), 22);
  }
});

test('start is refused where it could move rows', async () => {
  const start = '2024-05-13';
  const mixed = table('node,load', (n) => `${'AB'[n % 2]},${n >> 1}`, 96);
  await assert.rejects(read(mixed, { start }), /several traces.*where: \{ "node": "A" \}/);
  assert.deepEqual(await read(mixed, { start, where: { node: 'A' } }), HOURS);
  await assert.rejects(
    read(
      table('time,load', (h) => `${start} ${h}:00,1`),
      { start },
    ),
    /Remove start/,
  );
  await assert.rejects(
    read(
      table('load', (n) => (n === 5 ? '' : n), 48),
      { start },
    ),
    /row 8 follows a row without/,
  );
});

/** A fleet that uses 7 MWh from 08:00 on, and whose table asks for 90% at 07:00. */
function fleetWith(rowsPerHour, stepMinutes, maxPower, price, settings = {}) {
  const row = (n) => `2024-05-15 ${quarterAt((n * 4) / rowsPerHour)},${n === 7 * rowsPerHour - 1 ? 0.9 : 0}`;
  const minSoc = {
    file: writeTemporary(table('time,minSoc', row, 24 * rowsPerHour), 'soc.csv'),
    ...settings,
  };
  const byHour = (value) => range(1440 / stepMinutes, (t) => value((t * stepMinutes) / 60));
  const driving = byHour((h) => Number(h >= 8 && h < 15));
  return parseScenario({
    ...{ version: 1, date: '2024-05-15', timeZone: 'Europe/Berlin', stepMinutes, dso: { rounds: 1 } },
    grid: { buyPrice: byHour(price), sellPrice: byHour(price) },
    vpps: [{ id: 'fleet', evFleet: { maxPower, capacity: 10, initialSoc: 0.2, driving, minSoc } }],
  });
}

test("a level applies at its row's end, and is neither averaged nor held", async () => {
  for (const [scenario, step, cost] of [
    [await fleetWith(4, 60, 2, (h) => (h < 7 ? 100 : 20)), 6, 700],
    [await fleetWith(1, 15, 1.05, () => 50), 27, 350],
  ]) {
    const { minSoc } = scenario.vpps[0].evFleet;
    assert.deepEqual(
      minSoc,
      range(minSoc.length, (t) => (t === step ? 0.9 : 0)),
    );
    assertClose((await playGame(scenario)).baseline.vpps[0].cost, cost, 1e-6, 'cost');
  }
  const { vpps } = await fleetWith(1, 15, 2, () => 50, { min: 0.1 });
  assert.deepEqual(vpps[0].evFleet.minSoc.slice(26, 29), [0.1, 0.9, 0.1]);
});

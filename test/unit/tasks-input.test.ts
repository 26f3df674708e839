import assert from 'node:assert/strict';
import { test } from 'node:test';
import { parseScenario } from '../../orchestrator/index.js';
import { writeTemporary } from '../support/cli.js';
import { hosting } from '../support/four-steps.js';

test('a window by the clock follows the clock, and across midnight it is the start and the end of the day', async () => {
  const openSteps = async (window, date) => {
    const rest = { grid: { buyPrice: 50, sellPrice: 10 }, date, timeZone: 'Europe/Berlin' };
    const { vpps, grid } = await parseScenario(hosting({ tasks: [{ cpu: 0.5, hours: 1, ...window }] }, rest));
    return [...grid.buyPrice.keys()].filter((t) => !vpps[0].dataCenter.tasks[0].closedSteps.includes(t));
  };
  assert.deepEqual(await openSteps({ from: '22:00', to: '02:00' }, '2024-05-10'), [0, 1, 22, 23]);
  assert.deepEqual(await openSteps({ from: '08:30', to: '11:30' }, '2024-05-10'), [9, 10]);
  assert.deepEqual(await openSteps({ from: '02:00', to: '04:00' }, '2024-10-27'), [2, 3, 4]);
  await assert.rejects(openSteps({ from: '02:00', to: '03:00' }, '2024-03-31'), /only 0 of the day's hours/);
  await assert.rejects(openSteps({ from: '02:00', deadline: 5 }, '2024-05-10'), /Leave one out/);
});

test('tasks are read from a table, however it was saved', async () => {
  const tasksOf = async (tasks) =>
    (await parseScenario(hosting({ tasks }, { grid: { buyPrice: 50, sellPrice: 10 }, stepMinutes: 30 })))
      .vpps[0].dataCenter.tasks;
  const from = (text) => tasksOf({ file: writeTemporary(text, 'tasks.csv') });
  const expected = await tasksOf([
    { cpu: 0.25, hours: 1.5, from: '22:00', to: '06:00' },
    { cpu: 0.5, hours: 2, deadline: 9 },
  ]);
  for (const text of [
    'name,cpu,hours,from,to,deadline\nbackup,0.25,1.5,22:00,06:00,\nrender,0.5,2,,,9\n',
    '\uFEFFOur jobs\r\n\r\nHours [h];CPU [%];From;To;Deadline\r\n1,5;25;22:00:00;6:00:00;\r\n2;50;;;9\r\n;;;;\r\n',
    ',cpu,hours,from,to,deadline\n0,25%,1.5,10:00 PM,6:00 AM,NaN\n1,50%,2,,,9\n',
  ])
    assert.deepEqual(await from(text), expected);
  await assert.rejects(from('cpu,hours,dedline\n0.5,2,9\n'), /row 1: the column "dedline" is unknown/);
  await assert.rejects(from('cpu,hours\n0.5,2\n30,2\n'), /row 3.*cpu/s);
  await assert.rejects(
    from('name,cpu,hours\na,0.2,2\nb,0.3,1\nSumme,0.5,3\n'),
    /row 4: "Summe" seems to sum up/,
  );
  await assert.rejects(from('cpu,hours [min]\n0.5,120\n'), /must be in hours/);
});

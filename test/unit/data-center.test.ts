import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createDataCenterResponder } from '../../agents/data-center/responder.js';
import { solveSchedule } from '../../agents/data-center/schedule.js';

const workload = {
  basePower: 1,
  powerAtFullCpu: 8,
  minUtilization: 0,
  maxUtilization: 0.8,
  tasks: [
    { cpu: 0.5, hours: 1 },
    { cpu: 0.375, hours: 0.5 },
  ],
};
const valid = [
  [1, 0, 1, 0],
  [0, 0, 0, 1],
];
const incentive = { type: 'incentive', incentivePrice: [-10, 90, 20, 30] };

function dataCenter(coupling, changes = {}) {
  const kept = [];
  const respond = createDataCenterResponder(
    {
      id: 'dc',
      coupling,
      stepMinutes: 30,
      workload: { ...workload, ...changes },
      days: [{ steps: 4, fingerprint: 'f' }],
    },
    { solve: solveSchedule, keep: (_, record) => kept.push(record), states: { past: [] } },
  );
  return { kept, ask: (content) => respond({ version: 1, id: 'r', day: 0, ...content }) };
}

const reply = (content) => ({ version: 1, request: 'r', ...content });
const refusal = (message, code = 'bad-request') => ({ name: 'Refusal', code, message });

test('joint: offers its tasks and accepts a valid schedule', async () => {
  const { ask } = dataCenter('joint');
  assert.deepEqual(await ask({ type: 'call-for-offer' }), reply({ type: 'offer', workload }));
  assert.deepEqual(await ask({ type: 'schedule', tasks: valid }), reply({ type: 'accepted' }));
  await assert.rejects(ask(incentive), refusal(/joint coupling/));
});

for (const [fault, tasks, message, changes] of [
  ['a task missing', [valid[0]], /wrong shape/],
  [
    'a step missing',
    [
      [1, 0, 1],
      [0, 1, 0],
    ],
    /wrong shape/,
  ],
  ['a task cut short', [[1, 0, 0, 0], valid[1]], /tasks\[0\]/],
  ['a task run too long', [valid[0], [0, 1, 0, 1]], /tasks\[1\]/],
  ['too much CPU', [valid[0], [0, 0, 1, 0]], /CPU .* step 2/],
  ['too little CPU', valid, /CPU .* step 1/, { minUtilization: 0.1 }],
]) {
  test(`joint: refuses a schedule with ${fault}`, () =>
    assert.rejects(dataCenter('joint', changes).ask({ type: 'schedule', tasks }), refusal(message)));
}

test('incentive: replies with the cheapest power alone, and keeps the schedule to itself', async () => {
  const { ask, kept } = dataCenter('incentive');
  // The tasks cannot overlap, so the larger one takes the two cheapest steps.
  const expected = reply({ type: 'power', power: [5, 1, 5, 4] });
  assert.deepEqual(await ask(incentive), expected);
  assert.deepEqual(kept, []);
  assert.deepEqual(await ask({ ...incentive, outcome: 'optimized' }), expected);
  assert.deepEqual(kept[0].outcomes.optimized.tasks, valid);
});

test('incentive: neither offers its tasks nor confirms a guess at them', async () => {
  const { ask } = dataCenter('incentive');
  await assert.rejects(ask({ type: 'call-for-offer' }), refusal(/incentive coupling/));
  await assert.rejects(ask({ type: 'schedule', tasks: valid }), refusal(/incentive coupling/));
});

test('incentive: refuses a wrong day, a wrong length and tasks that cannot fit', async () => {
  const { ask } = dataCenter('incentive');
  await assert.rejects(ask({ ...incentive, day: 1 }), refusal(/no day 1/));
  await assert.rejects(ask({ ...incentive, incentivePrice: [1] }), refusal(/4 steps/));
  await assert.rejects(dataCenter('incentive', { maxUtilization: 0.4 }).ask(incentive), {
    code: 'infeasible',
  });
});

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createProgressDisplay } from '../../orchestrator/cli/progress.js';

/** The lines in a pipe for rounds that end at these seconds. */
function linesOf(t, dates, rounds) {
  const [printed, clock] = [
    t.mock.method(console, 'error', () => undefined),
    t.mock.method(performance, 'now'),
  ];
  const display = createProgressDisplay(dates);
  for (const [seconds, progress] of rounds) {
    clock.mock.mockImplementation(() => 1000 * seconds);
    display.show({ rounds: 150, objective: 'dayAhead', ...progress });
  }
  return printed.mock.calls.map(({ arguments: [line] }) => line);
}

test('a slow run says after its second round how long it will take, without its start-up', (t) => {
  const lines = linesOf(
    t,
    [],
    [
      [500, { round: 1 }],
      [560, { round: 2 }],
      [561, { round: 3 }],
    ],
  );
  assert.deepEqual(lines, ['round 1/150', 'round 2/150, about 2.5 h left']);
});

test('a resumed backtest counts its later days, and not the rounds that it replayed', (t) => {
  const dates = ['2024-05-01', '2024-05-02', '2024-05-03'];
  const lines = linesOf(t, dates, [
    [1, { date: dates[1], round: 72 }],
    [9, { date: dates[1], round: 80 }],
  ]);
  assert.equal(lines.at(-1), '2024-05-02 round 80/150, about 4 min left');
});

test('a quick run says nothing of time', (t) => {
  assert.equal(
    linesOf(
      t,
      [],
      [
        [1, { round: 1 }],
        [1.1, { round: 8 }],
      ],
    ).at(-1),
    'round 8/150',
  );
});

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { groupBySettings } from '../../orchestrator/analysis/sweep.js';
import { aimOf, answerFor } from '../../orchestrator/report/answer.js';
import { headlineCards } from '../../orchestrator/report/headline.js';
import { sheetAnswer } from '../../orchestrator/report/sheet/answer.js';
import { sweepAnswer } from '../../orchestrator/report/sweep-answer.js';
import { formatChange } from '../../orchestrator/results/amounts.js';

const before = { dsoRevenue: 100, meanRevenue: 200, systemCost: 5000, peak: 8 };
const after = { dsoRevenue: 150, meanRevenue: 190, systemCost: 4000, peak: 6 };

test("an answer is in the objective's own figure, and owns up to what speaks against it", () => {
  const answerOf = (objective, figures = after) => answerFor('It', aimOf(objective, 'EUR'), before, figures);
  assert.deepEqual(
    ['dayAhead', 'settled', 'cooperative', 'peak'].map((objective) => answerOf(objective)),
    [
      "It raises the DSO's day-ahead revenue by 50.00 EUR (+50.0%), from 100.00 to 150.00, but the DSO earns 10.00 EUR less once the wind is settled.",
      "It lowers the DSO's revenue after settlement by 10.00 EUR (-5.0%), from 200.00 to 190.00.",
      'It lowers the system cost by 1,000 EUR (-20.0%), from 5,000 to 4,000.',
      "It lowers the fleet's peak by 2.00 MW (-25.0%), from 8.00 to 6.00.",
    ],
  );
  assert.match(
    answerOf('peak', { ...before, violatedSteps: 3 }),
    /leaves the fleet's peak at 8.00 MW, but the feeder is beyond its limits in 3/,
  );
  assert.match(answerOf('cooperative', { dsoRevenue: 0 }), /the system cost is unknown/);
});

test('a change of sign is no percentage, and the objective leads the cards', () => {
  assert.deepEqual(
    [formatChange(100, -142), formatChange(-5, 1), formatChange(100, -1e-4)],
    ['turns negative', 'turns positive', '-100.0%'],
  );
  const [first, second] = headlineCards({
    objective: 'settled',
    currency: 'EUR',
    dayAhead: [158.76, 409.88],
    settled: [100, -142],
    confidenceInterval: [-250, -234],
  });
  assert.deepEqual(
    [first.label, first.value, second.note],
    ['DSO revenue, settled', '-242.00 EUR', '409.88 EUR, against 158.76 at the baseline'],
  );
  assert.match(first.note, /over the wind's samples alone: -250.00 EUR to -234.00 EUR/);
});

test("a sweep names its best point by the runs' objective, and says if the seeds cannot tell it from another", () => {
  function answerOf(objective, key, changes) {
    const points = changes.flatMap((seeds, size) =>
      seeds.map((change, seed) => ({
        values: [size],
        seed,
        played: {
          objective,
          baseline: before,
          optimized: { ...before, [key]: before[key] + change, vppCost: 9 - size },
        },
      })),
    );
    const sweep = { paths: ['size'], currency: 'EUR', points };
    return Object.values(sweepAnswer(sweep, groupBySettings(sweep))).join(' ');
  }
  const clear = answerOf('dayAhead', 'dsoRevenue', [
    [1, 2],
    [8, 10],
    [3, 4],
  ]);
  assert.match(
    clear,
    /^The best point is size=1, where the optimized tariff raises the DSO's day-ahead revenue by 9.00 EUR/,
  );
  assert.doesNotMatch(clear, /stand clear|end of the range/);
  assert.match(
    answerOf('peak', 'peak', [
      [-1, -3],
      [0, 0],
      [-2, -4],
    ]),
    /best point is size=2.*peak by 3.00 MW.*not stand clear of size=0.*end of the range/,
  );
  assert.match(answerOf('dayAhead', 'dsoRevenue', [[0], [0]]), /the cheapest point is size=1/);
});

test("a neutral sheet's answer says when the bill drifts on the days that it leads with", () => {
  const sentenceWith = (bill) =>
    sheetAnswer({
      period: { objective: 'peak', currency: 'EUR', billNeutral: true, days: [1, 2] },
      stretches: [{ name: 'the unseen days', before, after, baselineBill: { before: 9000, after: bill } }],
      whole: {},
    }).sentence;
  assert.match(sentenceWith(9851), /bill does not stay the same.* 851.00 EUR more/);
  assert.doesNotMatch(sentenceWith(9000), /bill/);
});

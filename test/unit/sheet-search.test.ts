import assert from 'node:assert/strict';
import { test } from 'node:test';
import { sum, times } from '../../agents/common/numbers.js';
import { randomStream } from '../../agents/common/random.js';
import { sheet as form } from '../../agents/dso/forms/sheet/form.js';
import { findCrossing, ratesOn, sheetAt, unknownsOf } from '../../agents/dso/forms/sheet/rates.js';
import { baselineOf } from '../../agents/dso/game.js';
import { parseScenario } from '../../orchestrator/input/scenario/load.js';
import { playInProcess } from '../../orchestrator/swarm/in-process.js';
import { InputError } from '../../protocol/errors.js';
import { bestValueOf, sheetPeriod } from '../support/sheet-play.js';

const range = (min, max) => ({ min, max });
const [NIGHT, DAY, EVENING] = [
  { from: '22:00', to: '06:00' },
  { from: '06:00', to: '22:00' },
  { from: '16:00', to: '20:00' },
];
const wave = (mean, swing, top) => times(24, (t) => mean + swing * Math.cos(((t - top) * Math.PI) / 12));

function dayOf(dso, { date = '2024-11-04', spread = 5, level = 70 } = {}) {
  return parseScenario({
    version: 1,
    date,
    timeZone: 'UTC',
    grid: { buyPrice: wave(level + spread, 30, 17), sellPrice: wave(level, 30, 17) },
    dso: { objective: 'peak', baseline: { fee: 40 }, ...dso },
    uncertainty: { samples: 20 },
    vpps: [
      { id: 'town', load: wave(4, 1, 18), storage: { maxPower: 3, capacity: 12, quadraticCost: 2 } },
      {
        id: 'farm',
        load: 1,
        wind: wave(1.2, 1, 12),
        storage: { maxPower: 1, capacity: 4, quadraticCost: 3 },
      },
    ],
  });
}
const periodOf = async (dso) => sheetPeriod([await dayOf(dso)]);
const tariffsOf = (sheet, choice) => (game) => ratesOn(sheetAt(sheet, choice), game.grid, game.windows);
/** As a share of the baseline's fee of 40. */
const missOf = ({ billOf, baselines }, tariffOn) =>
  (billOf(tariffOn) - billOf(baselineOf)) / (40 * sum(baselines.flatMap(({ purchases }) => purchases)));
const crosses = ({ all }, tariffOn) => all.some((game) => findCrossing(tariffOn(game)) >= 0);

function gridOf(sheet, count) {
  return unknownsOf(sheet).reduce(
    (choices, { min, max }) =>
      choices.flatMap((choice) => times(count, (k) => [...choice, min + ((max - min) * k) / (count - 1)])),
    [[]],
  );
}

const FEES = { fee: range(0, 80), peakCharge: range(0, 200), windows: [{ ...NIGHT, fee: range(0, 80) }] };
const FACTORS = {
  fee: range(-20, 80),
  feedInFee: range(-60, 10),
  windows: [
    { ...NIGHT, factor: range(0.1, 0.4) },
    { ...EVENING, factor: range(1, 2), feedInPrice: range(0, 300) },
  ],
};

for (const [name, sheet] of Object.entries({ FEES, FACTORS, WIDE: { ...FEES, fee: range(0, 50_000) } }))
  test(`every sheet played is new, neutral, in range, round and uncrossed: ${name}`, async () => {
    const period = await periodOf({ sheet, billNeutral: true });
    const rounds = period.search(25).slice(1);
    assert.equal(new Set(rounds.map(({ choice }) => choice.join())).size, 24);
    for (const { choice, tariffOn } of rounds) {
      assert.ok(Math.abs(missOf(period, tariffOn)) <= 1.0001e-4 && !crosses(period, tariffOn), `${choice}`);
      unknownsOf(sheet).forEach(({ min, max }, k) => assert.ok(min <= choice[k] && choice[k] <= max));
      for (const value of choice) assert.match(String(value), /^-?\d+(\.\d{1,5})?$/);
    }
  });

test('round 1 counts only if the ranges hold the baseline', async () => {
  const firstOf = async (sheet, baseline = { fee: 40 }) =>
    (await periodOf({ sheet, baseline })).open().first.choice;
  assert.deepEqual(await firstOf(FEES), [40, 0, 40]);
  assert.equal(await firstOf({ ...FEES, peakCharge: range(1, 200) }), undefined);
  assert.equal(await firstOf({ price: range(100, 200) }), undefined);
  assert.deepEqual(await firstOf(FEES, { fee: 30, windows: [{ ...NIGHT, fee: 7 }] }), [30, 0, 7]);
  const halves = [NIGHT, DAY].map((own) => ({ ...own, factor: range(2, 4) }));
  assert.deepEqual(await firstOf({ fee: range(0, 80), windows: halves }), [20, 2, 2]);
});

test('a sheet with nothing to search is played once, and the baseline is not played again', async () => {
  const choicesOf = async (dso) => (await periodOf(dso)).search(9).map(({ choice }) => choice);
  assert.deepEqual(await choicesOf({ sheet: { fee: 30 } }), [undefined, []]);
  assert.deepEqual(await choicesOf({ sheet: { fee: range(30, 30) } }), [undefined, [30]]);
  assert.deepEqual(await choicesOf({ sheet: { fee: 40 } }), [[]]);
  assert.deepEqual(await choicesOf({ sheet: { fee: range(39.99, 40.01) }, billNeutral: true }), [[40]]);
  const covered = { fee: range(45, 80), windows: [NIGHT, DAY].map((own) => ({ ...own, fee: 30 })) };
  assert.deepEqual(await choicesOf({ sheet: covered }), [undefined, [45]]);
});

test('a bill that cannot be met is refused, with the least miss and its direction', async () => {
  const refuses = async (dso, message) =>
    assert.throws((await periodOf({ billNeutral: true, ...dso })).open, { name: 'InputError', message });
  await refuses({ sheet: { fee: range(0, 30) } }, /less than .*\(25% of .*Raise the max/);
  await refuses({ sheet: { fee: range(44, 80) } }, /more than .*\(10% of .*Lower the min/);
  await refuses({ sheet: { fee: 41 } }, /more than .*\(2\.5% of .*make one a range/);
  assert.equal((await periodOf({ sheet: { fee: 40.01 }, billNeutral: true })).search(9).length, 2);
});

test('no random sheet is refused whose ranges hold a neutral one', async () => {
  const random = randomStream('ranges');
  const around = (value, width, least = -Infinity) =>
    range(
      Math.max(least, value - width * Math.max(0, random() - 0.5)),
      value + width * Math.max(0, random() - 0.5),
    );
  for (let count = 0; count < 40; count++) {
    // The baseline sits on the edge of crossing, where moving one number at a time gets stuck.
    const [fee, factor, evening] = [100 * random() - 30, 2 * random(), 60 * random()];
    const feedInFee = -5 - Math.min(fee, fee * factor);
    const sheetBy = (amount) => ({
      fee: amount(fee, 200),
      feedInFee: amount(feedInFee, 200),
      windows: [
        { ...NIGHT, factor: amount(factor, 4, 0) },
        { ...EVENING, fee: amount(evening, 50), feedInFee: amount(-5 - evening, 50) },
      ],
    });
    const sheet = sheetBy(around);
    const { all, baselines, billOf } = await periodOf({ sheet, baseline: { fee: 0 } });
    // A baseline of another shape with the same bill, so that copying it does not help.
    const bill = billOf(tariffsOf(sheetBy((value) => value)));
    const flat = (bill - billOf(baselineOf)) / sum(baselines[0].purchases);
    const games = all.map((game) => ({
      ...game,
      dso: { ...game.dso, billNeutral: true },
      baseline: { ...game.baseline, buyPrice: game.grid.buyPrice.map((price) => price + flat) },
    }));
    const { tariffOn } = form.open({ games, laterGames: [], baselines, judges: [] }).ask();
    assert.ok(
      Math.abs(billOf(tariffOn) - bill) <= 5e-4 * Math.abs(bill - billOf(baselineOf)),
      `case ${count}`,
    );
    assert.ok(!crosses({ all }, tariffOn), `case ${count}`);
  }
});

test('a refusal names the least miss of a grid, also where crossing sets it', async () => {
  const sheet = {
    fee: range(-45, 55),
    feedInFee: range(-80, 20),
    peakCharge: 1500,
    windows: [{ ...NIGHT, factor: range(0.2, 1) }],
  };
  const period = await periodOf({ sheet, billNeutral: true });
  const allowed = gridOf(sheet, 11)
    .map((choice) => tariffsOf(sheet, choice))
    .filter((own) => !crosses(period, own));
  const least = 100 * Math.min(...allowed.map((own) => missOf(period, own)));
  assert.throws(period.open, (error) => {
    const share = Number(/([\d.]+)%/.exec(error.message)[1]);
    return error instanceof InputError && Math.abs(share - least) < 1e-3 * least;
  });
});

test('a later day keeps the sheet from crossing, and the search reaches that edge', async () => {
  const dso = { objective: 'dayAhead', sheet: { fee: range(-50, -1), feedInFee: 0 } };
  const days = await Promise.all([
    dayOf(dso, { spread: 30 }),
    dayOf(dso, { date: '2024-11-05', spread: 12 }),
  ]);
  const fees = sheetPeriod(days, '2024-11-04')
    .search(12)
    .flatMap(({ choice = [] }) => choice);
  assert.equal(Math.min(...fees), -12);
});

test('a replay restores the search, and follows the journal where it differs', async () => {
  const period = await periodOf({ sheet: FEES, billNeutral: true });
  const nextAfter = (rounds) => {
    const search = period.open();
    for (const round of rounds) {
      if (round.number > 1) search.ask();
      const { tariffOn } = search.recall({ round: round.number, choice: round.choice });
      assert.deepEqual(tariffOn(period.all[0]), round.days[0].tariff);
      search.tell(round, round.value);
    }
    return search.ask().choice;
  };
  const [own, other] = [period.search(15), period.search(14, 99)];
  assert.deepEqual(nextAfter(own.slice(0, 14)), own[14].choice);
  const next = nextAfter(other).join();
  assert.ok(next !== own[14].choice.join() && other.every(({ choice }) => choice.join() !== next));
});

for (const objective of ['peak', 'dayAhead'])
  test(`40 rounds gain nearly what a grid of 343 sheets does: ${objective}`, async () => {
    const period = await periodOf({ sheet: FEES, objective });
    const baseline = period.valueOf(period.baselines);
    const best = Math.max(
      ...gridOf(FEES, 7).map((choice) => period.valueOf(period.play(tariffsOf(FEES, choice)))),
    );
    assert.ok(best > baseline + 1);
    assert.ok(bestValueOf(period.search(40)) - baseline >= 0.99 * (best - baseline));
  });

test('a whole game keeps a searched sheet under the objective settled', async () => {
  const { exchanges } = await playInProcess(await dayOf({ sheet: FEES, objective: 'settled', rounds: 12 }));
  const [fee, peakCharge] = exchanges.at(-1).choice;
  assert.ok(fee > 40 && peakCharge > 0);
});

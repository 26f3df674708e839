import assert from 'node:assert/strict';
import { test } from 'node:test';
import { ratesOn } from '../../agents/dso/forms/sheet/rates.js';
import { findMisfit } from '../../agents/dso/replies.js';
import { findBreach } from '../../agents/vpp/terms/terms.js';
import { computeBound, evaluateTariff, parseScenario, playGame } from '../../orchestrator/index.js';
import { identityOf } from '../../orchestrator/input/scenario/identity.js';
import { windowsOn } from '../../orchestrator/input/scenario/windows.js';
import { splitIntoRoles } from '../../orchestrator/swarm/roles.js';
import { assertClose } from '../support/close.js';
import { flatPair } from '../support/scenarios.js';
import { SEARCHED, town } from '../support/sheets.js';

async function ratesOf(sheet, date, rest = {}) {
  const day = await parseScenario({ ...flatPair('Europe/Berlin'), date, dso: { sheet }, ...rest });
  return ratesOn(sheet, day.grid, windowsOn(sheet, day));
}
const repeat = (...runs) => runs.flatMap(([count, value]) => Array(count).fill(value));

test('the first window that holds a step replaces what it names, and nothing else', async () => {
  const windows = [
    { from: '22:00', to: '06:00', price: 35, feedInFee: 4 },
    { from: '05:00', to: '08:00', factor: 1.5 },
    { from: '12:00', to: '14:00', feedInPrice: 1 },
  ];
  assert.deepEqual(await ratesOf({ fee: 10, feedInFee: 2, peakCharge: 7, windows }, '2024-05-10'), {
    buyPrice: repeat([6, 35], [2, 65], [14, 60], [2, 35]),
    sellPrice: repeat([6, 16], [6, 18], [2, 1], [8, 18], [2, 16]),
    peakCharge: 7,
  });
});

test("days and months are those of the step's own date", async () => {
  const night = (when) => ({ windows: [{ from: '22:00', to: '02:00', fee: 5, ...when }] });
  const [held, plain] = [repeat([2, 55], [20, 50], [2, 55]), repeat([24, 50])];
  for (const [when, date, expected] of [
    [{ days: 'weekdays' }, '2024-05-10', held],
    [{ days: 'weekdays' }, '2024-05-11', plain],
    [{ days: 'weekends' }, '2024-05-12', held],
    [{ days: ['mon'] }, '2024-05-13', held],
    [{ days: ['mon'] }, '2024-05-12', plain],
    [{ months: [12, 1] }, '2024-01-31', held],
    [{ months: [12, 1] }, '2024-02-01', plain],
  ])
    assert.deepEqual((await ratesOf(night(when), date)).buyPrice, expected, date);
});

test('windows follow the clock when it changes, at any length of step', async () => {
  const sheet = { windows: [{ from: '02:00', to: '04:00', fee: 5 }] };
  assert.deepEqual((await ratesOf(sheet, '2024-03-31')).buyPrice, repeat([2, 50], [1, 55], [20, 50]));
  assert.deepEqual(
    (await ratesOf(sheet, '2024-10-27', { stepMinutes: 15 })).buyPrice,
    repeat([8, 50], [12, 55], [80, 50]),
  );
});

test('a sheet that cannot be played is refused with its cause', async () => {
  const within = (window, own = {}) => ({ sheet: { ...own, windows: [{ name: 'w', ...window }] } });
  for (const [dso, cause, rest] of [
    [{ sheet: { fee: { min: 5, max: 1 } } }, /range of fee is empty/],
    [{ sheet: { fee: 1, price: 90 } }, /both fee and price/],
    [within({ from: '06:00', to: '06:00', fee: 1 }), /windows\[0\] \("w"\) holds no step/],
    [
      { sheet: { windows: [{ fee: 1 }, { from: '06:00', fee: 2 }] } },
      /windows\[1\] holds no step, because earlier/,
    ],
    [within({ from: '06:30', fee: 1 }), /edge at 06:30, inside a step of 60/],
    [within({ from: '25:00', fee: 1 }), /must be a time/],
    [within({ factor: 2 }), /no fee or price to multiply/],
    [within({ days: 'weekends', fee: 1 }), /has no date/, { date: undefined }],
    [
      within({ from: '03:00', to: '04:00', price: 20 }),
      /sellPrice of 30, above its buyPrice of 20, in step 3 .*2024-05-10/,
    ],
    [{ sheet: { price: { min: 0, max: 29 } } }, /even at best/],
    [{ baseline: { feedInPrice: 500 }, sheet: {} }, /dso.baseline gives a sellPrice/],
    [{ baseline: { fee: { min: 1, max: 2 } }, sheet: {} }, /dso.baseline.fee/],
    [
      { sheet: { peakCharge: 1 } },
      /lists span 48 hours/,
      { ...flatPair(), date: undefined, grid: { buyPrice: Array(48).fill(9), sellPrice: 1 } },
    ],
    [{ objective: 'cooperative', walkAway: 0 }, /walkAway .*cooperative/],
    [{ objective: 'peak' }, /peak needs dso.sheet/],
    [{ billNeutral: true }, /billNeutral needs dso.sheet/],
    [{ baseline: { fee: 1 } }, /baseline needs dso.sheet, or the command evaluate/],
    [{ sheet: {}, objective: 'cooperative' }, /cooperative cannot be judged from totals/],
    [{ sheet: {}, method: 'paper' }, /method paper/],
    [{ sheet: {}, rounds: 1 }, /at least 2 rounds/],
    [{ sheet: {} }, /noisy/, { privacy: { mode: 'noisy' } }],
    [within({ days: 'weekends', fee: { min: 0, max: 1 } }), /holds no step of the days that the search sees/],
  ])
    await assert.rejects(playGame(town(dso, rest)), { name: 'InputError', message: cause });
  await assert.rejects(computeBound(town({ sheet: {} })), /bound .*dso.sheet/);
});

test('a sheet has 60 rounds, unless the scenario names a number', async () => {
  const roundsOf = async (dso) => (await parseScenario(town(dso))).dso.rounds;
  assert.deepEqual(
    [await roundsOf({ sheet: {} }), await roundsOf({ sheet: {}, rounds: 150 }), await roundsOf({})],
    [60, 150, 150],
  );
});

test("each VPP pays for its own peak, which is the DSO's revenue", async () => {
  const scenario = await parseScenario({
    version: 1,
    stepMinutes: 30,
    grid: { buyPrice: [10, 10], sellPrice: 10 },
    vpps: [
      { id: 'early', load: [4, 0], storage: { maxPower: 1, capacity: 10 } },
      { id: 'late', load: [1, 2] },
      { id: 'seller', wind: [9, 1] },
    ],
  });
  const outcome = await evaluateTariff(scenario, { ...scenario.grid, windIncentive: 0, peakCharge: 100 });
  assert.deepEqual(
    outcome.vpps.map(({ trade }) => trade),
    [
      [3, 1],
      [1, 2],
      [-9, -1],
    ],
  );
  outcome.vpps.forEach(({ cost }, i) => assertClose(cost, [320, 215, -50][i], 1e-8));
  assert.deepEqual([outcome.sumOfPeaks, outcome.dsoRevenue, outcome.peak], [5, 500, 5]);
  assertClose(outcome.systemCost, -15, 1e-6);
});

test('a reply without the peak, or with another than its trades have, is not taken', () => {
  const request = {
    type: 'tariff',
    tariff: { buyPrice: [2, 2], sellPrice: [1, 1], windIncentive: 0, peakCharge: 0 },
  };
  const misfitOf = (watts) =>
    findMisfit({ privacy: { mode: 'open' } }, request, { type: 'quantities', watts });
  assert.equal(misfitOf([5, -7, 5]), undefined);
  assert.match(misfitOf([5, -7]), /2 values, not 3/);
  assert.match(misfitOf([5, -7, 4]), /watts\[2\]/);
});

test('agreed terms admit the sheets within the ranges, and no other tariff', async () => {
  const day = await parseScenario(town(SEARCHED));
  const { dso, vpps } = splitIntoRoles({ days: [day] });
  const [{ game }] = dso.days;
  const breachOf = (tariff, { terms } = vpps[0].days[0]) => findBreach(terms, { type: 'tariff', tariff });
  const sheet = (fee, evening, peakCharge) => ({
    ...ratesOn({ fee, peakCharge, windows: [{ fee: evening }] }, day.grid, game.windows),
    windIncentive: 0,
  });
  for (const tariff of [game.baseline, sheet(0, 80, 200), sheet(12.345, 0.1, 0)])
    assert.equal(breachOf(tariff), undefined);
  assert.match(breachOf(sheet(81, 0, 0)), /buyPrice\[0\]/);
  assert.match(breachOf(sheet(1, 1, 201)), /peakCharge is 201/);
  assert.match(breachOf({ ...sheet(1, 1, 1), windIncentive: 3 }), /windIncentive/);
  const probe = sheet(10, 10, 10);
  assert.match(
    breachOf({ ...probe, buyPrice: probe.buyPrice.with(5, probe.buyPrice[5] + 1) }),
    /different levels/,
  );
  assert.match(breachOf({ ...probe, sellPrice: probe.sellPrice.with(5, 29) }), /sellPrice\[5\]/);
  const [plain] = splitIntoRoles({ days: [await parseScenario(town())] }).vpps[0].days;
  assert.match(breachOf({ ...day.grid, windIncentive: 0, peakCharge: 0 }, plain), /no peakCharge was agreed/);
});

test('a later default is no part of a fingerprint, and another value is', async () => {
  const textOf = async (dso) => JSON.stringify(identityOf(await parseScenario(town({ sheet: {}, ...dso }))));
  assert.equal(await textOf({ billNeutral: false }), await textOf({}));
  assert.notEqual(await textOf({ billNeutral: true }), await textOf({}));
});

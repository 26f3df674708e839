import assert from 'node:assert/strict';
import { cpSync, existsSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { joinSeries } from '../../agents/common/series.js';
import { loadDays } from '../../orchestrator/input/scenario/load.js';
import {
  childrenOf,
  journalLength,
  newFolder,
  readJson,
  readText,
  ROOT,
  stackelgrid,
  start,
  succeed,
  waitUntil,
  writeTemporary,
} from '../support/cli.js';
import { assertClose } from '../support/close.js';
import { assertFeasible, assertValidSchedule, costOf } from '../support/dispatch-rules.js';

// The clocks change on the second day.
const DATES = ['2024-03-30', '2024-03-31', '2024-04-01'];
const PERIOD = ['--from', DATES[0], '--to', DATES[2], '--hosts', 1];

/** A scenario whose `columns` are a table with a row for each of the 71 hours. */
function scenarioWith(columns, make) {
  const first = Date.parse('2024-03-29T23:00Z');
  const rows = Array.from({ length: 71 }, (_, h) => [
    new Date(first + h * 3600_000).toISOString(),
    ...Object.values(columns).map((of) => of(h)),
  ]);
  const table = writeTemporary([['time', ...Object.keys(columns)], ...rows].join('\n'), 'hours.csv');
  const series = (column, offset) => ({ file: table, column, offset });
  return writeTemporary({
    version: 1,
    timeZone: 'Europe/Berlin',
    carryOver: true,
    uncertainty: { samples: 3 },
    ...make(series),
  });
}

const priceAt = (h) => 40 + 45 * Number(h >= 24 && h < 47) + ((h * 7) % 13);
const fleetWith = (dso, coupling = 'joint') =>
  scenarioWith({ price: priceAt, wind: (h) => (h * 5) % 7 }, (series) => ({
    grid: { buyPrice: series('price', 25), sellPrice: series('price') },
    dso: { rounds: 4, ...dso },
    vpps: [
      {
        id: 'depot',
        load: 1,
        wind: series('wind'),
        storage: { maxPower: 1, capacity: 12, quadraticCost: 2 },
      },
      {
        id: 'works',
        load: 3,
        turbine: { maxPower: 4, ramp: 0.4, quadraticCost: 2, linearCost: 80 },
        dataCenter: { id: 'racks', coupling, powerAtFullCpu: 1, tasks: [{ cpu: 0.6, hours: 3 }] },
      },
    ],
  }));
const resultsOf = (out) => DATES.map((date) => readText(out, date, 'result.json'));

async function play(command, file, ...flags) {
  const out = newFolder();
  await succeed(command, file, '--out', out, ...PERIOD, ...flags);
  return out;
}

/** Each outcome's days, put end to end, must be one valid dispatch, and each day must cost what its own steps do. */
async function assertChained(file, out, outcomes) {
  const days = await loadDays(file, { from: DATES[0], to: DATES[2] });
  for (const name of outcomes) {
    const played = DATES.map((date) => readJson(out, date, 'result.json')[name]);
    days[0].vpps.forEach((_, i) => {
      const [plants, dispatches] = [days, played].map((each) => each.map(({ vpps }) => vpps[i]));
      assertFeasible({ plant: plants.reduce(joinSeries), dt: 1 }, dispatches.reduce(joinSeries));
      dispatches.forEach((dispatch, d) => {
        const { dataCenter } = dispatch;
        const peak = (played[d].peakCharge ?? 0) * Math.max(0, ...dispatch.trade);
        assertClose(
          dispatch.cost,
          costOf({ plant: plants[d], tariff: played[d], dt: 1 }, dispatch) + peak,
          1e-3,
        );
        if (dataCenter) assertValidSchedule(plants[d].dataCenter, 1, dataCenter.tasks, dataCenter.power);
      });
    });
    assert.ok(played[0].vpps[0].soc.at(-1) > 0.6, 'the battery is filled for the dear day');
  }
}

const daily = fleetWith({});
const whole = await play('run', daily);

test('under daily searches, the baseline and the optimized tariff are each one chain', async () => {
  await assertChained(daily, whole, ['baseline', 'optimized']);
  assert.doesNotMatch(readText(whole, DATES[1], 'rounds.jsonl'), /"state"|"storage"/);
});

test('a standing sheet is a chain through seen and unseen days, which its evaluation repeats', async () => {
  const sheet = { fee: { min: 0, max: 20 }, peakCharge: { min: 5, max: 40 } };
  const file = fleetWith({ objective: 'settled', baseline: { fee: 10 }, sheet }, 'incentive');
  const out = await play('run', file, '--search-to', DATES[1], '--privacy', 'secure-sum');
  await assertChained(file, out, ['baseline', 'incentiveOnly', 'optimized']);
  const again = await play('evaluate', file, '--sheet', join(out, 'sheet.json'));
  const [found, evaluated] = [out, again].map((folder) => readJson(folder, 'summary.json').totals);
  assert.deepEqual(
    [evaluated.baseline.vppCost, evaluated.evaluated.vppCost],
    [found.baseline.vppCost, found.optimized.vppCost],
  );
});

test('a VPP that shades, and a DSO that walks away from some days, stay one chain', async () => {
  const scenario = readJson(fleetWith({ rounds: 8, walkAway: 0.02 }));
  scenario.vpps[1].markup = 0.05;
  const file = writeTemporary(scenario);
  const out = await play('run', file);
  await assertChained(file, out, ['baseline', 'optimized']);
  const [shaded, truthful] = [out, whole].map((folder) => readJson(folder, 'summary.json'));
  assert.deepEqual(shaded.totals.baseline.vppCost, truthful.totals.baseline.vppCost);
  assert.ok(shaded.days.some(({ walkedAway }) => walkedAway));
});

test('under noise, where a day is committed once, the days are one chain too', async () => {
  const file = fleetWith({ rounds: 8 });
  await assertChained(file, await play('run', file, '--privacy', 'noisy', '--epsilon', 1000), [
    'baseline',
    'optimized',
  ]);
});

test('a host that is killed takes up its states again', async () => {
  const out = newFolder();
  const { child, ended } = start(['run', daily, '--out', out, ...PERIOD]);
  await waitUntil('the second day has begun', () => journalLength(join(out, DATES[1])) > 0);
  process.kill(childrenOf(child.pid).find(({ command }) => command.includes('agent vpp')).pid, 'SIGKILL');
  const { code, stderr } = await ended;
  assert.equal(code, 0, stderr);
  assert.match(stderr, /restarting/);
  assert.deepEqual(resultsOf(out), resultsOf(whole));
});

test('a resumed run gives the same bytes, also if the states were lost', async () => {
  const out = newFolder();
  cpSync(whole, out, { recursive: true });
  const journal = join(DATES[1], 'rounds.jsonl');
  writeFileSync(
    join(out, journal),
    readText(whole, journal)
      .split(/(?<=\n)/)
      .slice(0, 3)
      .join(''),
  );
  for (const lost of [join(DATES[2], 'rounds.jsonl'), 'private/ledger-depot.states.jsonl'])
    rmSync(join(out, lost));
  await succeed('run', daily, '--out', out, '--resume', ...PERIOD);
  assert.deepEqual(resultsOf(out), resultsOf(whole));
  const shorter = await stackelgrid(
    'run',
    daily,
    '--out',
    out,
    '--resume',
    '--from',
    DATES[0],
    '--to',
    DATES[1],
  );
  assert.match(shorter.stderr, /another scenario or other settings/);
});

test('a state from which tomorrow cannot be served names the VPP, the device and the day, and keeps the finished days', async () => {
  // Each day is fine alone, but the turbine cannot rise by 4 MW at the second midnight.
  const file = scenarioWith({ load: (h) => (h < 47 ? 0.5 : 4.5) }, (series) => ({
    grid: { buyPrice: 50, sellPrice: 20 },
    dso: { rounds: 2 },
    vpps: [
      {
        id: 'mill',
        load: series('load'),
        tradeLimit: 0.5,
        turbine: { maxPower: 5, ramp: 1, linearCost: 30 },
      },
    ],
  }));
  const out = newFolder();
  const { code, stderr } = await stackelgrid('run', file, '--out', out, ...PERIOD);
  assert.equal(code, 1);
  assert.match(stderr, /mill on 2024-03-31: in step 0 .* of the next day .*turbine\.ramp/);
  assert.ok(existsSync(join(out, DATES[0], 'result.json')));
  assert.doesNotMatch(readText(out, '.status.json'), /turbine/);
});

test('what cannot carry a state over is refused by name', async () => {
  const guest = { ...readJson(daily), vpps: [{ id: 'guest', external: true }] };
  const onFeeder = [
    join(ROOT, 'examples/feeder/scenario.yaml'),
    '--set',
    'carryOver=true',
    '--from',
    '2024-05-08',
    '--to',
    '2024-05-09',
  ];
  const refusals = [
    await stackelgrid('run', ...onFeeder, '--out', newFolder()),
    await stackelgrid('run', writeTemporary(guest), '--out', newFolder(), ...PERIOD),
    await stackelgrid('audit', join(whole, DATES[0]), '--scenario', daily),
  ];
  for (const { code, stderr } of refusals)
    assert.deepEqual([code, /carryOver/.test(stderr)], [2, true], stderr);
});

// PEAK_VPPS=200 npm run bench -- peak-charge [--reference FOLDER]
import { join } from 'node:path';
import { times } from '../../agents/common/numbers.js';
import { createFollower, solveDispatch } from '../../agents/vpp/dispatch.js';
import { generateScenario, loadScenario, parseScenario } from '../../orchestrator/index.js';
import { hardDay } from '../support/hard-day.js';
import { compareWithPlain, convexPeakCase, integerPeakCase, withPeakCharge } from '../support/peak-check.js';
import { meanTime, measure, worstGap } from './followers.js';
import { printTable } from './table.js';

const COUNT = Number(process.env.PEAK_VPPS ?? 2000);
const CHARGES = [10, 100, 600];
const TURNS = 9;

function benchCosts() {
  const kinds = {
    'Without integers': times(COUNT, (seed) => compareWithPlain(convexPeakCase(seed))),
    'With integers': times(Math.ceil(COUNT / 10), (seed) => compareWithPlain(integerPeakCase(seed), 1e-6)),
  };
  printTable(
    'Random VPPs under a peak charge against HiGHS alone, as shares of the cost',
    ['VPPs', 'Compared', 'Worst cost difference', 'Worst gap', 'Worst excess over the gap'],
    Object.entries(kinds).map(([name, all]) => {
      const results = all.filter(Boolean);
      const worst = (of) => Math.max(0, ...results.map(of)).toExponential(1);
      return [
        name,
        results.length,
        worst(({ excess }) => Math.abs(excess)),
        worst(({ gap }) => gap),
        worst(({ overstated }) => overstated),
      ];
    }),
  );
}

/** Milliseconds a reply at each charge, with none first. The charges take turns, and each counts with its median turn. */
function timeReplies({ grid, vpps, stepMinutes }) {
  const followers = vpps.map((plant) => createFollower(plant, stepMinutes / 60));
  const fees = times(Math.ceil(100 / vpps.length), (k) => 20 + (k % 40));
  const askAll = (peakCharge) => {
    for (const fee of fees) {
      const tariff = {
        buyPrice: grid.buyPrice.map((price) => price + fee),
        sellPrice: grid.sellPrice,
        windIncentive: 0,
        peakCharge,
      };
      for (const follower of followers) follower({ tariff });
    }
    return {};
  };
  const turns = times(TURNS, () => [0, ...CHARGES].map((charge) => measure(askAll, charge).milliseconds));
  return turns[0].map(
    (_, k) => turns.map((turn) => turn[k]).sort((a, b) => a - b)[TURNS >> 1] / (fees.length * vpps.length),
  );
}

async function benchConvexTimes(reference) {
  const fleets = {};
  if (reference) fleets.District = await loadScenario(join(reference, 'cases', 'district.json'));
  for (const stepMinutes of [60, 15])
    fleets[`Generated, ${stepMinutes} minutes`] = await parseScenario(
      generateScenario({ vpps: 50, stepMinutes }),
    );
  printTable(
    'A reply without integers, in processor time',
    ['Fleet', 'No peak charge, ms', ...CHARGES.map((charge) => `Ratio at ${charge}`)],
    Object.entries(fleets).map(([name, scenario]) => {
      const [without, ...charged] = timeReplies(scenario);
      return [name, without.toFixed(3), ...charged.map((time) => (time / without).toFixed(2))];
    }),
  );
}

function benchIntegerTimes() {
  const count = Math.ceil(COUNT / 100);
  const days = times(count, (seed) => {
    const day = hardDay(seed);
    return withPeakCharge(day, 2 * Math.max(...day.tariff.buyPrice));
  });
  const kinds = {
    'Random, 24 steps': times(7 * count, (seed) => integerPeakCase(seed, 24).problem),
    'Lossy storage at negative prices': days.map((day) => ({ ...day, dataCenter: undefined })),
    'The same beside a data center, 24 steps': days.filter(({ dt }) => dt === 1),
  };
  printTable(
    'A reply with integers, in processor time',
    ['VPPs', 'No peak charge, ms', 'With one, ms', 'Ratio', 'Worst gap without', 'Worst gap with'],
    Object.entries(kinds).map(([name, problems]) => {
      const without = problems.map((problem) => measure(solveDispatch, withPeakCharge(problem, 0)));
      const charged = problems.map((problem) => measure(solveDispatch, problem));
      const figures = [meanTime(without), meanTime(charged), meanTime(charged) / meanTime(without)];
      return [name, ...figures.map((value) => value.toFixed(1)), worstGap(without), worstGap(charged)];
    }),
  );
}

export async function benchPeakCharge(reference) {
  await benchConvexTimes(reference);
  benchIntegerTimes();
  benchCosts();
}

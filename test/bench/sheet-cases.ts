import { join } from 'node:path';
import { generateScenario } from '../../orchestrator/input/scenario/generate.js';
import { loadDays, parseScenario } from '../../orchestrator/input/scenario/load.js';

const range = (min, max) => ({ min, max });
export const BASELINE_FEE = 40;
const FEE = range(0, 80);
const [NIGHT, MORNING, NOON, EVENING] = [
  { from: '22:00', to: '06:00' },
  { from: '06:00', to: '10:00' },
  { from: '10:00', to: '16:00' },
  { from: '16:00', to: '20:00', days: 'weekdays' },
];

const SHEETS = {
  fees: {
    fee: FEE,
    peakCharge: range(0, 200),
    windows: [NIGHT, EVENING].map((own) => ({ ...own, fee: FEE })),
  },
  factors: {
    fee: FEE,
    peakCharge: range(0, 150),
    windows: [
      { ...NIGHT, factor: range(0.1, 1.5) },
      { ...NOON, factor: range(0.1, 1) },
      { ...EVENING, factor: range(1, 2) },
    ],
  },
  'feed-in': {
    fee: FEE,
    feedInFee: range(-20, 40),
    peakCharge: range(0, 200),
    windows: [
      { ...NOON, fee: range(-20, 80), feedInFee: range(-20, 80) },
      { ...EVENING, fee: FEE },
    ],
  },
  twelve: {
    fee: FEE,
    feedInFee: range(-20, 40),
    peakCharge: range(0, 300),
    windows: [
      { from: '02:00', to: '04:00', fee: FEE },
      ...[NIGHT, MORNING, NOON, EVENING].map((own) => ({ ...own, fee: FEE, feedInFee: range(-20, 40) })),
    ],
  },
};

/** Adds made-up solar output of up to 7 MW to each VPP's wind, so that the fleet exports at noon. */
function withSolar(day) {
  const sun = (t) => 7 * Math.max(0, Math.sin(((t - 6) * Math.PI) / 14));
  return day.vpps.map((vpp) => ({
    ...vpp,
    tradeLimit: 40,
    wind: vpp.wind.map((power, t) => power + sun(t)),
  }));
}

/** District's days, with its own fleet, with solar added, or with the generated fleet of a seed. */
export async function sheetDays(reference, [fleet, from, to, sheet, billNeutral, objective = 'peak']) {
  const days = await loadDays(join(reference, 'cases', 'district.json'), { from, to });
  const dso = { objective, baseline: { fee: BASELINE_FEE }, billNeutral, sheet: SHEETS[sheet] };
  const vppsOn = (day) =>
    typeof fleet === 'number'
      ? generateScenario({ vpps: 4, seed: fleet }).vpps
      : fleet === 'solar'
        ? withSolar(day)
        : day.vpps;
  return Promise.all(days.map((day) => parseScenario({ ...day, dso, vpps: vppsOn(day) })));
}

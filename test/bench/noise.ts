import { sum, times } from '../../agents/common/numbers.js';
import { generateScenario } from '../../orchestrator/input/scenario/generate.js';
import { parseScenario } from '../../orchestrator/input/scenario/load.js';
import { applyOverrides } from '../../orchestrator/input/scenario/overrides.js';
import { playGame } from '../../orchestrator/workflows/library.js';
import { printTable } from './table.js';

/** The search's settings were chosen on seeds 101 to 145. */
const SEEDS = times(12, (k) => k + 1);
const percent = (share) => `${(100 * share).toFixed(1)}%`;

async function revenuesOf(vpps, seed, overrides) {
  const scenario = await parseScenario({ ...generateScenario({ vpps, seed }), uncertainty: { samples: 1 } });
  const { baseline, optimized } = await playGame(applyOverrides(scenario, { rounds: 40, ...overrides }));
  return { baseline: baseline.dsoRevenue, gain: optimized.dsoRevenue - baseline.dsoRevenue };
}

export async function benchNoise() {
  const rows = [];
  for (const vpps of [30, 100, 300, 1000]) {
    const [open, noisy] = [[], []];
    for (const seed of SEEDS) {
      open.push(await revenuesOf(vpps, seed, {}));
      noisy.push(await revenuesOf(vpps, seed, { privacy: 'noisy', epsilon: 8, delta: 1e-6, clip: 2.5 }));
    }
    const total = (games) => sum(games.map(({ gain }) => gain));
    const worst = Math.min(...noisy.map(({ baseline, gain }) => gain / Math.abs(baseline)));
    rows.push([
      vpps,
      percent(total(noisy) / total(open)),
      percent(worst),
      noisy.filter(({ gain }) => gain === 0).length,
    ]);
  }
  printTable(
    'Gain kept at ε = 8 and a clip of 2.5, over twelve generated fleets',
    ['VPPs', 'Gain kept', 'Worst fleet, against its baseline', "Fleets left at the grid's prices"],
    rows,
  );
}

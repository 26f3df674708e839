import { sum, times } from '../../agents/common/numbers.js';
import { seenTotals } from '../../orchestrator/analysis/audit/seen-totals.js';
import { scoreFinds } from '../../orchestrator/analysis/audit/unnamed/match.js';
import { separateDevices } from '../../orchestrator/analysis/audit/unnamed/separate.js';
import { generateScenario } from '../../orchestrator/input/scenario/generate.js';
import { parseScenario } from '../../orchestrator/input/scenario/load.js';
import { playInProcess } from '../../orchestrator/swarm/in-process.js';
import { readCase } from '../support/scenarios.js';
import { printTable } from './table.js';

/** The audit was designed on seeds up to 20. */
const FIRST_SEED = 101;

const seeded = (name) => (seed) => ({ ...readCase(name), seed });
const generated =
  (vpps, options = {}) =>
  (seed) =>
    generateScenario({ vpps, seed, ...options });
const withoutTurbines = (vpps) => (seed) => {
  const fleet = generateScenario({ vpps, seed });
  return { ...fleet, vpps: fleet.vpps.map((vpp) => ({ ...vpp, turbine: undefined })) };
};

const curves = { method: 'curves', rounds: 100 };
const probe = (rounds) => ({ method: 'probe', rounds });

const RUNS = [
  ['3 VPPs', generated(3), 8, curves],
  ['10 VPPs', generated(10), 8, curves],
  ['30 VPPs', generated(30), 3, curves],
  ['10, quarter-hours', generated(10, { stepMinutes: 15 }), 3, curves],
  ['10, vehicles and heat pumps', generated(10, { devices: ['evFleet', 'heatPump'] }), 3, curves],
  ['3, turbines with starts', generated(3, { devices: ['turbineStarts'] }), 3, curves],
  ['10, no turbines', withoutTurbines(10), 3, curves],
  ['10 VPPs', generated(10), 3, { ...curves, objective: 'settled' }],
  ['10 VPPs', generated(10), 5, { ...curves, objective: 'cooperative' }],
  ['10 VPPs', generated(10), 5, { method: 'paper', rounds: 60 }],
  ['`paper`', seeded('paper'), 2, probe(50)],
  ['10 VPPs', generated(10), 20, probe(150)],
  ['10, `noisy`', generated(10), 5, probe(150), 'noisy'],
  ['30 VPPs', generated(30), 3, probe(150)],
  ['100 VPPs', generated(100), 1, probe(150)],
];

/** Counts the single devices that the audit reads from totals. */
export async function benchAudit() {
  const rows = [];
  // Open mode has the totals of secure sums, and spares the masks.
  for (const [name, documentOf, runs, dso, mode = 'open'] of RUNS) {
    const audits = [];
    for (const seed of times(runs, (k) => FIRST_SEED + k)) {
      const document = documentOf(seed);
      const scenario = await parseScenario({
        ...document,
        dso: { ...document.dso, ...dso },
        privacy: { mode },
      });
      const { game, exchanges } = await playInProcess(scenario);
      audits.push(scoreFinds(separateDevices(seenTotals(game, exchanges), game.vpps.length), scenario));
    }
    const total = (kind, key) => sum(audits.map(({ counts }) => counts[kind][key]));
    const found = (kind) => `${total(kind, 'trueFinds')} (${total(kind, 'falseFinds')})`;
    const leaks = audits.map(({ leak }) => Math.round(100 * leak));
    rows.push([
      name,
      `\`${dso.objective ?? dso.method}\`, ${dso.rounds}`,
      runs,
      total('turbines', 'present'),
      ...['turbines', 'quadraticCosts', 'interruptibles'].map(found),
      `${[...new Set([Math.min(...leaks), Math.max(...leaks)])].join(' to ')}%`,
    ]);
  }
  const header = [
    'Fleet',
    'Search, rounds',
    'Runs',
    'Turbines',
    'Both costs',
    '`quadraticCost` only',
    'Interruptible',
    'Unnamed leak',
  ];
  printTable('Single devices read from totals, with false finds in brackets', header, rows);
}

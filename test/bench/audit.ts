import { sum, times } from '../../agents/common/numbers.js';
import { auditRun } from '../../orchestrator/analysis/audit/audit.js';
import { generateScenario } from '../../orchestrator/input/scenario/generate.js';
import { parseScenario } from '../../orchestrator/input/scenario/load.js';
import { playInProcess } from '../../orchestrator/swarm/in-process.js';
import { readCase } from '../support/scenarios.js';
import { printTable, timed } from './table.js';

/** The audit was designed on seeds up to 20. */
const FIRST_SEED = 101;

const seeded = (name) => (seed) => ({ ...readCase(name), seed });
const generated = (vpps) => (seed) => generateScenario({ vpps, seed });

const RUNS = [
  ['`paper`', seeded('paper'), 5, 'secure-sum', 'probe', 50],
  ['`convex`', seeded('convex'), 5, 'secure-sum', 'probe', 50],
  ['10 VPPs', generated(10), 20, 'secure-sum', 'probe', 150],
  ['10 VPPs', generated(10), 3, 'secure-sum', 'curves', 100],
  ['10 VPPs', generated(10), 5, 'noisy', 'probe', 150],
  ['30 VPPs', generated(30), 3, 'secure-sum', 'probe', 150],
  // Open mode has the same totals, and spares the masks of a large fleet.
  ['100 VPPs', generated(100), 1, 'open', 'probe', 150],
  ['1,000 VPPs', generated(1000), 1, 'open', 'probe', 33],
];

/** Counts the single devices that the audit reads from totals. */
export async function benchAudit() {
  const rows = [];
  for (const [name, documentOf, runs, mode, method, rounds] of RUNS) {
    const audits = [];
    for (const seed of times(runs, (k) => FIRST_SEED + k)) {
      const document = documentOf(seed);
      const dso = { ...document.dso, method, rounds };
      const scenario = await parseScenario({ ...document, dso, privacy: { mode } });
      const journal = await playInProcess(scenario);
      audits.push(await timed(() => auditRun(journal, scenario).unnamed));
    }
    const cells = ['turbines', 'interruptibles'].flatMap((device) => {
      const total = (key) => sum(audits.map(({ value }) => value.counts[device][key]));
      return [`${total('trueFinds')} of ${total('present')}`, total('falseFinds')];
    });
    const leaks = audits.map(({ value }) => Math.round(100 * value.leak));
    const seconds = Math.max(...audits.map(({ milliseconds }) => milliseconds)) / 1000;
    const range = [...new Set([Math.min(...leaks), Math.max(...leaks)])].join(' to ');
    rows.push([
      name,
      runs,
      `\`${mode}\`, \`${method}\`, ${rounds}`,
      ...cells,
      `${range}%`,
      seconds.toFixed(1),
    ]);
  }
  const header = [
    'Fleet',
    'Runs',
    'Mode, method, rounds',
    'Turbines',
    'False',
    'Interruptible',
    'False',
    'Unnamed leak',
    'Seconds',
  ];
  printTable('Single devices read from totals', header, rows);
}

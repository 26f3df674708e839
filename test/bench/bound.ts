import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { computeBound } from '../../orchestrator/analysis/bound/bound.js';
import { loadScenario } from '../../orchestrator/input/scenario/load.js';
import { printTable, timed } from './table.js';

const OWN_REFERENCE = fileURLToPath(new URL('../../../test', import.meta.url));

/** Runs `bound`, with its default time limit, on each case in `reference`/cases that has a known optimum. */
export async function benchBound(reference?: string) {
  const cases = join(reference ?? OWN_REFERENCE, 'cases');
  const expected = JSON.parse(readFileSync(join(cases, 'expected.json'), 'utf8'));
  const percent = (share) => `${(100 * share).toFixed(2)}%`;
  const rows = [];
  for (const name of Object.keys(expected).filter((key) => expected[key].optimum)) {
    const known = expected[name].optimum.bestKnown;
    const scenario = await loadScenario(join(cases, `${name}.json`));
    const { value: bound, milliseconds } = await timed(() => computeBound(scenario));
    rows.push([
      name,
      known.toFixed(2),
      bound.bestKnown.toFixed(2),
      percent(bound.bestKnown / known - 1),
      bound.upperBound?.toFixed(2) ?? 'none',
      bound.gap === null ? '' : percent(bound.gap),
      (milliseconds / 1000).toFixed(1),
    ]);
  }
  const header = ['Case', 'Reference', '`bestKnown`', 'Against reference', '`upperBound`', 'Gap', 'Seconds'];
  printTable('The full-information bound', header, rows);
}

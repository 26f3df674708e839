import { join } from 'node:path';
import { COMMAND, newFolder, readJson, startProgram } from '../support/cli.js';
import { buildRelease, RELEASE } from './release.js';
import { printTable, timed } from './table.js';

async function runTenRounds(command, scenario) {
  const out = newFolder();
  const args = [command, 'run', scenario, '--rounds', 10, '--out', out];
  const { value, milliseconds } = await timed(() => startProgram(process.execPath, args).ended);
  if (value.code !== 0) throw new Error(value.stderr);
  return { seconds: milliseconds / 1000, result: readJson(out, 'result.json') };
}

/** A whole run, as a user would start it, of one lossy battery on a day with seven hours of negative prices. */
export async function benchNegativeRun(reference) {
  if (!reference) return console.log('\nNot run: negative-quarter-hours.json, which needs --reference.');
  const scenario = join(reference, 'cases', 'faults', 'negative-quarter-hours.json');
  const before = await runTenRounds(join(buildRelease(), 'orchestrator/cli/main.js'), scenario);
  const now = await runTenRounds(COMMAND, scenario);
  const worstGap = ({ result: { baseline, optimized } }) =>
    Math.max(...[baseline, optimized].flatMap(({ vpps }) => vpps.map(({ gap }) => gap))).toExponential(1);
  printTable(
    `Ten rounds of negative-quarter-hours.json, against ${RELEASE}`,
    ['Release, s', 'Now, s', 'Ratio', 'Worst reported gap, release', 'Worst reported gap now'],
    [
      [
        ...[before.seconds, now.seconds, before.seconds / now.seconds].map((value) => value.toFixed(1)),
        ...[before, now].map(worstGap),
      ],
    ],
  );
}

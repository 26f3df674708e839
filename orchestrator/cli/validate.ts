import { InputError } from '../../protocol/errors.js';
import { LIMITS } from '../../protocol/limits.js';
import { sourceOf } from '../input/files/stdin.js';
import { warningsFor } from '../input/scenario/feasibility.js';
import { inspectScenario, type LoadOptions } from '../input/scenario/load.js';
import { dataCenterHosts } from '../input/scenario/schema.js';
import { describeReading } from '../report/readings.js';
import { printable } from '../report/terminal.js';

/** After so many series, a column is described only once, however many rows of a fleet use it. */
const MOST_REPEATED = 30;

export async function validateCommand(
  file: string,
  flags: LoadOptions & { print?: boolean; json?: boolean },
): Promise<void> {
  const print = flags.print ?? flags.json;
  const [readings, columns] = [[] as string[], new Set<string>()];
  const scenario = await inspectScenario(file, flags, (field, reading) => {
    const column = JSON.stringify([field.series.file, field.series.column]);
    if (readings.length < MOST_REPEATED || !columns.has(column))
      readings.push(describeReading(field, reading()));
    columns.add(column);
  });
  for (const warning of warningsFor([scenario])) console.error(printable(warning));
  if (print && scenario.vpps.length > LIMITS.singleVpps)
    throw new InputError(
      `--print writes out at most ${LIMITS.singleVpps} VPPs, and ${file} has ${scenario.vpps.length}`,
    );
  if (print) return console.log(JSON.stringify(scenario));
  const dataCenters = dataCenterHosts(scenario).length;
  const steps = `${scenario.grid.buyPrice.length} steps of ${scenario.stepMinutes} minutes`;
  console.log(
    printable(
      `${sourceOf(file)} is valid: ${steps}; VPPs: ${scenario.vpps.length}; data centers: ${dataCenters}`,
    ),
  );
  for (const reading of readings) console.log(`\n${printable(reading)}`);
}

import { InputError } from '../../protocol/errors.js';
import { LIMITS } from '../../protocol/limits.js';
import { sourceOf } from '../input/files/stdin.js';
import { warningsFor } from '../input/scenario/feasibility.js';
import { inspectScenario, type LoadOptions } from '../input/scenario/load.js';
import type { DateRange } from '../input/scenario/period.js';
import { dataCenterHosts } from '../input/scenario/schema.js';
import { describeReading } from '../report/readings.js';
import { printable } from '../report/terminal.js';
import { loadPlan } from '../workflows/plan.js';

/** After so many series, a column is described only once, however many rows of a fleet use it. */
const MOST_REPEATED = 30;

type ValidateFlags = LoadOptions & Partial<DateRange> & { print?: boolean; json?: boolean };

async function validatePeriod(file: string, flags: ValidateFlags): Promise<void> {
  if (flags.print ?? flags.json)
    throw new InputError('--print and --json write one day, and cannot go with --from and --to');
  const { days } = await loadPlan(file, flags);
  for (const warning of warningsFor(days)) console.error(printable(warning));
  console.log(
    printable(
      `${sourceOf(file)} is valid from ${flags.from} to ${flags.to}. With --date, validate shows how a day is read`,
    ),
  );
}

export async function validateCommand(file: string, flags: ValidateFlags): Promise<void> {
  if ((flags.from ?? flags.to) !== undefined) return validatePeriod(file, flags);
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

import { warningsFor } from '../input/scenario/feasibility.js';
import { inspectScenario, type LoadOptions } from '../input/scenario/load.js';
import { ownVpps } from '../input/scenario/schema.js';
import { describeReading } from '../report/readings.js';
import { printable } from '../report/terminal.js';

export async function validateCommand(
  file: string,
  { print, ...options }: LoadOptions & { print?: boolean },
): Promise<void> {
  const readings: string[] = [];
  const scenario = await inspectScenario(file, options, (field, reading) =>
    readings.push(describeReading(field, reading)),
  );
  for (const warning of warningsFor([scenario])) console.error(printable(warning));
  if (print) return console.log(JSON.stringify(scenario));
  const dataCenters = ownVpps(scenario).filter(({ dataCenter }) => dataCenter).length;
  const steps = `${scenario.grid.buyPrice.length} steps of ${scenario.stepMinutes} minutes`;
  console.log(
    printable(`${file} is valid: ${steps}; VPPs: ${scenario.vpps.length}; data centers: ${dataCenters}`),
  );
  for (const reading of readings) console.log(`\n${printable(reading)}`);
}

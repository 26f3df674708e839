import { join } from 'node:path';
import { InputError } from '../../protocol/errors.js';
import { LIMITS } from '../../protocol/limits.js';
import { type FleetRequest, generateScenario } from '../input/scenario/generate.js';
import { generateTable } from '../input/scenario/generate-table.js';
import { printable } from '../report/terminal.js';
import { writeStarter } from '../workflows/starter.js';

export function generateCommand({ table, ...request }: FleetRequest & { table?: string }): void {
  if (table !== undefined) {
    const names = writeStarter(table, generateTable(request));
    return console.log(printable(`Wrote ${names.map((name) => join(table, name)).join(', ')}`));
  }
  if (request.vpps > LIMITS.singleVpps)
    throw new InputError(`a scenario lists at most ${LIMITS.singleVpps} VPPs. Add --table DIR for more`);
  console.log(JSON.stringify(generateScenario(request)));
}

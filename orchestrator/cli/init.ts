import { join } from 'node:path';
import { printable } from '../report/terminal.js';
import { writeStarter } from '../workflows/starter.js';

export function initCommand(dir: string): void {
  console.log(printable(`Wrote ${writeStarter(dir).join(', ')} in ${dir}`));
  console.log(printable(`Edit them, then play the day: stackelgrid run ${join(dir, 'scenario.yaml')}`));
}

import { pointerTo } from '../report/terminal.js';
import { jsonLine } from '../results/json.js';

export interface OutputFlags {
  json?: boolean;
}

/** Prints a result as JSON or as its summary, and says which folder has it. With JSON, stdout holds nothing else. */
export function printResult(
  { json }: OutputFlags,
  result: object,
  summary: () => string,
  out?: string,
): void {
  if (json) for (const piece of jsonLine(result)) process.stdout.write(piece);
  else console.log(summary());
  // In a container, the folder has another name than the one that its user knows.
  if (out) console[json ? 'error' : 'log'](pointerTo(process.env.STACKELGRID_SHOWN_OUTPUT ?? out));
}

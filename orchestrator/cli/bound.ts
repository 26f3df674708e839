import { type BoundOptions, checkBoundable, computeBound, DEFAULT_SECONDS } from '../bound/bound.js';
import type { Bound } from '../bound/record.js';
import { summarizeBound } from '../results/bound.js';
import { loadScenario } from '../scenario/load.js';
import type { Scenario } from '../scenario/schema.js';
import { interruptibly } from './interruption.js';

export function solveBound(
  scenario: Scenario,
  { seconds = DEFAULT_SECONDS, start }: BoundOptions,
): Promise<Bound> {
  checkBoundable(scenario);
  return interruptibly((signal) => {
    console.error(`solving with full information, for at most ${seconds} s`);
    return computeBound(scenario, { seconds, start, signal });
  });
}

export async function boundCommand(
  file: string,
  flags: { seconds?: number; json?: boolean; date?: string },
): Promise<void> {
  const bound = await solveBound(await loadScenario(file, flags), flags);
  console.log(flags.json ? JSON.stringify(bound) : summarizeBound(bound));
}

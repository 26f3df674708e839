import { type BoundOptions, checkBoundable, computeBound, DEFAULT_SECONDS } from '../analysis/bound/bound.js';
import { type LoadOptions, loadScenario } from '../input/scenario/load.js';
import { applyOverrides, type Overrides } from '../input/scenario/overrides.js';
import { summarizeBound } from '../report/bound.js';
import { interruptibly } from './interruption.js';

/** Says how long the bound may take, and lets Ctrl-C end it. */
export function withTimeLimit<T>(
  seconds: number | undefined,
  solve: (limit: BoundOptions) => Promise<T>,
): Promise<T> {
  return interruptibly((signal) => {
    console.error(`solving with full information, for at most ${seconds ?? DEFAULT_SECONDS} s`);
    return solve({ seconds, signal });
  });
}

export async function boundCommand(
  file: string,
  flags: Overrides & LoadOptions & { seconds?: number; json?: boolean },
): Promise<void> {
  const scenario = applyOverrides(await loadScenario(file, flags), flags);
  checkBoundable(scenario);
  const bound = await withTimeLimit(flags.seconds, (limit) => computeBound(scenario, limit));
  console.log(flags.json ? JSON.stringify(bound) : summarizeBound(bound));
}

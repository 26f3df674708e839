import { z } from 'zod';
import { dsoSettingsSchema } from '../../../agents/dso/game.js';
import { type ObjectiveName, objectiveOf } from '../../../agents/dso/objectives/list.js';
import { InputError } from '../../../protocol/errors.js';
import { privacySettingsSchema } from '../../../protocol/privacy.js';
import { parseOrExplain } from '../files/explain.js';
import type { Scenario } from './schema.js';
import type { Settings } from './set.js';

/** Settings that replace the scenario's own. */
export interface Overrides {
  seed?: number;
  rounds?: number;
  method?: Scenario['dso']['method'];
  objective?: ObjectiveName;
  riskAversion?: number;
  privacy?: Scenario['privacy']['mode'];
  epsilon?: number;
  delta?: number;
  clip?: number;
}

const PATHS: Record<keyof Overrides, string> = {
  seed: 'seed',
  rounds: 'dso.rounds',
  method: 'dso.method',
  objective: 'dso.objective',
  riskAversion: 'dso.riskAversion',
  privacy: 'privacy.mode',
  epsilon: 'privacy.epsilon',
  delta: 'privacy.delta',
  clip: 'privacy.clip',
};

/** `set` holds what was set when the scenario was loaded, which an override must not undo. */
export function applyOverrides(scenario: Scenario, overrides: Overrides & { set?: Settings }): Scenario {
  for (const [name, path] of Object.entries(PATHS)) {
    if (overrides[name as keyof Overrides] !== undefined && overrides.set?.[path] !== undefined)
      throw new InputError(`${path} is given twice: as a setting, and by its own flag. Leave one out`);
  }
  const { dso, privacy } = scenario;
  const {
    seed = scenario.seed,
    rounds = dso.rounds,
    method = dso.method,
    privacy: mode = privacy.mode,
  } = overrides;
  const { epsilon = privacy.epsilon, delta = privacy.delta, clip = privacy.clip } = overrides;
  const isGiven = (name: keyof Overrides): boolean =>
    (overrides[name] ?? overrides.set?.[PATHS[name]]) !== undefined;
  // A sweep over the modes needs these for some of its runs only.
  const isModeSet = overrides.set?.[PATHS.privacy] !== undefined;
  if (mode !== 'noisy' && !isModeSet && (['epsilon', 'delta', 'clip'] as const).some(isGiven)) {
    throw new InputError(`--epsilon, --delta and --clip do nothing in ${mode} mode. Add --privacy noisy`);
  }
  const settings = parseOrExplain(privacySettingsSchema, { mode, epsilon, delta, clip }, 'the privacy flags');
  // Naming the objective that holds anyway must not make it another game, which could not be resumed.
  const isOther = overrides.objective !== undefined && overrides.objective !== objectiveOf(dso);
  const { objective } = isOther ? overrides : dso;
  const { riskAversion = isOther ? undefined : dso.riskAversion } = overrides;
  const search = parseOrExplain(
    dsoSettingsSchema,
    { ...dso, method, rounds, objective, riskAversion },
    'dso',
  );
  return { ...scenario, seed: parseOrExplain(z.int(), seed, 'seed'), dso: search, privacy: settings };
}

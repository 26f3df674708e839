import { InputError } from '../../protocol/errors.js';
import { privacySettingsSchema } from '../../protocol/privacy.js';
import { parseOrExplain } from '../scenario/explain.js';
import type { Scenario } from '../scenario/schema.js';
import type { GameFlags } from './options.js';

export function applyGameFlags(scenario: Scenario, flags: GameFlags): Scenario {
  const { dso, privacy } = scenario;
  const {
    seed = scenario.seed,
    rounds = dso.rounds,
    method = dso.method,
    privacy: mode = privacy.mode,
  } = flags;
  const { epsilon = privacy.epsilon, delta = privacy.delta, clip = privacy.clip } = flags;
  if (mode !== 'noisy' && (flags.epsilon ?? flags.delta ?? flags.clip) !== undefined) {
    throw new InputError(`--epsilon, --delta and --clip do nothing in ${mode} mode. Add --privacy noisy`);
  }
  const settings = parseOrExplain(privacySettingsSchema, { mode, epsilon, delta, clip }, 'the privacy flags');
  return { ...scenario, seed, dso: { ...dso, method, rounds }, privacy: settings };
}

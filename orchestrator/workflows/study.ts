import { times } from '../../agents/common/numbers.js';
import { InputError } from '../../protocol/errors.js';
import {
  averageOverSeeds,
  compareCouplings,
  type CouplingCost,
  playModes,
  type Study,
  type StudyGame,
  studyTable,
} from '../analysis/study.js';
import { generateScenario } from '../input/scenario/generate.js';
import { inputsOf } from '../input/scenario/inputs.js';
import { parseScenario } from '../input/scenario/load.js';
import { applyOverrides, type Overrides } from '../input/scenario/overrides.js';
import type { Scenario } from '../input/scenario/schema.js';
import { renderPage } from '../report/html.js';
import { studyPage } from '../report/study.js';
import { REPORT_FILE } from '../results/folder.js';
import { splitIntoRoles } from '../swarm/roles.js';
import { withFolder } from './folder/claim.js';
import { makeFreshFolder } from './folder/fresh.js';
import { describeTables, filesBeside, writeTable } from './tables.js';

const STUDY_FILE = 'study.json';
const DEFAULT_SIZES = [5, 30];

export interface StudyOptions extends Pick<Overrides, 'method' | 'clip'> {
  /** A fleet to study. Without it, fleets are generated. */
  scenario?: Scenario;
  /** The sizes of generated fleets. */
  vpps?: number[];
  epsilons: number[];
  seeds: number;
  rounds: number;
  /** By default, a new folder under `runs/`. */
  out?: string;
  force?: boolean;
  onGame?(game: StudyGame): void;
}

/**
 * Plays each fleet in every privacy mode, and writes what each mode keeps and leaks.
 * @example const { study } = await runStudy({ vpps: [5], epsilons: [8], seeds: 3, rounds: 40 });
 */
export async function runStudy(options: StudyOptions): Promise<{ study: Study; out: string }> {
  const { scenario: given, epsilons, rounds, method, clip } = options;
  if (given && options.vpps)
    throw new InputError('--vpps sizes generated fleets, and cannot go with a scenario');
  const shading = given?.vpps.find((vpp) => !vpp.external && (vpp.markup || vpp.carbonPrice));
  if (shading)
    throw new InputError(
      `a study scores its leaks as if replies were truthful, and cannot serve the markup or carbonPrice of ${shading.id}`,
    );
  const seeds = times(options.seeds, (k) => (given?.seed ?? 1) + k);
  const fleet = async (vpps: number, dataCenters: number, seed: number): Promise<Scenario> =>
    applyOverrides(await parseScenario(given ?? generateScenario({ vpps, dataCenters, seed })), {
      seed,
      rounds,
      method,
      clip,
      objective: 'dayAhead',
      privacy: 'noisy',
    });
  const sizes = given ? [given.vpps.length] : (options.vpps ?? DEFAULT_SIZES);
  const first = await fleet(sizes[0], 0, seeds[0]);
  // Refuses what no game could use, before any is played.
  for (const epsilon of epsilons) splitIntoRoles({ days: [applyOverrides(first, { epsilon })] });

  const out = options.out ?? makeFreshFolder('study');
  const results = [STUDY_FILE, ...filesBeside(['study'])];
  const inputs = inputsOf([first]);
  return withFolder(out, { kind: 'study', results, inputs, force: options.force }, async (folder) => {
    const games: StudyGame[] = [];
    const couplings: CouplingCost[] = [];
    for (const seed of seeds) {
      for (const vpps of sizes) {
        for await (const game of playModes(await fleet(vpps, 0, seed), epsilons)) {
          games.push(game);
          describeTables(folder, { ...first, scenario: 'What privacy costs' }, [
            writeTable(folder, studyTable(games)),
          ]);
          options.onGame?.(game);
        }
      }
      couplings.push(...(await compareCouplings(await fleet(3, 3, seed))));
    }
    const { dso, privacy, currency } = first;
    const description = `${given?.name ?? 'Generated fleets'}; seeds: ${seeds.length}; up to ${rounds} rounds of method ${dso.method} for day-ahead revenue; δ = ${privacy.delta}, clip ${privacy.clip} MW`;
    const study: Study = {
      version: 1,
      description,
      currency,
      rows: averageOverSeeds(games),
      games,
      couplings,
    };
    folder.write(STUDY_FILE, JSON.stringify(study) + '\n');
    folder.write(REPORT_FILE, renderPage(studyPage(study)));
    return { study, out };
  });
}

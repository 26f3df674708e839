import { join } from 'node:path';
import { writeAtomically } from '../../agents/common/files.js';
import { times } from '../../agents/common/numbers.js';
import { InputError } from '../../protocol/errors.js';
import { renderPage } from '../report/html.js';
import { claimFolder, makeFreshFolder, REPORT_FILE } from '../results/folder.js';
import { toCsv } from '../results/tables.js';
import { alignColumns, printable } from '../results/text.js';
import { generateScenario } from '../scenario/generate.js';
import { loadScenario, parseScenario } from '../scenario/load.js';
import type { Scenario } from '../scenario/schema.js';
import { couplingTable, modeLabel, modesTable, studyPage } from '../study/page.js';
import {
  averageOverSeeds,
  compareCouplings,
  type CouplingCost,
  playModes,
  type StudyGame,
} from '../study/study.js';
import { splitIntoRoles } from '../swarm/roles.js';
import { applyGameFlags } from './overrides.js';

export interface StudyFlags {
  out?: string;
  force?: boolean;
  vpps?: number[];
  epsilons: number[];
  seeds: number;
  rounds: number;
  method?: Scenario['dso']['method'];
  clip?: number;
}

const DEFAULT_SIZES = [5, 30];
const COLUMNS = [
  'vpps',
  'seed',
  'mode',
  'epsilon',
  'baselineRevenue',
  'revenue',
  'openRevenue',
  'leak',
] as const;

export async function studyCommand(file: string | undefined, flags: StudyFlags): Promise<void> {
  if (file && flags.vpps)
    throw new InputError('--vpps sizes generated fleets, and cannot go with a scenario');
  const { epsilons, rounds, method, clip } = flags;
  const given = file === undefined ? undefined : await loadScenario(file);
  const seeds = times(flags.seeds, (k) => (given?.seed ?? 1) + k);
  const fleet = async (vpps: number, dataCenters: number, seed: number): Promise<Scenario> =>
    applyGameFlags(given ?? (await parseScenario(generateScenario({ vpps, dataCenters, seed }))), {
      seed,
      rounds,
      method,
      clip,
      privacy: 'noisy',
    });
  const sizes = given ? [given.vpps.length] : (flags.vpps ?? DEFAULT_SIZES);
  const first = await fleet(sizes[0], 0, seeds[0]);
  // Refuses what no game could use, before any is played.
  for (const epsilon of epsilons) splitIntoRoles({ days: [applyGameFlags(first, { epsilon })] });

  const out = flags.out ?? makeFreshFolder('study');
  const release = claimFolder(out, flags);
  try {
    const games: StudyGame[] = [];
    const costs: CouplingCost[] = [];
    for (const seed of seeds) {
      for (const vpps of sizes) {
        for await (const game of playModes(await fleet(vpps, 0, seed), epsilons)) {
          console.error(`played seed ${seed}, ${vpps} VPPs, ${modeLabel(game)}`);
          games.push(game);
          writeAtomically(
            join(out, 'study.csv'),
            toCsv(
              COLUMNS,
              games.map((row) => COLUMNS.map((column) => row[column])),
            ),
          );
        }
      }
      costs.push(...(await compareCouplings(await fleet(3, 3, seed))));
    }
    const rows = averageOverSeeds(games);
    const subtitle = `${given?.name ?? 'Generated fleets'}; seeds: ${seeds.length}; up to ${rounds} rounds of method ${first.dso.method}; δ = ${first.privacy.delta}, clip ${first.privacy.clip} MW`;
    writeAtomically(
      join(out, 'study.json'),
      JSON.stringify({ version: 1, description: subtitle, rows, games, couplings: costs }) + '\n',
    );
    writeAtomically(join(out, REPORT_FILE), renderPage(studyPage(rows, costs, first.currency, subtitle)));
    const tables = [modesTable(rows), ...(costs.length > 0 ? [couplingTable(costs, first.currency)] : [])];
    console.log(
      printable(
        [subtitle, ...tables.map(alignColumns), `Results are in ${out}; open ${join(out, REPORT_FILE)}`].join(
          '\n\n',
        ),
      ),
    );
  } finally {
    release();
  }
}

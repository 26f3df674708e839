import { InputError } from '../../protocol/errors.js';
import { type LoadOptions, loadScenario } from '../input/scenario/load.js';
import { modeLabel, summarizeStudy } from '../report/study.js';
import { runStudy, type StudyOptions } from '../workflows/study.js';
import { type OutputFlags, printResult } from './output.js';

export async function studyCommand(
  file: string | undefined,
  flags: StudyOptions & LoadOptions & OutputFlags,
): Promise<void> {
  const paths = Object.keys(flags.set ?? {});
  if (paths.length > 0 && file === undefined) throw new InputError('--set changes a scenario, so name one');
  const fixed = paths.find((path) =>
    /^(dso\.(rounds|objective|riskAversion)|privacy\.(mode|epsilon))$/.test(path),
  );
  if (fixed)
    throw new InputError(`study chooses ${fixed} itself, so it cannot be set. See stackelgrid study --help`);
  const { study, out } = await runStudy({
    ...flags,
    scenario: file === undefined ? undefined : await loadScenario(file, flags),
    onGame: (game) => console.error(`played seed ${game.seed}, ${game.vpps} VPPs, ${modeLabel(game)}`),
  });
  printResult(flags, study, () => summarizeStudy(study), out);
}

import { loadScenario } from '../input/scenario/load.js';
import { modeLabel, summarizeStudy } from '../report/study.js';
import { runStudy, type StudyOptions } from '../workflows/study.js';
import { pointTo } from './report.js';

export async function studyCommand(file: string | undefined, flags: StudyOptions): Promise<void> {
  const { study, out } = await runStudy({
    ...flags,
    scenario: file === undefined ? undefined : await loadScenario(file),
    onGame: (game) => console.error(`played seed ${game.seed}, ${game.vpps} VPPs, ${modeLabel(game)}`),
  });
  console.log(summarizeStudy(study));
  pointTo(out);
}

// The first and the last step of compose.yaml: `demo.js prepare PARTIES` and `demo.js collect PARTIES RESULTS`.
import { readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join, relative } from 'node:path';
import { writeAtomically } from '../agents/common/files.js';
import { loadScenario } from '../orchestrator/input/scenario/load.js';
import { summarize } from '../orchestrator/report/run/summary.js';
import { pointerTo } from '../orchestrator/report/terminal.js';
import { openFolder } from '../orchestrator/workflows/folder/claim.js';
import { makeFreshFolder } from '../orchestrator/workflows/folder/fresh.js';
import { findRunFiles } from '../orchestrator/workflows/gather.js';
import { writeResults } from '../orchestrator/workflows/write.js';
import { deploymentFiles, writePrivately } from './deployment.js';
import { OUTPUT_FOLDER } from './machines.js';

/** Fills each party's volume with its part of the paper's case and fresh passwords. */
async function prepare(parties: string): Promise<void> {
  for (const volume of readdirSync(parties)) {
    for (const name of readdirSync(join(parties, volume)))
      rmSync(join(parties, volume, name), { recursive: true });
  }
  const files = deploymentFiles({ days: [await loadScenario()] });
  delete files['compose.yaml'];
  writePrivately(parties, files);
}

/** Merges what the parties wrote into a new folder on the host, as the user who owns `results` there. */
function collect(parties: string, results: string): void {
  const files = [...findRunFiles(join(parties, 'dso', OUTPUT_FOLDER), [parties])];
  const contents = files.map(([path, source]) => [path, readFileSync(source, 'utf8')]);
  if (process.getuid?.() === 0) {
    const { uid, gid } = statSync(results);
    process.setgid?.(gid);
    process.setuid?.(uid);
  }
  const out = makeFreshFolder('paper', results);
  for (const [path, content] of contents) writeAtomically(join(out, path), content);
  console.log(summarize(writeResults(openFolder(out)).result));
  console.log(pointerTo(join('deploy', 'results', relative(results, out))));
}

const [step, parties, results] = process.argv.slice(2);
if (step === 'prepare') await prepare(parties);
else collect(parties, results);

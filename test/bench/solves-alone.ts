// solves-alone.js SCENARIO RUN HALF: prints the median seconds that every second VPP's solves take for a round of that run.
import { median } from 'simple-statistics';
import { createFollower } from '../../agents/vpp/dispatch.js';
import { loadScenario } from '../../orchestrator/input/scenario/load.js';
import { plantOf } from '../../orchestrator/input/scenario/schema.js';
import { readRunJournal } from '../../orchestrator/results/record.js';

const [file, run, half] = process.argv.slice(2);
const { vpps, stepMinutes } = await loadScenario(file);
// Generated VPPs alternate between little wind and much, so they go in pairs.
const followers = vpps
  .filter((_, k) => (k >> 1) % 2 === Number(half))
  .map((vpp) => createFollower(plantOf(vpp), stepMinutes / 60));
const seconds = readRunJournal(run)
  .exchanges.filter(({ kind }) => kind === 'round')
  .map(({ sent: { tariff } }) => {
    const started = performance.now();
    for (const follow of followers) follow({ tariff });
    return (performance.now() - started) / 1000;
  });
console.log(median(seconds.slice(1)));

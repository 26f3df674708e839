import { payoffsOf, withStrategies } from '../../orchestrator/analysis/equilibrium/shading.js';
import { playGame } from '../../orchestrator/workflows/library.js';

/** Plays each set of markups once per seed, in this process. `played` holds what was played. */
export function payoffsInProcess(scenario, seeds, walkAway = undefined) {
  const played = new Map();
  async function payoffsUnder(list) {
    for (const markups of list) {
      if (played.has(JSON.stringify(markups))) continue;
      const runs = [];
      for (const seed of seeds) {
        const result = await playGame({ ...withStrategies(scenario, markups, walkAway), seed });
        runs.push(payoffsOf([''], () => result));
      }
      played.set(JSON.stringify(markups), runs);
    }
    return list.map((markups) => played.get(JSON.stringify(markups)));
  }
  return { payoffsUnder, played };
}

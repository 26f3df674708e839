// pure-solves.js RUN VPPS: solves a generated fleet for tariffs that a run played, and prints each pass's milliseconds.
import { createFollower } from '../../agents/vpp/dispatch.js';
import { generateScenario } from '../../orchestrator/input/scenario/generate.js';
import { readRunJournal } from '../../orchestrator/results/record.js';
import { timed } from './table.js';

const [out, count] = process.argv.slice(2);
const { vpps } = generateScenario({ vpps: Number(count) });
const tariffs = readRunJournal(out).exchanges.filter(
  ({ kind, round }) => kind === 'round' && round % 2 === 0,
);
const followers = vpps.map((plant) => createFollower(plant, 1));
const passes = [];
for (const { sent } of tariffs) {
  passes.push(
    (await timed(() => followers.forEach((follow) => follow({ tariff: sent.tariff })))).milliseconds,
  );
}
// The first passes warm up the compiler.
console.log(JSON.stringify(passes.slice(2)));

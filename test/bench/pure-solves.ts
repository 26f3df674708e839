// pure-solves.js RUN VPPS: solves a generated fleet for tariffs that a run played, and prints each pass's milliseconds.
import { solveDispatch } from '../../agents/vpp/dispatch.js';
import { generateScenario } from '../../orchestrator/input/scenario/generate.js';
import { readRunJournal } from '../../orchestrator/results/record.js';
import { timed } from './table.js';

const [out, count] = process.argv.slice(2);
const { vpps } = generateScenario({ vpps: Number(count) });
const tariffs = readRunJournal(out).exchanges.filter(
  ({ kind, round }) => kind === 'round' && round % 2 === 0,
);
const passes = [];
for (const { sent } of tariffs) {
  passes.push(
    (await timed(() => vpps.forEach((plant) => solveDispatch({ plant, tariff: sent.tariff, dt: 1 }))))
      .milliseconds,
  );
}
// The first passes warm up the compiler.
console.log(JSON.stringify(passes.slice(2)));

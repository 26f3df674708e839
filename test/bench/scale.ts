import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { median } from 'simple-statistics';
import { times } from '../../agents/common/numbers.js';
import { generateScenario } from '../../orchestrator/input/scenario/generate.js';
import { journalLength, newFolder, startProgram, waitUntil } from '../support/cli.js';
import { smallScenario } from '../support/scenarios.js';
import { swarmUsage, timeRounds } from './swarm-probe.js';
import { printTable } from './table.js';

export const fleet = (vpps, settings = {}) => ({
  ...generateScenario({ vpps }),
  dso: { rounds: 30 },
  ...settings,
});

export async function benchMemory() {
  const marks = [500, 1000, 2000, 3000, 4000, 4990];
  const seen = [];
  // The paper's search never stops early.
  const document = smallScenario({ rounds: 5000, method: 'paper' });
  await timeRounds(document, {
    hosts: 1,
    onRound: (round) => marks.includes(round) && seen.push(swarmUsage()),
  });
  const rows = seen[0].map(({ role }, i) => [role, ...seen.map((usage) => usage[i].memory.toFixed(0))]);
  printTable('Resident memory by round, in MB', ['Process', ...marks], rows);
}

export async function benchStandIns() {
  const [count, first, last] = [10_000, 6, 16];
  const vpps = times(count, (i) => ({ id: `v${i}`, external: true }));
  const out = newFolder();
  const document = fleet(1, { vpps, uncertainty: { samples: 1 }, dso: { rounds: last + 2 } });
  const seen = [];
  let offered = 0;
  const played = timeRounds(document, {
    out,
    onNotice: () => offered++,
    onRound: (round) => [first, last].includes(round) && seen.push(swarmUsage()),
  });
  await waitUntil('the seats are offered', () => offered >= count || journalLength(out) > 0);
  const script = fileURLToPath(new URL('stand-ins.js', import.meta.url));
  const hosts = times(4, (host) =>
    startProgram(process.execPath, [script, join(out, 'seats'), host, 4], { timeout: 900_000 }),
  );
  const { rounds } = await played;
  for (const { child } of hosts) child.kill();
  const rows = seen[1].map(({ role, cpu, memory }, i) => [
    role,
    ((1000 * (cpu - seen[0][i].cpu)) / (last - first) / count).toFixed(0),
    memory.toFixed(0),
  ]);
  printTable(
    `10,000 stand-in responders; a round takes ${median(rounds).toFixed(0)} ms`,
    ['Process', 'Processor time per VPP and round, µs', 'Memory, MB'],
    rows,
  );
}

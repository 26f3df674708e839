import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { median } from 'simple-statistics';
import { times } from '../../agents/common/numbers.js';
import { generateScenario } from '../../orchestrator/input/scenario/generate.js';
import { journalLength, newFolder, startProgram, waitUntil, writeTemporary } from '../support/cli.js';
import { smallScenario } from '../support/scenarios.js';
import { swarmUsage, timeRounds } from './swarm-probe.js';
import { printTable } from './table.js';
import { wholeRun } from './whole-run.js';

export const fleet = (vpps, settings = {}) => ({
  ...generateScenario({ vpps }),
  dso: { rounds: 30 },
  ...settings,
});

/** The times of solving 1,000 VPPs with no swarm, in fresh processes that run at once. */
async function pureSolves(out, processes) {
  const script = fileURLToPath(new URL('pure-solves.js', import.meta.url));
  const ended = await Promise.all(
    times(processes, () => startProgram(process.execPath, [script, out, 1000]).ended),
  );
  return ended.flatMap(({ stdout }) => JSON.parse(stdout));
}

export async function benchScale() {
  const short = (vpps) => fleet(vpps, { dso: { rounds: 14 }, uncertainty: { samples: 1 } });
  const samples = { two: [], one: [], small: [], alone: [], together: [] };
  // Three turns even out a machine whose speed drifts. The first rounds of each warm up the compiler.
  for (let turn = 0; turn < 3; turn++) {
    const large = await timeRounds(short(1000), { hosts: 2 });
    samples.two.push(...large.rounds.slice(3));
    samples.alone.push(...(await pureSolves(large.out, 1)));
    samples.together.push(...(await pureSolves(large.out, 2)));
    samples.one.push(...(await timeRounds(short(1000), { hosts: 1 })).rounds.slice(3));
    samples.small.push(...(await timeRounds(short(100), { hosts: 2 })).rounds.slice(3));
  }
  const [two, one, small, alone, together] = Object.values(samples).map(median);
  const { seconds, megabytes } = await wholeRun(writeTemporary(fleet(1000)));
  const ratio = (a, b) => `${(a / b).toFixed(2)} × (${a.toFixed(0)} and ${b.toFixed(0)} ms)`;
  printTable(
    '1,000 generated VPPs',
    ['Measure', 'Target', 'Measured'],
    [
      [
        '30 rounds and settlement; peak memory of all processes',
        'under 2 GB',
        `${seconds.toFixed(0)} s, ${megabytes.toFixed(0)} MB`,
      ],
      ['A round against pure solve time per core', 'at most 1.25 ×', ratio(two, alone / 2)],
      ['A round of 1,000 against 100 VPPs', 'at most 11 ×', ratio(two, small)],
      ['A round on one host against two', 'at least 1.7 ×', ratio(one, two)],
      ['Control: pure solves in one process against two', '', ratio(alone, together / 2)],
    ],
  );
}

export async function benchSecureSum() {
  const rounds = { open: [], 'secure-sum': [] };
  // Taking turns evens out a machine whose speed drifts.
  for (const mode of ['open', 'secure-sum', 'secure-sum', 'open']) {
    const settings = { privacy: { mode }, dso: { rounds: 15 }, uncertainty: { samples: 1 } };
    rounds[mode].push(...(await timeRounds(fleet(1000, settings), { hosts: 2 })).rounds);
  }
  const [open, secure] = Object.values(rounds).map(median);
  printTable(
    'A round of 1,000 VPPs',
    ['Open, ms', '`secure-sum`, ms', 'Added'],
    [[open.toFixed(0), secure.toFixed(0), `${(100 * (secure / open - 1)).toFixed(0)}%`]],
  );
}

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

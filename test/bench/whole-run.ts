import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { sum } from '../../agents/common/numbers.js';
import { childrenOf, COMMAND, newFolder, startProgram } from '../support/cli.js';
import { roleOf, usageOf } from './swarm-probe.js';
import { timed } from './table.js';

const sizeOf = (...path) => statSync(join(...path), { throwIfNoEntry: false })?.size ?? 0;

/**
 * Runs the command as a user would. `megabytes` adds up the peak memory of all its processes. `lines` holds, for each time
 * that the journal grew, the seconds since the start and the processor time of the DSO and the broker.
 */
export async function wholeRun(file, flags = [], command = COMMAND) {
  const out = newFolder();
  const started = performance.now();
  const args = [command, 'run', file, '--out', out, ...flags];
  const { child, ended } = startProgram(process.execPath, args, { timeout: 7_200_000 });
  const seen = new Map([[child.pid, { role: 'orchestrator', peak: 0, cpu: 0 }]]);
  const lines = [];
  const cpuOf = (role) => sum([...seen.values()].map((usage) => (usage.role === role ? usage.cpu : 0)));
  let [ticks, journalBytes] = [0, 0];
  const timer = setInterval(() => {
    const hasGrown = sizeOf(out, 'rounds.jsonl') > journalBytes;
    if (++ticks % 50 !== 0 && !hasGrown) return;
    for (const { pid, command } of lines.length === 0 ? childrenOf(child.pid) : [])
      if (/ agent |nats-server/.test(command) && !seen.has(pid))
        seen.set(pid, { role: roleOf(command), peak: 0, cpu: 0 });
    for (const [pid, usage] of seen) {
      try {
        Object.assign(usage, usageOf(pid));
      } catch {
        // It has ended.
      }
    }
    if (!hasGrown) return;
    journalBytes = sizeOf(out, 'rounds.jsonl');
    lines.push({ seconds: (performance.now() - started) / 1000, dso: cpuOf('dso'), broker: cpuOf('broker') });
  }, 20);
  const { value, milliseconds } = await timed(() => ended);
  clearInterval(timer);
  if (value.code !== 0) throw new Error(value.stderr);
  const files = readdirSync(out, { recursive: true }).map((name) => statSync(join(out, name)));
  return {
    out,
    lines,
    seconds: milliseconds / 1000,
    megabytes: sum([...seen.values()].map(({ peak }) => peak)),
    peakOf: (role) => Math.max(...[...seen.values()].map((usage) => (usage.role === role ? usage.peak : 0))),
    files: files.filter((stats) => stats.isFile()).length,
    folderBytes: sum(files.map(({ size }) => size)),
    diskBytes: sum(files.map(({ blocks }) => 512 * blocks)),
    reportBytes: sizeOf(out, 'report.html'),
  };
}

// Shared file systems often lack locks. So whoever wants a folder signs in with a file of its own, and then checks
// whether the others that did are still alive.
import { randomBytes } from 'node:crypto';
import { readdirSync, readFileSync, readlinkSync, rmSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { entryAt, headOf } from '../../../agents/common/files.js';
import { deriveSeed } from '../../../agents/common/random.js';
import { STATUS_FILE } from '../../../agents/dso/status.js';
import { InputError } from '../../../protocol/errors.js';

/** The name says who holds the lock, so it can be read even after a power cut has emptied the file. */
const LOCK_NAME = /^\.stackelgrid-lock-([0-9a-f]{16})-(\d+)-(\d+)-[0-9a-f]{8}$/;
const BEAT_MS = 1000;
const MOST_SILENT_BEATS = 10;

function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

/** When a living process began, on Linux. It tells the process from a later one with the same id. */
function birthOf(pid: number | string): string | undefined {
  const stat = attempt(() => readFileSync(`/proc/${pid}/stat`, 'utf8'));
  const [state, ...fields] = stat?.slice(stat.lastIndexOf(')') + 2).split(' ') ?? [];
  return state === 'Z' ? undefined : fields.at(18);
}

/** Equal among processes that can see each other: those of one user, container and boot. */
function ownCircle(): string | undefined {
  return attempt(() => {
    // A container may show another's /proc.
    if (readlinkSync('/proc/self') !== String(process.pid)) return undefined;
    const boot = readFileSync('/proc/sys/kernel/random/boot_id', 'utf8');
    return deriveSeed(boot, readlinkSync('/proc/self/ns/pid'), process.getuid?.()).slice(0, 16);
  });
}

/** An owner that cannot be seen from here shows that it lives by changing its file. No clocks are compared. */
async function isAlive(folder: string, name: string): Promise<boolean> {
  const [, circle, pid, birth] = LOCK_NAME.exec(name) ?? [];
  if (circle === ownCircle()) return birthOf(pid) === birth;
  const read = (): string | undefined => attempt(() => readFileSync(join(folder, name), 'utf8'));
  const first = read();
  for (let beat = 0; first !== undefined && beat < MOST_SILENT_BEATS; beat++) {
    await sleep(BEAT_MS);
    const now = read();
    if (now !== first) return now !== undefined;
  }
  return false;
}

/** A release's lock is a bare process id, which counts only while that run's DSO keeps changing its status. */
async function refuseReleasedLock(folder: string): Promise<void> {
  const pid = headOf(join(folder, '.lock'), 16)?.toString() ?? '';
  if (!/^[1-9]\d*$/.test(pid) || !attempt(() => process.kill(Number(pid), 0))) return;
  const changedAt = (): number | undefined => entryAt(join(folder, STATUS_FILE))?.mtimeMs;
  const first = changedAt();
  await sleep(3 * BEAT_MS);
  if (changedAt() !== first)
    throw new InputError(
      `${folder} is in use by process ${pid}. If that is no run, delete ${join(folder, '.lock')}`,
    );
}

export function locksIn(folder: string): string[] {
  return attempt(() => readdirSync(folder).filter((name) => LOCK_NAME.test(name))) ?? [];
}

/** Takes a folder, and returns the function that frees it. */
export async function lockFolder(folder: string): Promise<() => void> {
  await refuseReleasedLock(folder);
  const hex = (bytes: number): string => randomBytes(bytes).toString('hex');
  const own = `.stackelgrid-lock-${ownCircle() ?? hex(8)}-${process.pid}-${birthOf('self') ?? 0}-${hex(4)}`;
  const file = join(folder, own);
  writeFileSync(file, `${hostname()}\n`, { flag: 'wx' });
  // On a thread of its own, because writing a large result blocks this one for minutes.
  const heart = new Worker(new URL('./heartbeat.js', import.meta.url), {
    workerData: { file, text: hostname(), beatMs: BEAT_MS },
    execArgv: [],
  });
  heart.unref();
  const release = (): void => {
    void heart.terminate();
    rmSync(file, { force: true });
  };
  for (const name of locksIn(folder).filter((name) => name !== own)) {
    if (await isAlive(folder, name)) {
      release();
      const host = attempt(() => readFileSync(join(folder, name), 'utf8').split('\n')[0]);
      throw new InputError(
        `${folder} is in use by process ${LOCK_NAME.exec(name)?.[2]} on ${host}. Wait until that has ended, or choose another --out`,
      );
    }
    rmSync(join(folder, name), { force: true });
  }
  return release;
}

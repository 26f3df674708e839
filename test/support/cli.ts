import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../../../', import.meta.url));
export const COMMAND = join(ROOT, 'dist/orchestrator/cli/main.js');

/** How many times longer than usual a wait may take, as on an emulated processor. */
export const PATIENCE = Number(process.env.STACKELGRID_TEST_PATIENCE ?? 1);

const scratch = mkdtempSync(join(tmpdir(), 'stackelgrid-test-'));
const children = new Set();
process.on('exit', () => {
  for (const child of children) child.kill('SIGKILL');
  rmSync(scratch, { recursive: true, force: true });
});

export const newFolder = () => mkdtempSync(join(scratch, 'case-'));
export const readText = (...path) => readFileSync(join(...path), 'utf8');
export const readJson = (...path) => JSON.parse(readText(...path));

export function writeTemporary(content, name = 'scenario.json') {
  const file = join(newFolder(), name);
  writeFileSync(
    file,
    typeof content === 'string' || content instanceof Uint8Array ? content : JSON.stringify(content),
  );
  return file;
}

/** Starts a program. `output` grows while it runs, and `ended` resolves with it and the exit code. */
export function startProgram(program, args, options = {}) {
  const child = spawn(program, args.map(String), {
    timeout: 150_000 * PATIENCE,
    killSignal: 'SIGKILL',
    ...options,
  });
  children.add(child);
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'])
    child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
  const ended = new Promise((resolve) => child.on('close', (code) => resolve({ code, ...output })));
  return { child, output, ended };
}

export const start = (args, options) => startProgram(process.execPath, [COMMAND, ...args], options);
export const stackelgrid = (...args) => start(args).ended;

export async function succeed(...args) {
  const ended = await stackelgrid(...args);
  assert.equal(ended.code, 0, ended.stderr);
  return ended;
}

export async function waitUntil(what, isTrue) {
  for (const deadline = Date.now() + 90_000 * PATIENCE; ; await sleep(10)) {
    const value = await isTrue();
    if (value) return value;
    assert.ok(Date.now() < deadline, `gave up waiting until ${what}`);
  }
}

export function journalLength(out) {
  const file = join(out, 'rounds.jsonl');
  return existsSync(file) ? readFileSync(file, 'utf8').split('\n').length - 1 : 0;
}

function processes() {
  return execFileSync('ps', ['-Aww', '-o', 'pid=,ppid=,stat=,args='], { encoding: 'utf8' })
    .trim()
    .split('\n')
    .map((line) => /(\d+)\s+(\d+)\s+(\S+)\s*(.*)/.exec(line))
    .filter((match) => !match[3].startsWith('Z'))
    .map(([, pid, parent, , command]) => ({ pid: Number(pid), parent: Number(parent), command }));
}

export const childrenOf = (pid) => processes().filter(({ parent }) => parent === pid);
export const survivorsOf = (earlier) =>
  processes().filter(({ pid }) => earlier.some((other) => other.pid === pid));

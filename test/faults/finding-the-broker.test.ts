import assert from 'node:assert/strict';
import { execFileSync, execSync } from 'node:child_process';
import { symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { spawnBroker } from '../../orchestrator/swarm/broker.js';
import { findNatsServer } from '../../orchestrator/swarm/broker-binary.js';
import { COMMAND, newFolder, startProgram } from '../support/cli.js';
import { deploy } from '../support/deployment.js';
import { smallScenario } from '../support/scenarios.js';

const natsServer = await findNatsServer();
const script = join(await deploy(smallScenario()), 'broker', 'start.sh');

/** A folder for the PATH, with `dirname` and these shell scripts. */
function folderOf(programs = {}) {
  const folder = newFolder();
  symlinkSync(execSync('command -v dirname', { encoding: 'utf8' }).trim(), join(folder, 'dirname'));
  for (const [name, text] of Object.entries(programs))
    writeFileSync(join(folder, name), `#!/bin/sh\n${text}\n`, { mode: 0o755 });
  return folder;
}

test("the broker's start.sh takes the named server, else the PATH's, and passes arguments on", async () => {
  const echo = (name) => `printf '%s|' ${name} "$@"`;
  const PATH = folderOf({ 'nats-server': echo('path'), 'my server': echo('named'), old: echo('old') });
  for (const [variables, expected] of [
    [{}, 'path'],
    [{ STACKELGRID_NATS_SERVER: 'my server' }, 'named'],
    [{ STACKELGRID_NATS_SERVER: 'my server', NATS_SERVER: 'old -D' }, 'old|-D'],
  ]) {
    const { stdout } = await startProgram(script, ['-n', 'a b'], { cwd: PATH, env: { PATH, ...variables } })
      .ended;
    assert.equal(stdout, `${expected}|-c|nats.conf|-n|a b|`);
  }
});

test("the broker's start.sh asks stackelgrid for a server, and says what to do without either", async () => {
  const STACKELGRID = `${process.execPath} ${COMMAND}`;
  // The hint reaches only the command, so the script cannot find the server by itself.
  const PATH = folderOf({ stackelgrid: `STACKELGRID_NATS_SERVER='${natsServer}' exec ${STACKELGRID} "$@"` });
  const found = await startProgram(script, ['-t'], { env: { PATH } }).ended;
  assert.match(found.stdout + found.stderr, /nats.conf is valid/);
  const missing = await startProgram(script, [], { env: { PATH: folderOf() } }).ended;
  assert.equal(missing.code, 1);
  assert.match(missing.stderr, /Put nats-server or stackelgrid on the PATH/);
});

test('the broker is detached except on Windows, which ends only attached children with their parent', async (t) => {
  const real = process.platform;
  const leadsItsGroup = async (platform) => {
    Object.defineProperty(process, 'platform', { value: platform });
    const { child, port } = spawnBroker(natsServer, ['-a', '127.0.0.1', '-p', '-1']);
    Object.defineProperty(process, 'platform', { value: real });
    t.after(() => child.kill('SIGKILL'));
    await port;
    return Number(execFileSync('ps', ['-o', 'pgid=', '-p', String(child.pid)])) === child.pid;
  };
  assert.deepEqual([await leadsItsGroup('linux'), await leadsItsGroup('win32')], [true, false]);
});

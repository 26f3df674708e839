import assert from 'node:assert/strict';
import { readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { lockFolder, locksIn } from '../../orchestrator/workflows/folder/lock.js';
import { newFolder, startProgram, waitUntil } from '../support/cli.js';

const LOCK = new URL('../../orchestrator/workflows/folder/lock.js', import.meta.url);

/** A process that takes the folder, and then never lets its main thread run again. */
async function busyOwnerOf(folder) {
  const code = `await (await import('${LOCK}')).lockFolder(process.argv[1]);
    console.log('taken');
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100_000);`;
  const owner = startProgram(process.execPath, ['--input-type=module', '-e', code, folder]);
  await waitUntil('the folder is taken', () => owner.output.stdout.includes('taken'));
  return owner;
}

describe("a folder's lock", { concurrency: true }, () => {
  test('holds while its owner lives, even stopped, and ends with it', async () => {
    const folder = newFolder();
    const { child, ended } = await busyOwnerOf(folder);
    child.kill('SIGSTOP');
    await assert.rejects(lockFolder(folder), new RegExp(`in use by process ${child.pid} on `));
    child.kill('SIGKILL');
    await ended;
    (await lockFolder(folder))();
    assert.deepEqual(readdirSync(folder), []);
  });

  test('holds for another machine, to which the process id means nothing, and ends there too', async () => {
    const [folder, elsewhere] = [newFolder(), newFolder()];
    const { child, ended } = await busyOwnerOf(folder);
    const [name] = locksIn(folder);
    symlinkSync(
      join(folder, name),
      join(elsewhere, name.replace(/lock-\w+-\d+/, `lock-${'0'.repeat(16)}-999999999`)),
    );
    await assert.rejects(lockFolder(elsewhere), /in use by process 999999999/);
    child.kill('SIGKILL');
    await ended;
    (await lockFolder(elsewhere))();
  });

  test('does not pass to a process that has the same id later, or after a reboot', async () => {
    const folder = newFolder();
    const release = await lockFolder(folder);
    const [name] = locksIn(folder);
    await assert.rejects(lockFolder(folder), /in use/);
    release();
    writeFileSync(join(folder, name.replace(/-\d+(-\w+)$/, '-1$1')), '');
    writeFileSync(join(folder, name.replace(/lock-\w+/, `lock-${'0'.repeat(16)}`)), '');
    (await lockFolder(folder))();
    assert.deepEqual(readdirSync(folder), []);
  });

  test("of a release holds while that run's status changes, whoever has its process id later", async () => {
    const folder = newFolder();
    writeFileSync(join(folder, '.lock'), String(process.pid));
    const ticker = setInterval(() => writeFileSync(join(folder, '.status.json'), '{}'), 200);
    await assert.rejects(lockFolder(folder), /in use by process/).finally(() => clearInterval(ticker));
    (await lockFolder(folder))();
  });
});

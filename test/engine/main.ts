// Runs `npm run test:containers` on a real Docker engine, in an emulated machine that has no network.
import { execFileSync, spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { stripVTControlCharacters } from 'node:util';
import { NATS_IMAGE } from '../../deploy/compose-file.js';
import { findNatsServer } from '../../orchestrator/swarm/broker-binary.js';
import { onPath } from '../../orchestrator/swarm/broker-sources.js';
import { localRun, SCENARIOS } from '../containers/local-runs.js';
import { newFolder, ROOT } from '../support/cli.js';

const LONGEST_MS = 3 * 3600_000;
const TESTER = '1234:1234';
const run = (program, ...args) =>
  execFileSync(program, args, { cwd: ROOT, stdio: 'inherit', timeout: LONGEST_MS });

/** The machine's files, which are made again only when something that goes into them has changed. */
async function buildMachine() {
  const [, nodeImage] = /^FROM (\S+)/m.exec(readFileSync(join(ROOT, 'deploy/Dockerfile'), 'utf8'));
  const args = [await findNatsServer(undefined, console.error), NATS_IMAGE, nodeImage];
  const hash = createHash('sha256').update(args.slice(1).join());
  for (const file of [args[0], join(ROOT, 'package-lock.json'), join(ROOT, 'test/engine/machine.sh')])
    hash.update(readFileSync(file));
  const cache = join(ROOT, 'runs', 'engine');
  const folder = join(cache, hash.digest('hex').slice(0, 16));
  if (existsSync(join(folder, 'disk'))) return folder;
  console.error('building the virtual machine, which takes some minutes');
  rmSync(cache, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  // What debootstrap mounts then ends with it, even if it fails.
  run('unshare', '--mount', 'sh', 'test/engine/machine.sh', folder, ...args);
  return folder;
}

/** A disk with the built project as an ordinary user would have it under umask 077, and the runs to compare with. */
async function buildProjectDisk() {
  const [project, disk] = [newFolder(), join(newFolder(), 'project')];
  const copy =
    '{ git ls-files -coz --exclude-standard; printf "dist\\0node_modules\\0"; } | tar -c --exclude=.cache --null -T - | tar -xC "$0"';
  run('sh', '-c', copy, project);
  for (const name of Object.keys(SCENARIOS)) await localRun(name, join(project, 'runs'));
  run('chown', '-R', TESTER, project);
  run('chmod', '-R', 'go-rwx', project);
  run('truncate', '--size=2G', disk);
  run('mkfs.ext4', '-q', '-E', `root_owner=${TESTER}`, '-d', project, disk);
  return disk;
}

const missing = ['qemu-system-x86_64', 'debootstrap', 'mkfs.ext4', 'micromamba'].filter(
  (name) => !onPath(name),
);
if (missing.length > 0 || process.getuid() !== 0) {
  console.error(
    `This needs root, micromamba, and Debian's qemu-system-x86, debootstrap and e2fsprogs. Missing: ${missing.join(', ') || 'root'}`,
  );
  process.exit(1);
}
const machine = await buildMachine();
const drives = [join(machine, 'disk'), await buildProjectDisk()];
// One processor, because Node crashes now and then where two are emulated on threads.
const qemu = spawn(
  'qemu-system-x86_64',
  [
    ...'-accel tcg -cpu Westmere -smp 1 -m 4096 -nic none -nographic -no-reboot -snapshot'.split(' '),
    ...['-kernel', join(machine, 'kernel'), '-initrd', join(machine, 'initrd')],
    ...['-append', 'root=/dev/vda rw console=ttyS0 loglevel=1 panic=-1 mitigations=off init=/start'],
    ...drives.flatMap((file) => ['-drive', `file=${file.replaceAll(',', ',,')},format=raw,if=virtio`]),
  ],
  { stdio: ['ignore', 'pipe', 'inherit'], timeout: LONGEST_MS },
);
process.on('exit', () => qemu.kill());
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));
process.exitCode = 1;
for await (const line of createInterface({ input: qemu.stdout })) {
  // The firmware's codes would clear the terminal.
  console.log(stripVTControlCharacters(line));
  if (line.trim() === 'test:containers ended with 0') process.exitCode = 0;
}

// Enough of Docker to follow this project's Dockerfile and compose files, with the host's own Node and shell
// in place of the base images, and BusyBox's wget as they have it.
import assert from 'node:assert/strict';
import { execFileSync, execSync } from 'node:child_process';
import {
  chmodSync,
  chownSync,
  cpSync,
  existsSync,
  mkdirSync,
  readFileSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { parse } from 'yaml';
import { findNatsServer } from '../../orchestrator/swarm/broker-binary.js';
import { newFolder, ROOT, startProgram } from '../support/cli.js';

const quote = (text) => `'${text.replaceAll("'", `'\\''`)}'`;
const natsServer = await findNatsServer();
const busybox = execSync('command -v busybox', { encoding: 'utf8' }).trim();
/** Docker passes its client's proxy settings into every container. Nothing listens here. */
const PROXY = 'http_proxy=http://127.0.0.1:9 no_proxy=127.0.0.1';

/** A command that runs `command` with `root` as its whole file system. The mounts vanish with it. */
function inRoot(root, mounts, user, command) {
  const system = ['/usr', '/bin', '/lib', '/lib64', '/dev', '/proc']
    .filter(existsSync)
    .map((path) => [path, path]);
  const tools = [
    [process.execPath, '/tools/node'],
    [natsServer, '/tools/nats-server'],
    [busybox, '/tools/wget'],
  ];
  const steps = [...system, ...tools, ...mounts].map(([source, target, mode]) => {
    const point = join(root, target);
    mkdirSync(statSync(source).isDirectory() ? point : dirname(point), { recursive: true });
    if (!existsSync(point)) writeFileSync(point, '');
    return (
      `mount --rbind ${quote(source)} ${quote(point)}` +
      (mode === 'ro' ? ` && mount -o remount,bind,ro ${quote(point)}` : '')
    );
  });
  const start = `exec chroot --userspec=${user} ${quote(root)} env -i PATH=/tools:/usr/bin:/bin ${PROXY} ${command.map(quote).join(' ')}`;
  return ['unshare', '--mount', '--propagation', 'private', 'sh', '-c', [...steps, start].join(' && ')];
}

function emptyImage() {
  const root = newFolder();
  chmodSync(root, 0o755);
  mkdirSync(join(root, 'etc'));
  writeFileSync(join(root, 'etc', 'hosts'), '127.0.0.1 localhost broker\n');
  return { root, workdir: '/', user: '0:0', entrypoint: [] };
}

/** Follows the Dockerfile step by step in empty folders. */
export function buildImage() {
  const ignored = readFileSync(join(ROOT, '.dockerignore'), 'utf8').trim().split('\n');
  const lines = readFileSync(join(ROOT, 'deploy', 'Dockerfile'), 'utf8')
    .replaceAll('\\\n', '')
    .split('\n');
  const stages = new Map();
  let image;
  for (const line of lines.filter((text) => /^[A-Z]/.test(text))) {
    const [instruction, ...words] = line.split(/\s+/);
    const rest = words.join(' ');
    const here = image && join(image.root, image.workdir);
    if (instruction === 'FROM')
      stages.set(words[2], (image = { ...emptyImage(), isBuildStage: words[2] !== undefined }));
    else if (instruction === 'WORKDIR') mkdirSync(join(image.root, (image.workdir = rest)));
    else if (instruction === 'USER') image.user = rest;
    else if (instruction === 'ENTRYPOINT') image.entrypoint = JSON.parse(rest);
    else if (instruction === 'RUN' && image.isBuildStage) execSync(rest, { cwd: here, stdio: 'pipe' });
    else if (instruction === 'RUN') {
      const [program, ...args] = inRoot(image.root, [], image.user, ['sh', '-c', rest]);
      execFileSync(program, args);
    } else {
      assert.equal(instruction, 'COPY');
      const from = words[0].startsWith('--from=') ? stages.get(words.shift().slice(7)).root : ROOT;
      const target = words.pop();
      const filter = (path) => from !== ROOT || !ignored.includes(relative(ROOT, path));
      for (const source of words) {
        const copy = join(here, target, target.endsWith('/') ? basename(source) : '');
        cpSync(join(from, source), copy, { recursive: true, filter, verbatimSymlinks: true });
        // As from a clone that was made under umask 077.
        if (from === ROOT) execFileSync('chmod', ['-R', 'go-rwx', copy]);
      }
    }
  }
  return image;
}

/** The file as Compose itself understands it. */
export const composeConfig = (file, variables = {}) =>
  parse(
    execFileSync('docker-compose', ['-f', file, 'config'], {
      encoding: 'utf8',
      env: { ...process.env, ...variables },
    }),
  );

/** Runs each service's own command, user, environment and mounts, and resolves when all have ended. */
export async function composeUp(t, file, image, namespace) {
  const { services } = composeConfig(file);
  const volumes = new Map();
  const mountOf = (text, { root }) => {
    const [source, target, mode] = text.split(':');
    if (source.startsWith('/')) return [source, target, mode];
    if (!volumes.has(source)) {
      volumes.set(source, newFolder());
      const { uid, gid } = statSync(join(root, target), { throwIfNoEntry: false }) ?? { uid: 0, gid: 0 };
      chownSync(volumes.get(source), uid, gid);
    }
    return [volumes.get(source), target, mode];
  };
  const started = new Map();
  const up = (name) => started.get(name) ?? started.set(name, run(name)).get(name);
  async function run(name) {
    const service = services[name];
    for (const [other, { condition }] of Object.entries(service.depends_on ?? {})) {
      if (condition === 'service_completed_successfully') await up(other);
    }
    if (service.build)
      assert.equal(
        resolve(service.build.context, service.build.dockerfile),
        join(ROOT, 'deploy', 'Dockerfile'),
      );
    else assert.match(service.image, /^nats:[\d.]+-alpine$/);
    const own = service.build ? image : emptyImage();
    const environment = Object.entries(service.environment ?? {}).map((pair) => pair.join('='));
    const command = [...environment, ...(service.entrypoint ?? own.entrypoint), ...(service.command ?? [])];
    const mounts = service.volumes.map((text) => mountOf(text, own));
    const { child, ended } = startProgram('ip', [
      'netns',
      'exec',
      namespace,
      ...inRoot(own.root, mounts, service.user ?? own.user, command),
    ]);
    t.after(() => child.kill());
    const { code, stdout, stderr } = await ended;
    assert.equal(code, 0, `${name}: ${stderr}`);
    assert.doesNotMatch(stderr, /No party connected/);
    return [name, stdout];
  }
  return Object.fromEntries(await Promise.all(Object.keys(services).map(up)));
}

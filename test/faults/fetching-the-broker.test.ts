import assert from 'node:assert/strict';
import { execFileSync, execSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { dirname, join } from 'node:path';
import { beforeEach, test } from 'node:test';
import { zipSync } from 'fflate';
import { outdatedBrokerWarnings } from '../../orchestrator/swarm/broker-binary.js';
import { NATS_VERSION } from '../../orchestrator/swarm/broker-sources.js';
import { newFolder, ROOT, startProgram, writeTemporary } from '../support/cli.js';

// A copy of the package, so that it has a cache of its own.
const installed = join(newFolder(), 'package');
for (const name of ['dist', 'package.json'])
  cpSync(join(ROOT, name), join(installed, name), { recursive: true });
symlinkSync(join(ROOT, 'node_modules'), join(installed, '..', 'node_modules'));
const cache = join(installed, 'node_modules');
beforeEach(() => rmSync(cache, { recursive: true, force: true }));

const serverSaying = (words) => `#!/bin/sh\necho '${words}'\n`;

function folderWith(files) {
  const folder = newFolder();
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text, { mode: 0o755 });
  }
  return folder;
}

/** The makers' release for a few platforms, served on loopback. */
async function serveReleases(t, tamper = (archive) => archive) {
  const files = {};
  for (const platform of ['linux-amd64', 'darwin-arm64']) {
    const name = `nats-server-v${NATS_VERSION}-${platform}`;
    const cwd = folderWith({ [`${name}/nats-server`]: serverSaying(platform), [`${name}/LICENSE`]: '' });
    files[`${name}.tar.gz`] = execFileSync('tar', ['-cz', name], { cwd });
  }
  const name = `nats-server-v${NATS_VERSION}-windows-amd64`;
  files[`${name}.zip`] = zipSync({ [`${name}/nats-server.exe`]: Buffer.from(serverSaying('windows-amd64')) });
  const sums = Object.entries(files).map(
    ([file, bytes]) => `${createHash('sha256').update(bytes).digest('hex')}  ${file}\n`,
  );
  const server = createServer(({ url }, response) => {
    const file = url.replace(`/download/v${NATS_VERSION}/`, '');
    if (file === 'SHA256SUMS') response.end(sums.join(''));
    else if (files[file]) response.end(tamper(files[file]));
    else response.writeHead(404).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.after(() => server.close());
  return `http://127.0.0.1:${server.address().port}`;
}

/** An apt-get that has the package only once it was given lists of its own. */
function aptWithoutLists(server = serverSaying('apt')) {
  const control =
    'Package: nats-server\nVersion: 1\nArchitecture: all\nMaintainer: none\nDescription: none\n';
  const deb = join(newFolder(), 'nats-server_1_all.deb');
  execFileSync('dpkg-deb', [
    '-b',
    folderWith({ 'DEBIAN/control': control, 'usr/sbin/nats-server': server }),
    deb,
  ]);
  return `#!/bin/sh
case "$*" in
  *Dir::State::Lists=*update) : >lists/fresh ;;
  *Dir::State::Lists=*download*) [ -e lists/fresh ] && cp '${deb}' . ;;
  *) exit 100 ;;
esac`;
}

/** `broker-path` on a pretended platform with these programs, and what the server that it names says. */
async function brokerPath(releases, { on = 'linux-x64', programs = {}, variables = {} } = {}) {
  const [platform, arch] = on.split('-');
  const pretence = `Object.defineProperties(process, { platform: { value: '${platform}' }, arch: { value: '${arch}' } });`;
  const PATH = folderWith(programs);
  for (const tool of ['dpkg-deb', 'tar', 'cp'])
    symlinkSync(execSync(`command -v ${tool}`, { encoding: 'utf8' }).trim(), join(PATH, tool));
  const env = { PATH, XDG_CACHE_HOME: newFolder(), STACKELGRID_NATS_RELEASES: releases, ...variables };
  const command = join(installed, 'dist/orchestrator/cli/main.js');
  const args = ['--require', writeTemporary(pretence, 'pretend.cjs'), command, 'broker-path'];
  const { code, stdout, stderr } = await startProgram(process.execPath, args, { env }).ended;
  return { code, stderr, says: code === 0 && /echo '(.*)'/.exec(readFileSync(stdout.trim(), 'utf8'))[1] };
}

test("the named server goes before the PATH's, that before the distribution's, and that before the makers'", async (t) => {
  const releases = await serveReleases(t);
  const apt = { 'apt-get': aptWithoutLists() };
  const programs = { ...apt, 'nats-server': serverSaying('path') };
  const variables = { STACKELGRID_NATS_SERVER: writeTemporary(serverSaying('named')) };
  assert.deepEqual(await brokerPath(releases, { programs, variables }), {
    code: 0,
    stderr: '',
    says: 'named',
  });
  assert.deepEqual(await brokerPath(releases, { programs }), { code: 0, stderr: '', says: 'path' });
  const fetched = await brokerPath(releases, { programs: apt });
  assert.equal(fetched.says, 'apt');
  assert.match(fetched.stderr, /^fetching the broker, your distribution's [^\n]*\n$/);
  assert.deepEqual(await brokerPath(releases, { programs: apt }), { code: 0, stderr: '', says: 'apt' });
});

test("without the distribution's package, the makers' release for the platform is taken", async (t) => {
  const releases = await serveReleases(t);
  for (const [on, expected, programs] of [
    ['linux-x64', 'linux-amd64', { 'apt-get': '#!/bin/sh\nexit 100' }],
    ['darwin-arm64', 'darwin-arm64'],
    ['win32-x64', 'windows-amd64'],
  ]) {
    const { says, stderr } = await brokerPath(releases, { on, programs });
    assert.equal(says, expected, stderr);
    assert.ok(stderr.includes(`nats-server ${NATS_VERSION} from its makers, at ${releases};`));
  }
});

test("a distribution's server that is too old for a deployment's settings is passed over, or refused by name", async (t) => {
  const releases = await serveReleases(t);
  const old = `${serverSaying('v2.9.10')}[ "$1" != -t ] || echo 'nats.conf:7:3: unknown field "ping_interval"' >&2`;
  const programs = { 'apt-get': aptWithoutLists(old) };
  const { stderr } = await brokerPath(`${releases}/gone`, { programs });
  assert.match(stderr, /"ping_interval" in nats\.conf needs a newer one than 2\.9\.10/);
  assert.equal((await brokerPath(releases, { programs })).says, 'linux-amd64');
});

test('an archive with another SHA-256 than the published one is not kept', async (t) => {
  const { code, stderr } = await brokerPath(
    await serveReleases(t, (archive) => Buffer.concat([archive, Buffer.alloc(1)])),
  );
  assert.equal(code, 1);
  assert.match(stderr, /does not have the SHA-256/);
  const kept = readdirSync(cache, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  assert.deepEqual(kept, []);
});

test("if all sources fail, the error has each cause and the system's install command", async (t) => {
  const releases = await serveReleases(t);
  const programs = { 'apt-get': '#!/bin/sh\necho "E: Unable to locate package" >&2; exit 100' };
  for (const [base, options, message] of [
    [
      `${releases}/gone`,
      { programs },
      /Unable to locate package.*answers 404.*`sudo apt-get install nats-server/,
    ],
    [releases, { on: 'darwin-x64' }, /none for darwin-amd64.*`brew install nats-server`/],
    [releases, { on: 'win32-arm64' }, /`scoop install nats-server`/],
    [releases, { on: 'linux-riscv64' }, /`go install /],
  ]) {
    const { code, stderr } = await brokerPath(base, options);
    assert.equal(code, 1);
    assert.match(stderr, message);
  }
});

test('a broker from an older series is warned of', () => {
  const warningsOf = (version) =>
    outdatedBrokerWarnings(join(folderWith({ server: serverSaying(`nats-server: v${version}`) }), 'server'));
  assert.match(warningsOf('2.9.10')[0], /2\.9\.10 is older than 2\.14/);
  assert.deepEqual(['2.14.0', '2.15.3', '3.0.0'].flatMap(warningsOf), []);
});

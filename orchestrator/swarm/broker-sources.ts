// Those from whom a nats-server may be fetched. Each puts one into an empty folder, and returns its path.
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';

/** The newest release of its series when this was written. The compose files take the image of the same. */
export const NATS_VERSION = '2.14.10';
export const BINARY = process.platform === 'win32' ? 'nats-server.exe' : 'nats-server';
export const RELEASES = 'https://github.com/nats-io/nats-server/releases';
const FETCH_MS = 180_000;

export interface BrokerSource {
  /** Names its folder in the cache. */
  key: string;
  /** What is fetched, and from whom. */
  description: string;
  fetchInto(folder: string): Promise<string>;
}

export function onPath(program: string): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  return folders.map((folder) => join(folder, program)).find(existsSync);
}

/** apt checks the distribution's signature. Nothing is installed, so this needs no root. */
async function unpackPackage(folder: string): Promise<string> {
  const run = (program: string, ...args: string[]): Promise<unknown> =>
    promisify(execFile)(program, args, { cwd: folder, timeout: FETCH_MS });
  await run('apt-get', 'download', 'nats-server').catch(async () => {
    // The system's lists are missing or stale, and only root may renew those.
    const [lists, cache] = ['lists', 'cache'].map((name) => join(folder, name));
    for (const own of [lists, cache]) mkdirSync(join(own, 'partial'), { recursive: true });
    const options = ['-o', `Dir::State::Lists=${lists}`, '-o', `Dir::Cache=${cache}`];
    // Another source of packages may be down, while the distribution's is not.
    await run('apt-get', ...options, 'update').catch(() => undefined);
    await run('apt-get', ...options, 'download', 'nats-server');
  });
  await run('dpkg-deb', '-x', readdirSync(folder).find((name) => name.endsWith('.deb')) ?? '', '.');
  const binary = ['sbin', 'bin'].map((place) => join(folder, 'usr', place, BINARY)).find(existsSync);
  if (!binary) throw new Error(`the package holds no ${BINARY}`);
  return binary;
}

async function download(url: string): Promise<Buffer> {
  const response = await fetch(url, { signal: AbortSignal.timeout(FETCH_MS) });
  if (!response.ok) throw new Error(`${url} answers ${response.status}`);
  return Buffer.from(await response.arrayBuffer());
}

/** Go's names for what Node names otherwise. */
const GO_NAMES: Record<string, string> = {
  win32: 'windows',
  x64: 'amd64',
  ia32: '386',
  arm: 'arm7',
  ppc64: 'ppc64le',
};

async function unpackRelease(releases: string, folder: string): Promise<string> {
  const platform = [process.platform, process.arch].map((name) => GO_NAMES[name] ?? name).join('-');
  const name = `nats-server-v${NATS_VERSION}-${platform}`;
  const isZip = process.platform === 'win32';
  const [base, archiveName] = [`${releases}/download/v${NATS_VERSION}`, name + (isZip ? '.zip' : '.tar.gz')];
  const sums = (await download(`${base}/SHA256SUMS`)).toString().split('\n');
  const [sum] =
    sums.map((line) => line.trim().split(/\s+\*?/)).find(([, file]) => file === archiveName) ?? [];
  if (!sum) throw new Error(`they publish none for ${platform}`);
  const archive = await download(`${base}/${archiveName}`);
  if (createHash('sha256').update(archive).digest('hex') !== sum)
    throw new Error(`${archiveName} does not have the SHA-256 that they publish`);
  const [entry, binary] = [`${name}/${BINARY}`, join(folder, BINARY)];
  if (isZip) writeFileSync(binary, (await import('fflate')).unzipSync(archive)[entry]);
  else {
    writeFileSync(join(folder, archiveName), archive);
    await (await import('tar')).extract({ file: join(folder, archiveName), cwd: folder, strip: 1 }, [entry]);
  }
  return binary;
}

/** In the order in which they are tried. */
export function brokerSources(): BrokerSource[] {
  const releases = process.env.STACKELGRID_NATS_RELEASES ?? RELEASES;
  const distribution = {
    key: 'apt',
    description: "your distribution's nats-server package, with apt",
    fetchInto: unpackPackage,
  };
  const makers = {
    key: `release-${NATS_VERSION}`,
    description: `nats-server ${NATS_VERSION} from its makers, at ${releases}`,
    fetchInto: (folder: string) => unpackRelease(releases, folder),
  };
  return onPath('apt-get') ? [distribution, makers] : [makers];
}

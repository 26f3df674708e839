import { execFileSync, spawnSync } from 'node:child_process';
import {
  accessSync,
  chmodSync,
  constants,
  existsSync,
  mkdirSync,
  mkdtempSync,
  renameSync,
  rmSync,
} from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { InputError, messageOf, RunError } from '../../protocol/errors.js';
import {
  BINARY,
  type BrokerSource,
  brokerSources,
  NATS_VERSION,
  onPath,
  RELEASES,
} from './broker-sources.js';

const ANSWER_MS = 30_000;

/** By the package manager that has to be on the PATH. Debian puts the server where only root's PATH looks. */
const INSTALL_COMMANDS = {
  'apt-get': 'sudo apt-get install nats-server && export PATH="$PATH:/usr/sbin"',
  apk: 'sudo apk add nats-server',
  brew: 'brew install nats-server',
};

function installCommand(): string {
  if (process.platform === 'win32') return 'scoop install nats-server';
  if (process.platform === 'darwin') return INSTALL_COMMANDS.brew;
  const [, command] = Object.entries(INSTALL_COMMANDS).find(([manager]) => onPath(manager)) ?? [];
  return command ?? `go install github.com/nats-io/nats-server/v2@v${NATS_VERSION}`;
}

/** Where a source's server is kept: in the project, or else in the user's cache. */
function cachedFiles({ key }: BrokerSource): string[] {
  const project = fileURLToPath(new URL('../../../node_modules/.cache', import.meta.url));
  const user = process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache');
  const name = `nats-server-${key}-${process.platform}-${process.arch}`;
  return [project, user].map((base) => join(base, 'stackelgrid', name, BINARY));
}

function isWritable(file: string): boolean {
  try {
    mkdirSync(dirname(file), { recursive: true });
    accessSync(dirname(file), constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

/** Such as `2.9.10`. Throws if the program does not run here. */
export function versionOf(binary: string): string {
  const text = execFileSync(binary, ['--version'], { encoding: 'utf8', stdio: 'pipe', timeout: ANSWER_MS });
  return /\d+\.\d+\.\d+/.exec(text)?.[0] ?? 'unknown';
}

/** A server appears in the cache whole, and only once it has been seen to run. */
async function fetchFrom(source: BrokerSource): Promise<string> {
  const files = cachedFiles(source);
  const file = files.find(isWritable) ?? files[0];
  const draft = mkdtempSync(join(dirname(file), 'draft-'));
  try {
    const binary = await source.fetchInto(draft);
    chmodSync(binary, 0o755);
    versionOf(binary);
    renameSync(binary, file);
    return file;
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
}

/** A failed command says last what went wrong, and a failed download says it in its cause. */
function causeOf(error: unknown): string {
  const text = messageOf(error instanceof Error ? (error.cause ?? error) : error);
  return text.trim().split('\n').at(-1) ?? text;
}

function checkKnowsSettings(binary: string, config: string): void {
  const { stderr } = spawnSync(binary, ['-t', '-c', config], { encoding: 'utf8', timeout: ANSWER_MS });
  const [, setting] = /unknown field (".*")/.exec(stderr) ?? [];
  if (setting) throw new Error(`${setting} in ${config} needs a newer one than ${versionOf(binary)}`);
}

/**
 * The server that the user names, else the one on the PATH, else the distribution's, else its makers'.
 * Of the last two, one that is too old for the file `config` is passed over.
 */
export async function findNatsServer(
  named: string | undefined = process.env.STACKELGRID_NATS_SERVER,
  onNotice?: (message: string) => void,
  config?: string,
): Promise<string> {
  if (named) {
    if (!existsSync(named)) throw new InputError(`there is no nats-server at ${named}`);
    return resolve(named);
  }
  const own = onPath(BINARY);
  if (own) return own;
  const sources = brokerSources();
  const isCached = (source: BrokerSource): boolean => cachedFiles(source).some(existsSync);
  const failures: string[] = [];
  for (const source of [...sources.filter(isCached), ...sources.filter((each) => !isCached(each))]) {
    if (!isCached(source)) onNotice?.(`fetching the broker, ${source.description}; this is needed only once`);
    try {
      const binary = cachedFiles(source).find(existsSync) ?? (await fetchFrom(source));
      if (config) checkKnowsSettings(binary, config);
      return binary;
    } catch (error) {
      failures.push(`${source.description} (${causeOf(error)})`);
    }
  }
  throw new RunError(
    `found no nats-server, and could not fetch ${failures.join(', or ')}. Install it from ${RELEASES}, or with \`${installCommand()}\`, ` +
      'and put it on the PATH or name it in STACKELGRID_NATS_SERVER. A run can also use a running broker, with --nats URL',
  );
}

/** For a broker that other machines can reach. Its makers mend security faults only in their latest series. */
export function outdatedBrokerWarnings(binary: string): string[] {
  const version = versionOf(binary);
  const series = (text: string): string => text.split('.', 2).join('.');
  if (series(version).localeCompare(series(NATS_VERSION), 'en', { numeric: true }) >= 0) return [];
  return [
    `warning: the broker will listen beyond loopback, and nats-server ${version} is older than ${series(NATS_VERSION)}. ` +
      `Take a maintained one from ${RELEASES}, and name it in STACKELGRID_NATS_SERVER.`,
  ];
}

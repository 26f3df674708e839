import { type ChildProcess, spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { InputError, RunError } from '../../protocol/errors.js';
import type { Broker } from '../../protocol/link.js';
import { ifOrphaned } from './watchdog.js';

const START_MS = 30_000;

export interface StartedBroker {
  child: ChildProcess;
  /** Resolves once the server takes connections. */
  port: Promise<number>;
}

/** Starts a nats-server that dies with this process. */
export function spawnBroker(binary: string, args: readonly string[]): StartedBroker {
  // Detaching keeps Ctrl-C from the broker. Windows ends a child with its parent only if it is not detached.
  const detached = process.platform !== 'win32';
  const child = spawn(binary, args, { stdio: ['ignore', 'ignore', 'pipe'], detached, windowsHide: true });
  if (child.pid !== undefined) child.once('exit', ifOrphaned('kill', '-9', String(child.pid)));
  const port = new Promise<number>((resolve, reject) => {
    let lastLine = '';
    const fail = (cause: string): void => reject(new RunError(`${binary} did not start: ${cause}`));
    setTimeout(() => fail(`no port within ${START_MS / 1000} s`), START_MS).unref();
    child.once('error', (error) => fail(error.message));
    child.once('close', () => fail(lastLine || 'it ended at once'));
    createInterface({ input: child.stderr }).on('line', (line) => {
      lastLine = line;
      const listening = /Listening for client connections on .*:(\d+)/.exec(line);
      if (listening) resolve(Number(listening[1]));
    });
  });
  return { child, port };
}

/** Reads comma-separated URLs. A login in them moves to its own fields, so that no message can show it. */
export function parseBrokerUrls(text: string, caFile?: string): Broker {
  const urls = text.split(',').map((part) => {
    const written = part.includes('://') ? part.trim() : `nats://${part.trim()}`;
    const url = URL.canParse(written) ? new URL(written) : undefined;
    if (url?.hostname && ['nats:', 'tls:'].includes(url.protocol)) return url;
    throw new InputError(
      '--nats must be URLs such as nats://host:4222 or tls://host:4222, separated by commas',
    );
  });
  const [user, password] = [urls[0].username, urls[0].password].map(
    (part) => decodeURIComponent(part) || undefined,
  );
  return {
    servers: urls.map((url) => `nats://${url.hostname}:${url.port || 4222}`),
    ...(password ? { user, password } : { token: user }),
    tls: caFile || urls.some((url) => url.protocol === 'tls:') ? { caFile } : undefined,
  };
}

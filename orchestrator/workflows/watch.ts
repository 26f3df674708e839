import { once } from 'node:events';
import { existsSync, statSync } from 'node:fs';
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { readStatus, STATUS_FILE } from '../../agents/dso/status.js';
import { InputError, messageOf } from '../../protocol/errors.js';
import { readRunList } from '../analysis/equilibrium/file.js';
import { readSweep } from '../analysis/sweep-file.js';
import { renderPage, renderSections } from '../report/html.js';
import { livePage, type Sighting, type SweepSighting } from '../report/live.js';
import { locksIn } from './folder/lock.js';

/** Where a DSO writes: in a run's folder, in its own folder of a deployment, or below the whole deployment. */
const DSO_FOLDERS = ['', 'out', join('dso', 'out')];
const MOST_RUNS_SHOWN = 8;

function sightRun(folder: string): Sighting | undefined {
  const file = join(folder, STATUS_FILE);
  if (!existsSync(file)) return undefined;
  const status = readStatus(folder);
  return { status, age: (Date.now() - statSync(file).mtimeMs) / 1000 };
}

function sight(folder: string): Sighting | SweepSighting | undefined {
  const sweep = readSweep(folder) ?? readRunList(folder);
  if (!sweep) return DSO_FOLDERS.map((place) => sightRun(join(folder, place))).find(Boolean);
  const { scenario, points } = sweep;
  const underWay = points.flatMap((point, k): SweepSighting['underWay'] => {
    const own = join(folder, point.folder);
    const sighting = !point.played && locksIn(own).length > 0 && sightRun(own);
    return sighting ? [[k + 1, sighting]] : [];
  });
  return {
    scenario,
    isEquilibrium: 'origin' in sweep,
    runs: points.length,
    played: points.filter(({ played }) => played).length,
    failed: points.filter(({ error }) => error).length,
    underWay: underWay.slice(0, MOST_RUNS_SHOWN),
  };
}

function answer(folder: string, { method, url, headers }: IncomingMessage): [code: number, body: string] {
  // Another site's page could otherwise reach this one under a name that it points at loopback.
  if (!/^(127\.0\.0\.1|localhost)(:\d+)?$/.test(headers.host ?? ''))
    return [403, 'Use 127.0.0.1 or localhost.'];
  if (method !== 'GET' && method !== 'HEAD') return [405, 'This page only reads.'];
  const [path] = (url ?? '').split('?');
  if (path !== '/' && path !== '/sections') return [404, 'There is only the page at /.'];
  try {
    const page = livePage(folder, sight(folder));
    return [200, path === '/' ? renderPage(page, { isLive: true }) : renderSections(page.sections)];
  } catch {
    return [500, "The folder's status cannot be read."];
  }
}

/**
 * Serves a live page of a run, a backtest, a sweep, an equilibrium or a deployed DSO on loopback, by default on a free port. It writes nothing.
 * @example const { url, close } = await watchFolder('runs/town');
 */
export async function watchFolder(
  folder: string,
  { port = 0 }: { port?: number } = {},
): Promise<{ url: string; close(): void }> {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory())
    throw new InputError(`${folder} is no folder. Name the --out of a run or a sweep, or a deployment`);
  const server = createServer((request, response) => {
    const [code, body] = answer(folder, request);
    const type = `text/${code === 200 ? 'html' : 'plain'}; charset=utf-8`;
    response.writeHead(code, { 'content-type': type, 'cache-control': 'no-store' }).end(body);
  });
  await once(server.listen(port, '127.0.0.1'), 'listening').catch((error: unknown) => {
    throw new InputError(`cannot serve on port ${port}: ${messageOf(error)}. Choose another --port`);
  });
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    close: () => server.close().closeAllConnections(),
  };
}

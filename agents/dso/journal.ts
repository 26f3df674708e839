import { existsSync, truncateSync } from 'node:fs';
import { InputError } from '../../protocol/errors.js';
import { quantityCount } from '../../protocol/market.js';
import { flush, flushName } from '../common/durable.js';
import { appendJsonLine, loggedLines, writeError, writing } from '../common/files.js';
import {
  type Exchange,
  exchangeSchema,
  type Journal,
  JOURNAL_VERSION,
  needsEachToResume,
} from './exchange.js';
import type { Game } from './game.js';
import { objectiveOf } from './objectives/list.js';
import { totalsOf } from './totals.js';

export const JOURNAL_FILE = 'rounds.jsonl';

/** The ways in which the journal of one game can begin, which tell it from any other file. */
export function journalStarts(fingerprint: string): string[] {
  return exchangeSchema.shape.kind.options.map((kind) =>
    JSON.stringify({ version: JOURNAL_VERSION, kind, fingerprint }).slice(0, -1),
  );
}

function parseLine(text: string, where: string): Exchange {
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    throw new InputError(`${where} is damaged: it is not JSON`);
  }
  const parsed = exchangeSchema.safeParse(json);
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  if (path[0] === 'version')
    throw new InputError(
      `${where} is not in journal format ${JOURNAL_VERSION}; a newer stackelgrid may read it`,
    );
  throw new InputError(`${where} is damaged: ${path.join('.')}: ${message}`);
}

function isWhole({ sent, received }: Exchange, vpps: readonly string[]): boolean {
  const count = quantityCount(sent);
  if ('totals' in received) return Object.values(received.totals).every((watts) => watts.length === count);
  const { replies } = received;
  return (
    replies.length === vpps.length &&
    replies.every(({ id, watts }, i) => id === vpps[i] && watts.length === count)
  );
}

/** The last complete line, if it is readable. */
export function lastExchange(file: string): Exchange | undefined {
  let last: Buffer | undefined;
  for (const line of loggedLines(file)) last = line;
  try {
    return last && parseLine(last.toString(), file);
  } catch {
    return undefined;
  }
}

/** Single replies are summed as they are read, except where `keepsEach` says so. */
export function readJournal(
  file: string,
  keepsEach: (exchange: Exchange, game: Game) => boolean = () => true,
): { exchanges: Exchange[]; completeBytes: number } {
  const exchanges: Exchange[] = [];
  let completeBytes = 0;
  for (const line of loggedLines(file)) {
    completeBytes += line.length;
    const where = `${file}, line ${exchanges.length + 1},`;
    const exchange = parseLine(line.toString(), where);
    const { game } = exchanges[0] ?? exchange;
    if (!game) throw new InputError(`${where} should describe the game; the journal's start is missing`);
    if (!exchange.sent.id.startsWith(`${exchanges.length}-`))
      throw new InputError(`${where} is out of order; a line is missing or repeated`);
    if (!isWhole(exchange, game.vpps)) throw new InputError(`${where} is damaged: quantities are missing`);
    exchanges.push(
      keepsEach(exchange, game)
        ? exchange
        : { ...exchange, received: { totals: totalsOf(exchange.received) } },
    );
  }
  return { exchanges, completeBytes };
}

/** Refuses a journal that another game wrote. */
export function readOwnJournal(file: string, fingerprint: string): ReturnType<typeof readJournal> {
  const journal = existsSync(file)
    ? readJournal(file, needsEachToResume)
    : { exchanges: [], completeBytes: 0 };
  const first = journal.exchanges.at(0);
  if (first?.game && first.fingerprint !== fingerprint) {
    const { scenario, seed, dso } = first.game;
    throw new InputError(
      `${file} belongs to another scenario or other settings (${JSON.stringify(scenario)}, seed ${seed}, ` +
        `objective ${objectiveOf(dso)}, method ${dso.method}, ${dso.rounds} rounds). Resume with exactly those, or use another folder`,
    );
  }
  return journal;
}

export interface JournalFile extends Journal {
  /** Resolves when every line is on the disk. */
  flushed(): Promise<unknown>;
}

/** A line goes to the disk while the game goes on, and before the next is written. So a power cut can harm only the last. */
export function openJournal(file: string, fingerprint: string): JournalFile {
  const { exchanges, completeBytes } = readOwnJournal(file, fingerprint);
  if (existsSync(file)) writing(file, () => truncateSync(file, completeBytes));
  let flushing: Promise<unknown> | undefined;
  const flushed = async (): Promise<unknown> =>
    flushing?.catch((error: unknown) => Promise.reject(writeError(file, error)));
  async function append(exchange: Exchange): Promise<void> {
    if (flushing) await flushed();
    appendJsonLine(file, exchange);
    flushing = Promise.all([flush(file), flushing ? undefined : flushName(file)]);
    // Whoever waits for it next hears of a failure.
    flushing.catch(() => undefined);
  }
  return { past: exchanges, append, flushed };
}

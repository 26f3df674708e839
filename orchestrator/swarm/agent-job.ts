import { spawn } from 'node:child_process';
import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { writeAtomically } from '../../agents/common/files.js';
import type { Progress } from '../../agents/dso/market-day.js';
import { FinalError, InputError, listSome, RunError } from '../../protocol/errors.js';
import { MEMBERS_FILE, type PartyConfig, type PlacedParty } from './configs.js';
import type { Job } from './supervisor.js';

export const COMMAND = fileURLToPath(new URL('../cli/main.js', import.meta.url));
const KINDS = { dso: 'DSO', vpp: 'VPP', pool: 'the host of', 'data-center': 'data center' };
/** More parties than this share one file, because a command line has a limit. */
const MOST_ARGUMENTS = 20;
/** By default each thread sets 48 MB aside for new objects, and lets its heap grow fourfold. A few parties need neither. */
const SMALL_HEAP = ['--max-semi-space-size=2', '--heap-growing-percent=50'];
/** Otherwise glibc keeps, for each of its threads, what compiling HiGHS took. */
const SMALL_POOL = { MALLOC_ARENA_MAX: '1' };

/** What an agent process tells the process that started it. */
export type AgentNews = { progress: Progress } | { failure: string; isFinal: boolean; isInput?: boolean };

export interface AgentEvents {
  onProgress?(progress: Progress): void;
  onDone?(): void;
  onFailure(error: Error): void;
}

function* linesOf(parties: readonly PartyConfig[]): Generator<string> {
  for (const party of parties) yield JSON.stringify(party) + '\n';
}

/** One process that serves parties of one role, and is given nothing but their configurations. */
export function agentJob(parties: readonly PlacedParty[], scratch: string, events: AgentEvents): Job {
  const [{ role }] = parties;
  const folder = mkdtempSync(join(scratch, `${role}-`));
  const groups = parties.length > MOST_ARGUMENTS ? [parties] : parties.map((party) => [party]);
  const files = groups.map((group) => {
    const file = join(folder, group.length > 1 ? 'parties.jsonl' : `party-${group[0].id}.json`);
    writeAtomically(file, linesOf(group));
    return file;
  });
  const [first] = parties;
  if (first.members) writeAtomically(join(folder, MEMBERS_FILE), first.members());
  const size =
    first.role === 'dso'
      ? first.days[0].game.vpps.length
      : first.role === 'pool'
        ? first.size
        : parties.length;
  const isSmall = size <= MOST_ARGUMENTS;
  const args = [...(isSmall ? SMALL_HEAP : []), COMMAND, 'agent', role, '--config', ...files];
  let failure: Error | undefined;
  return {
    name: role === 'dso' ? 'the DSO' : `${KINDS[role]} ${listSome(parties.map(({ id }) => id))}`,
    // Detached, so that Ctrl-C reaches only the orchestrator, which does not take it for a crash.
    start: () =>
      spawn(process.execPath, args, {
        stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
        env: { ...(isSmall && role !== 'dso' && SMALL_POOL), ...process.env },
        detached: true,
        windowsHide: true,
      }).on('message', (news: AgentNews) =>
        'progress' in news
          ? events.onProgress?.(news.progress)
          : (failure = new (news.isInput ? InputError : news.isFinal ? FinalError : RunError)(news.failure)),
      ),
    isFinished(code) {
      if (failure) events.onFailure(failure);
      else if (code === 0) events.onDone?.();
      return failure !== undefined || code === 0;
    },
  };
}

import { spawn } from 'node:child_process';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { writing } from '../../agents/common/files.js';
import type { Progress } from '../../agents/dso/desk.js';
import { FinalError, listSome, RunError } from '../../protocol/errors.js';
import type { PartyConfig } from './configs.js';
import type { Job } from './supervisor.js';

const COMMAND = fileURLToPath(new URL('../cli/main.js', import.meta.url));
const KINDS = { dso: 'DSO', vpp: 'VPP', 'data-center': 'data center' };
/** More files than this are passed as their folder, because a command line has a limit. */
const MOST_ARGUMENTS = 20;

/** What an agent process tells the process that started it. */
export type AgentNews = { progress: Progress } | { failure: string; isFinal: boolean };

export interface AgentEvents {
  onProgress?(progress: Progress): void;
  onDone?(): void;
  onFailure(error: Error): void;
}

/** One process that serves parties of one role, and is given nothing but their configurations. */
export function agentJob(parties: readonly PartyConfig[], scratch: string, events: AgentEvents): Job {
  const [{ role }] = parties;
  const folder = mkdtempSync(join(scratch, `${role}-`));
  const files = parties.map((party) => {
    // The prefix keeps a party named "config" from standing for the whole folder.
    const file = join(folder, `party-${party.id}.json`);
    writing(file, () => writeFileSync(file, JSON.stringify(party)));
    return file;
  });
  const args = [COMMAND, 'agent', role, '--config', ...(files.length > MOST_ARGUMENTS ? [folder] : files)];
  let failure: RunError | undefined;
  return {
    name: role === 'dso' ? 'the DSO' : `${KINDS[role]} ${listSome(parties.map(({ id }) => id))}`,
    // Detached, so that Ctrl-C reaches only the orchestrator, which does not take it for a crash.
    start: () =>
      spawn(process.execPath, args, {
        stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
        detached: true,
        windowsHide: true,
      }).on('message', (news: AgentNews) =>
        'progress' in news
          ? events.onProgress?.(news.progress)
          : (failure = new (news.isFinal ? FinalError : RunError)(news.failure)),
      ),
    isFinished(code) {
      if (failure) events.onFailure(failure);
      else if (code === 0) events.onDone?.();
      return failure !== undefined || code === 0;
    },
  };
}

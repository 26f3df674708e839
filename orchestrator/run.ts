import { join } from 'node:path';
import { JOURNAL_FILE, readOwnJournal } from '../agents/dso/journal.js';
import { claimFolder } from './results/folder.js';
import { playOnSwarm, type SwarmOptions } from './swarm/local-swarm.js';
import { type Plan, splitIntoRoles } from './swarm/roles.js';

export interface RunOptions extends SwarmOptions {
  /** The folder for the journal, the private files and the results. */
  out: string;
  /** Continues the run that `out` holds. */
  resume?: boolean;
  /** Replaces the run that `out` holds. */
  force?: boolean;
}

/** Plays a plan on a local swarm, which leaves its journal and private files in the folder. */
export async function runPlan(plan: Plan, options: RunOptions): Promise<void> {
  const roles = splitIntoRoles(plan);
  const release = claimFolder(options.out, options);
  try {
    for (const { fingerprint, folder = '' } of roles.dso.days) {
      readOwnJournal(join(options.out, folder, JOURNAL_FILE), fingerprint);
    }
    await playOnSwarm(roles, options.out, options);
  } finally {
    release();
  }
}

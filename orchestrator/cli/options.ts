import { type Command, InvalidArgumentError, Option } from 'commander';
import { type Detail, DETAILS, METHOD_NAMES } from '../../agents/dso/game.js';
import { OBJECTIVE_NAMES } from '../../agents/dso/objectives/list.js';
import { LIMITS } from '../../protocol/limits.js';
import { PRIVACY_MODES } from '../../protocol/privacy.js';
import { idSchema } from '../../protocol/values.js';

export function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^-?\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from ${least} to ${most}.`);
  };
}

export const seedNumber = wholeNumber(Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER);

export function positiveNumber(text: string): number {
  if (Number(text) > 0 && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError('It must be a number above 0.');
}

export function share(text: string): number {
  if (text.trim() !== '' && Number(text) >= 0 && Number(text) <= 1) return Number(text);
  throw new InvalidArgumentError('It must be a number from 0 to 1.');
}

const SECONDS_PER_DAY = 86_400;

export function timeLimit(text: string): number {
  if (Number(text) > 0 && Number(text) <= SECONDS_PER_DAY) return Number(text);
  throw new InvalidArgumentError(`It must be a number of seconds above 0, and at most ${SECONDS_PER_DAY}.`);
}

export function oneOf<T extends string>(choices: readonly T[]): (text: string) => T {
  return (text) => {
    if (choices.includes(text as T)) return text as T;
    throw new InvalidArgumentError(`Choose from ${choices.join(', ')}.`);
  };
}

export function listOf<T>(parseOne: (text: string) => T): (text: string) => T[] {
  return (text) => [...new Set(text.split(',').map((part) => parseOne(part.trim())))];
}

export function identifier(text: string): string {
  const parsed = idSchema.safeParse(text);
  if (parsed.success) return text;
  throw new InvalidArgumentError(`It ${parsed.error.issues[0].message}.`);
}

/** Collects each `PATH=TEXT` of a repeated flag, in their order. */
export function byPath(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, path, value] = /^([^=]+)=(.+)$/s.exec(text) ?? [];
  if (!path) throw new InvalidArgumentError('It must be a path, "=" and a value, as in dso.rounds=20.');
  if (Object.hasOwn(earlier, path)) throw new InvalidArgumentError(`${path} is given twice.`);
  return { ...earlier, [path]: value };
}

export function addPeriodFlags(command: Command): Command {
  return command
    .option('--from <date>', 'a period: the first day, such as 2024-05-01')
    .option('--to <date>', 'a period: the last day');
}

export function addGameFlags(command: Command): Command {
  return command
    .option('--search-to <date>', 'a sheet: the last day that its search sees')
    .option('--seed <n>', "replace the scenario's seed", seedNumber)
    .option('--rounds <n>', 'most rounds to play', wholeNumber(1, LIMITS.rounds))
    .addOption(new Option('--method <name>', 'how tariffs are searched').choices(METHOD_NAMES))
    .addOption(new Option('--objective <name>', 'what the DSO aims for').choices(OBJECTIVE_NAMES))
    .option('--risk-aversion <weight>', 'objective settled: the weight of the worst 5%, from 0 to 1', share)
    .addOption(new Option('--privacy <mode>', 'what the DSO receives').choices(PRIVACY_MODES))
    .option('--epsilon <x>', "noisy mode: the whole run's privacy loss", positiveNumber)
    .option('--delta <x>', 'noisy mode: the chance that epsilon does not hold', positiveNumber)
    .option('--clip <mw>', "noisy mode: the limit on the root mean square of a VPP's trades", positiveNumber);
}

export function detailOption(): Option {
  const meaning =
    'how much of each VPP is written (default: summary beyond 1,000 VPPs, totals beyond 100,000)';
  return new Option('--detail <level>', meaning).choices(DETAILS);
}

export interface SwarmFlags {
  out?: string;
  force?: boolean;
  detail?: Detail;
  hosts?: number;
  nats?: string;
  natsCa?: string;
  natsServer?: string;
  runId?: string;
  deadline?: number;
  restarts?: number;
}

export function addSwarmFlags(command: Command): Command {
  return command
    .option('--out <dir>', 'folder for the results (default: a new one under runs/)')
    .option('--force', 'replace an earlier run in that folder')
    .addOption(detailOption())
    .option(
      '--hosts <n>',
      'processes that share the VPPs (default: one each up to 6, else one per core)',
      wholeNumber(1, 1024),
    )
    .option('--nats <urls>', 'use this broker, or a comma-separated cluster, instead of starting one')
    .option('--nats-ca <file>', "the certificate authority of that broker's TLS")
    .option('--nats-server <file>', 'the nats-server binary to start')
    .option('--run-id <id>', "this run's name in NATS subjects (default: random)", identifier)
    .option(
      '--deadline <seconds>',
      'how long a party may stay away (default: 60, and 600 to join)',
      positiveNumber,
    )
    .option('--restarts <n>', 'how often each process may be restarted (default: 3)', wholeNumber(0, 1000));
}

export function addRunFlags(command: Command): Command {
  return addSwarmFlags(addGameFlags(addPeriodFlags(command)))
    .option('--resume', 'continue what --out holds')
    .option('--bound', 'then compare the search with the full-information optimum')
    .option('--bound-seconds <n>', 'time limit of --bound (default: 60)', timeLimit);
}

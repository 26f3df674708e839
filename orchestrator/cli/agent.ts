import { existsSync, readdirSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { z } from 'zod';
import { completeLines } from '../../agents/common/files.js';
import { FinalError, InputError, messageOf, RunError } from '../../protocol/errors.js';
import { readDocument } from '../input/files/document.js';
import { parseOrExplain } from '../input/files/explain.js';
import type { AgentNews } from '../swarm/agent-job.js';
import { parseBrokerUrls } from '../swarm/broker.js';
import type { PartyConfig } from '../swarm/configs.js';

type Role = PartyConfig['role'];

export interface AgentFlags {
  config: string[];
  nats?: string;
  keys?: string;
  tls: boolean;
  report: boolean;
}

/** A folder stands for its `config.json`; else for its JSON files and the `config.json` of each folder in it. */
function configFiles(path: string): string[] {
  if (!existsSync(path) || !statSync(path).isDirectory()) return [path];
  if (existsSync(join(path, 'config.json'))) return [join(path, 'config.json')];
  const files = readdirSync(path)
    .sort()
    .map((name) => (name.endsWith('.json') ? join(path, name) : join(path, name, 'config.json')))
    .filter(existsSync);
  if (files.length === 0) throw new InputError(`${path} holds no configuration`);
  return files;
}

/** A `.jsonl` file holds a configuration on each line. */
function* documentsIn(file: string): Generator<unknown, void> {
  if (!file.endsWith('.jsonl') || !existsSync(file)) return yield* [readDocument(file)];
  let [number, bytes] = [0, 0];
  for (const line of completeLines(file)) {
    [number, bytes] = [number + 1, bytes + line.length];
    try {
      yield JSON.parse(line.toString());
    } catch {
      throw new InputError(`${file}, line ${number}, is not JSON`);
    }
  }
  if (bytes === 0 || bytes < statSync(file).size)
    throw new InputError(`${file} does not end with a whole line`);
}

function readConfigs<T extends PartyConfig>(role: Role, schema: z.ZodType<T>, flags: AgentFlags): T[] {
  const moved = flags.nats === undefined ? undefined : parseBrokerUrls(flags.nats);
  const configOf = (file: string, document: unknown): T => {
    const written = (document as { role?: unknown }).role;
    if (typeof written === 'string' && written !== role)
      throw new InputError(`${file} is for "agent ${written}", not "agent ${role}"`);
    const config = parseOrExplain(schema, document, file);
    const tls = flags.tls ? (config.broker.tls ?? moved?.tls) : undefined;
    if (tls?.caFile) tls.caFile = resolve(dirname(file), tls.caFile);
    const broker = { ...config.broker, servers: moved?.servers ?? config.broker.servers, tls };
    if (config.role === 'vpp' && config.privacy && 'keyFile' in config.privacy)
      config.privacy.keyFile = resolve(flags.keys ?? dirname(file), config.privacy.keyFile);
    if (config.role === 'pool') config.membersFile = resolve(dirname(file), config.membersFile);
    return { ...config, broker, output: resolve(dirname(file), config.output) };
  };
  return flags.config
    .flatMap(configFiles)
    .flatMap((file) => Array.from(documentsIn(file), (document) => configOf(file, document)));
}

function tellParent(news: AgentNews): Promise<void> {
  return new Promise((done) => process.send?.(news, () => done()));
}

/** Each role's code is loaded only by the processes that play it. */
async function serveRole(role: Role, flags: AgentFlags): Promise<void> {
  if (role === 'vpp') {
    const { vppConfigSchema } = await import('../../agents/vpp/config.js');
    const { runVpps } = await import('../../agents/vpp/agent.js');
    return runVpps(readConfigs(role, vppConfigSchema, flags));
  }
  if (role === 'pool') {
    const { poolConfigSchema } = await import('../../agents/vpp/pool/config.js');
    const { runPool } = await import('../../agents/vpp/pool/agent.js');
    return void (await Promise.all(readConfigs(role, poolConfigSchema, flags).map(runPool)));
  }
  if (role === 'data-center') {
    const { dataCenterConfigSchema } = await import('../../agents/data-center/config.js');
    const { runDataCenters } = await import('../../agents/data-center/agent.js');
    return runDataCenters(readConfigs(role, dataCenterConfigSchema, flags));
  }
  const { dsoConfigSchema } = await import('../../agents/dso/config.js');
  const { runDso } = await import('../../agents/dso/agent.js');
  const [config, ...others] = readConfigs(role, dsoConfigSchema, flags);
  if (others.length > 0) throw new InputError('"agent dso" takes one configuration');
  if (process.send) return runDso(config, (progress) => void tellParent({ progress }));
  await (await import('./run.js')).playAsDso(config, flags.report);
}

export async function agentCommand(role: Role, flags: AgentFlags): Promise<void> {
  // As a container's first process, an agent has no default handlers.
  process.on('SIGINT', () => process.exit(130)).on('SIGTERM', () => process.exit(143));
  if (!process.send) return serveRole(role, flags);
  process.on('disconnect', () => process.exit(1));
  if (!process.connected) process.exit(1);
  try {
    await serveRole(role, flags);
  } catch (error) {
    const isExpected = error instanceof RunError || error instanceof InputError;
    // A DSO that fails has sent the others home, so a restart would only wait for them.
    if (!isExpected && role !== 'dso') throw error;
    if (!isExpected) console.error(error);
    process.exitCode = 1;
    await tellParent({
      failure: messageOf(error),
      isFinal: error instanceof FinalError || error instanceof InputError,
      isInput: role === 'dso' && error instanceof InputError,
    });
  }
}

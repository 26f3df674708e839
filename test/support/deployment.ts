import { once } from 'node:events';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { findNatsServer } from '../../orchestrator/swarm/broker-binary.js';
import { COMMAND, newFolder, startProgram, succeed, writeTemporary } from './cli.js';

async function tryPort(port) {
  const server = createServer().listen(port, '127.0.0.1');
  await once(server, 'listening');
  await once(server.close(), 'close');
}

/** A free port below the range that the system hands out, whose cluster port is free too. */
export async function freePort() {
  for (let attempt = 0; ; attempt++) {
    const port = 10_000 + Math.floor(Math.random() * 20_000);
    try {
      await tryPort(port);
      await tryPort(port + 2000);
      return port;
    } catch (error) {
      if (attempt > 20) throw error;
    }
  }
}

export async function deploy(scenario, ...flags) {
  const folder = join(newFolder(), 'deployment');
  await succeed('deploy', writeTemporary(scenario), '--out', folder, ...flags);
  return folder;
}

/** Runs a machine's own start.sh, behind `prefix` if there is one. */
export async function startMachine(t, folder, name, prefix = [], flags = []) {
  const env = {
    ...process.env,
    STACKELGRID: `${process.execPath} ${COMMAND}`,
    NATS_SERVER: await findNatsServer(),
  };
  const [program, ...args] = [...prefix, join(folder, name, 'start.sh'), ...flags];
  const started = startProgram(program, args, { env });
  t.after(() => started.child.kill('SIGKILL'));
  return started;
}

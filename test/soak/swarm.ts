import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { spawnBroker } from '../../orchestrator/swarm/broker.js';
import { findNatsServer } from '../../orchestrator/swarm/broker-binary.js';
import { start } from '../support/cli.js';
import { layCable } from './cable.js';

const ROLES = { dso: 'DSO', vpp: 'VPP host', pool: 'pool', 'data-center': 'data center' };
const RUN_MS = 600_000;

/** Plays a deployment with a cable for each agent's process. Every party can be killed, and then starts again. */
export async function startSwarm(folder) {
  const binary = await findNatsServer();
  let resolve, reject;
  const ended = new Promise((...settlers) => ([resolve, reject] = settlers));
  let [port, isStopped] = [1, false];

  function keep(party, launch) {
    let child;
    const begin = () => {
      if (isStopped) return;
      const own = launch();
      child = own.child;
      own.ended.then(({ code, stderr }) => {
        if (own.child.killed) return;
        if (code !== 0) reject(new Error(`${party.name} failed with exit code ${code}:\n${stderr}`));
        else if (party.role === 'DSO') resolve();
      });
    };
    begin();
    const isAlive = () => !child.killed && child.exitCode === null && child.signalCode === null;
    return {
      ...party,
      isUp: () => isAlive() && party.cables.some((cable) => cable.isUp()),
      /** Resolves with whether the signal ended the process. It starts again when `healed` resolves. */
      async kill(healed) {
        if (!isAlive()) return false;
        const exit = once(child, 'exit');
        child.kill('SIGKILL');
        const [, signal] = await exit;
        healed?.then(begin);
        return signal === 'SIGKILL';
      },
    };
  }

  const agents = [];
  for (const name of readdirSync(folder).sort()) {
    const role = Object.keys(ROLES).find((prefix) => name.startsWith(prefix));
    if (!role) continue;
    const cable = await layCable(() => port);
    const args = ['agent', role, '--config', join(folder, name), '--nats', cable.url];
    agents.push(keep({ name, role: ROLES[role], cables: [cable] }, () => start(args, { timeout: 0 })));
  }
  const cables = agents.flatMap((agent) => agent.cables);
  const broker = keep({ name: 'broker', role: 'broker', cables }, () => {
    const started = spawnBroker(binary, ['-c', join(folder, 'broker', 'nats.conf'), '-p', '-1']);
    // Its last port is free now, and another run may take it.
    started.child.once('exit', () => (port = 1));
    started.port.then(
      (taken) => (port = taken),
      (error) => started.child.killed || reject(error),
    );
    return {
      child: started.child,
      ended: once(started.child, 'exit').then(([code]) => ({ code, stderr: '' })),
    };
  });
  sleep(RUN_MS, undefined, { ref: false }).then(() => reject(new Error(`no end within ${RUN_MS / 1000} s`)));
  const parties = [...agents, broker];
  return {
    parties,
    ended: ended.finally(async () => {
      isStopped = true;
      await Promise.all(parties.map((party) => party.kill()));
      for (const cable of cables) cable.close();
    }),
  };
}

import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { parseScenario } from '../../orchestrator/input/scenario/load.js';
import { buildResult } from '../../orchestrator/results/result.js';
import { playInProcess } from '../../orchestrator/swarm/in-process.js';
import { toWords } from '../../protocol/masked.js';
import { recordTraffic, startBroker } from '../support/broker.js';
import { childrenOf, newFolder, readJson, start, writeTemporary } from '../support/cli.js';
import { smallScenario } from '../support/scenarios.js';
import { waitForRounds } from '../support/undisturbed.js';

test("secure-sum gives open mode's result through a VPP's restart, with no VPP's trades on the broker", async (t) => {
  const { url } = await startBroker(t);
  const { traffic } = await recordTraffic(t, url);
  const [scenario, out] = [smallScenario({ rounds: 45 }), newFolder()];
  const { child, ended } = start([
    'run',
    writeTemporary(scenario),
    '--out',
    out,
    '--privacy',
    'secure-sum',
    '--nats',
    url,
    '--hosts',
    2,
  ]);
  await waitForRounds(out);
  process.kill(childrenOf(child.pid).find(({ command }) => command.includes('town.json')).pid, 'SIGKILL');
  const { code, stdout, stderr } = await ended;
  assert.equal(code, 0, stderr);
  assert.match(stderr, /VPP .*town.* died/);
  assert.match(stdout, /too few to hide among/);

  const record = await playInProcess(await parseScenario(scenario));
  const expected = JSON.parse(JSON.stringify(buildResult(record)));
  assert.deepEqual(readJson(out, 'result.json'), { ...expected, privacy: { mode: 'secure-sum' } });

  const replies = traffic
    .filter(({ subject }) => subject.includes('market.from'))
    .map(({ text }) => JSON.parse(text));
  assert.deepEqual(new Set(replies.map(({ type }) => type)), new Set(['status', 'masked']));
  const words = replies.flatMap((reply) =>
    reply.words ? [...toWords(Buffer.from(reply.words, 'base64'))] : [],
  );
  assert.ok(words.length > 3 * 45 * 12);
  assert.ok(
    words.every((word) => Math.abs(Number(word)) > 1e8),
    'a word is as small as a real trade',
  );
  assert.doesNotMatch(readFileSync(join(out, 'rounds.jsonl'), 'utf8'), /"replies"|"words"/);
});

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { parseScenario } from '../../orchestrator/input/scenario/load.js';
import { splitIntoRoles } from '../../orchestrator/swarm/roles.js';
import { recordTraffic, startBroker } from '../support/broker.js';
import { newFolder, succeed, writeTemporary } from '../support/cli.js';
import { smallScenario } from '../support/scenarios.js';

/** Every fraction in the small scenario's VPPs is private, and none of them occurs elsewhere in it. */
const fractionsIn = (value) => JSON.stringify(value).match(/\d+\.\d+/g) ?? [];

for (const coupling of ['joint', 'incentive']) {
  test(`under ${coupling} coupling only ids, quantities and status reach the DSO`, async (t) => {
    const { url } = await startBroker(t);
    const { traffic, connection } = await recordTraffic(t, url);
    const scenario = smallScenario({ coupling, rounds: 3 });
    await succeed(
      'run',
      writeTemporary(scenario),
      '--out',
      newFolder(),
      '--nats',
      url,
      '--run-id',
      'r',
      '--hosts',
      1,
    );
    await connection.flush();

    const toDso = traffic.filter(({ subject }) => subject.startsWith('stackelgrid.r.market.from.'));
    const requests = traffic
      .filter(({ subject }) => subject === 'stackelgrid.r.market.all')
      .map(({ text }) => JSON.parse(text).id);
    const answered = new Set();
    for (const { subject, text, headers } of toDso) {
      assert.equal(headers, undefined);
      if (/^\{"version":1,"type":"status","status":"(ready|working|ended)"\}$/.test(text)) continue;
      const [, request] =
        /^\{"version":1,"type":"quantities","request":"([\w-]+)","watts":\[[-\d,]+\]\}$/.exec(text) ??
        assert.fail(text);
      assert.ok(requests.includes(request));
      answered.add(subject + request);
    }
    assert.equal(answered.size, 3 * (1 + 3 + 2));
    for (const { subject } of traffic)
      assert.match(subject, /^stackelgrid\.r\.(market|site\.campus)\.(all|(to|from)\.\w+)$/);
    const tasksTravel = traffic.some(({ text }) => text.includes('"cpu"'));
    assert.equal(tasksTravel, coupling === 'joint');
  });
}

test("no party's role holds another's data", async () => {
  const scenario = smallScenario({ coupling: 'incentive' });
  const { dso, vpps, dataCenters } = splitIntoRoles({ days: [await parseScenario(scenario)] });
  const { dataCenter, ...host } = scenario.vpps[2];
  const secrets = [[], ...[scenario.vpps[0], scenario.vpps[1], host, dataCenter].map(fractionsIn)];
  [dso, ...vpps, ...dataCenters].forEach((role, i) => {
    const known = fractionsIn(role).filter((number) => secrets.flat().includes(number));
    assert.deepEqual(new Set(known), new Set(secrets[i]));
  });
});

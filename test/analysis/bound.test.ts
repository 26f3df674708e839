import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { randomStream } from '../../agents/common/random.js';
import { findBoundsFault } from '../../agents/dso/forms/band.js';
import { computeBound } from '../../orchestrator/analysis/bound/bound.js';
import { intoBand } from '../../orchestrator/analysis/bound/kkt.js';
import { MOST_VPP_STEPS, optimize } from '../../orchestrator/analysis/bound/optimize.js';
import { checkAgainst, CLOSED_GAP, conclude } from '../../orchestrator/analysis/bound/record.js';
import { replay } from '../../orchestrator/analysis/bound/replay.js';
import { parseScenario } from '../../orchestrator/input/scenario/load.js';
import { shareNotes } from '../../orchestrator/report/bound.js';
import { openFolder } from '../../orchestrator/workflows/folder/claim.js';
import { writeResults } from '../../orchestrator/workflows/write.js';
import { newFolder, readJson, start, succeed, waitUntil, writeTemporary } from '../support/cli.js';
import { assertClose, assertWithin } from '../support/close.js';
import { randomPlant } from '../support/random-plant.js';
import { caseFile } from '../support/scenarios.js';

const HEADING = { scenario: 'test', currency: 'EUR', windIncentive: 0 };

async function revenueOf(scenario, { buyPrice, sellPrice }) {
  return (await replay(scenario, { buyPrice, sellPrice, windIncentive: scenario.dso.windIncentive })).value;
}

/** Solves without a thread, and checks what every answer promises. */
async function boundOf(scenario) {
  let findings;
  await optimize({ scenario, deadline: Date.now() + 600_000 }, (latest) => (findings = latest));
  const bound = conclude({ ...HEADING, objective: scenario.dso.objective }, findings);
  assert.equal(findBoundsFault(scenario.grid, bound), undefined);
  assert.equal(bound.bestKnown, await revenueOf(scenario, bound));
  assert.ok(bound.bestKnown >= (await revenueOf(scenario, scenario.grid)));
  return bound;
}

function townAndPlant(size, turbine) {
  return {
    version: 1,
    grid: { buyPrice: [100], sellPrice: [20] },
    vpps: [
      { id: 'town', load: 10 * size },
      { id: 'plant', turbine: { maxPower: 8 * size, linearCost: 40, ...turbine } },
    ],
  };
}

test('the optimum worked out on paper is found from kW to GW', async () => {
  for (const size of [1e-3, 1, 1e3]) {
    // The plant sells (price − 40) / 10, and (100 − price) times that peaks at 70.
    const bound = await boundOf(await parseScenario(townAndPlant(size, { quadraticCost: 5 / size })));
    assertClose(bound.bestKnown, 90 * size, 0.09 * size);
    assertClose(bound.upperBound, 90.2 * size, 0.2 * size);
    assertClose(bound.sellPrice[0], 70, 1);
    assert.equal(bound.closed, true);
  }
});

test('a price at which a VPP is indifferent is nudged to the side that pays', async () => {
  // The DSO wants the plant's turbine on at 40 and the town's off at 90, and earns the difference on 8 MW.
  const document = townAndPlant(1, {});
  document.vpps[0] = { id: 'town', load: 8, turbine: { maxPower: 8, linearCost: 90 } };
  const scenario = await parseScenario(document);
  assert.ok(
    (await revenueOf(scenario, { buyPrice: [90], sellPrice: [40] })) < 399,
    'the ties favour the DSO',
  );
  const bound = await boundOf(scenario);
  assertClose(bound.bestKnown, 400, 400 * CLOSED_GAP);
  assertClose(bound.upperBound, 400.2, 0.2);
});

test('no tariff on a price grid beats the best known one, with storage, ramps and a trade limit', async () => {
  const scenario = await parseScenario({
    version: 1,
    stepMinutes: 30,
    grid: { buyPrice: [50, 120], sellPrice: [-10, 40] },
    vpps: [
      {
        id: 'town',
        load: [3, 5],
        storage: { maxPower: 1, capacity: 2, quadraticCost: 9 },
        interruptible: { share: 0.3, price: 95 },
      },
      {
        id: 'farm',
        wind: [2, 0.5],
        tradeLimit: 3,
        turbine: { maxPower: 4, ramp: 3, quadraticCost: 8, linearCost: 35 },
      },
    ],
  });
  const { grid } = scenario;
  const [early, late] = [0, 1].map((t) => {
    const levels = [0, 1, 2, 3, 4].map(
      (k) => grid.sellPrice[t] + (k / 4) * (grid.buyPrice[t] - grid.sellPrice[t]),
    );
    return levels.flatMap((buy) => levels.filter((sell) => sell <= buy).map((sell) => ({ buy, sell })));
  });
  let best = -Infinity;
  for (const a of early)
    for (const b of late)
      best = Math.max(
        best,
        await revenueOf(scenario, { buyPrice: [a.buy, b.buy], sellPrice: [a.sell, b.sell] }),
      );
  const bound = await boundOf(scenario);
  assert.ok(best > bound.baseline && bound.bestKnown >= best, `${bound.bestKnown} against ${best}`);
  assert.ok(bound.closed && bound.upperBound >= best);
});

test('on random fleets no played tariff beats the bound', async () => {
  for (let seed = 0; seed < 8; seed++) {
    const { plant, size, baseline } = randomPlant(seed, { steps: 3 });
    const { buyPrice, sellPrice } = baseline;
    const scenario = await parseScenario({
      version: 1,
      grid: { buyPrice, sellPrice },
      vpps: [plant, { id: 'town', load: [3 * size, 0, size], wind: [0, 2 * size, 0] }],
    });
    const bound = await boundOf(scenario);
    assert.notEqual(bound.upperBound, null, `seed ${seed}: ${bound.reason}`);
    const random = randomStream('tariffs', seed);
    for (let trial = 0; trial < 12; trial++) {
      const reach = 10 ** (-3 * random());
      const shake = (prices) =>
        prices.map((price, t) => price + reach * (2 * random() - 1) * (buyPrice[t] - sellPrice[t]));
      const prices = intoBand(baseline, {
        buyPrice: shake(bound.buyPrice),
        sellPrice: shake(bound.sellPrice),
      });
      assert.ok((await revenueOf(scenario, prices)) <= bound.upperBound, `seed ${seed}`);
    }
  }
});

test('a step whose band has no width, where caps are met exactly, keeps its bound', async () => {
  const { plant, size, baseline } = randomPlant(50, { steps: 4 });
  const { buyPrice, sellPrice } = baseline;
  assert.equal(buyPrice[3], sellPrice[3]);
  const other = { ...randomPlant(1050, { steps: 4, scale: size }).plant, id: 'other' };
  const town = { id: 'town', load: [3 * size, 0, size, size], wind: [0, 2 * size, 0, 3 * size] };
  const bound = await boundOf(
    await parseScenario({ version: 1, grid: { buyPrice, sellPrice }, vpps: [plant, other, town] }),
  );
  assert.ok(bound.closed && bound.bestKnown > bound.baseline, bound.reason);
});

test('a data center leaves a tariff but no upper bound, in either coupling', async () => {
  for (const coupling of ['joint', 'incentive']) {
    const document = townAndPlant(1, { quadraticCost: 5 });
    document.vpps[0].dataCenter = {
      id: 'racks',
      coupling,
      powerAtFullCpu: 1,
      tasks: [{ cpu: 0.5, hours: 1 }],
    };
    const bound = await boundOf(await parseScenario(document));
    assertClose(bound.bestKnown, 90, 0.09);
    assert.deepEqual([bound.upperBound, bound.gap, bound.closed], [null, null, false]);
    assert.match(bound.reason, /whole-number choices.* town/);
  }
});

const FINDINGS = {
  baseline: 100,
  incentiveOnly: 120,
  bestKnown: 200,
  ceiling: 300,
  allowance: 0,
  frozen: [],
};

test('a bound that is contradicted or was never proven is not given', () => {
  const bound = conclude(HEADING, FINDINGS);
  assert.equal(checkAgainst(bound, 300).upperBound, 300);
  for (const none of [checkAgainst(bound, 301), conclude(HEADING, { ...FINDINGS, ceiling: 199 })]) {
    assert.deepEqual([none.upperBound, none.closed], [null, false]);
    assert.match(none.reason, /withdrawn/);
  }
  assert.equal(conclude(HEADING, { ...FINDINGS, ceiling: Infinity }).upperBound, null);
});

test("the share of the gain is told apart from the incentive's", () => {
  const [share, incentive] = shareNotes(conclude({ ...HEADING, windIncentive: 5 }, FINDINGS), 180);
  assert.match(share, /80\.0% of the best known gain.*at least 40\.0%/);
  assert.match(incentive, /by 20\.00 EUR.*75\.0%/);
  assert.match(shareNotes(conclude(HEADING, { ...FINDINGS, bestKnown: 100 }), 100)[0], /no gain/);
});

test('external VPPs and risk aversion are refused', async () => {
  const withVpps = (vpps) => parseScenario({ version: 1, grid: { buyPrice: 2, sellPrice: 1 }, vpps });
  const averse = { ...(await withVpps([{ id: 'town' }])), dso: { objective: 'settled', riskAversion: 0.5 } };
  await assert.rejects(computeBound(averse), /InputError: .*riskAversion/);
  await assert.rejects(
    computeBound(await withVpps([{ id: 'guest', external: true }])),
    /InputError: .*external VPPs: guest/,
  );
});

test('Ctrl-C ends a solve', async () => {
  const { child, output, ended } = start(['bound', caseFile('quarter-hourly'), '--seconds', 1000]);
  await waitUntil('the solve begins', () => output.stderr.includes('solving'));
  child.kill('SIGINT');
  const { code, stdout } = await ended;
  assert.deepEqual([code, stdout], [130, '']);
});

test('run --bound saves a bound that the report checks and shows, and that result.json ignores', async () => {
  const document = { ...townAndPlant(1, { quadraticCost: 5 }), dso: { rounds: 3 } };
  const out = newFolder();
  const { stdout } = await succeed('run', writeTemporary(document), '--out', out, '--hosts', 1, '--bound');
  const read = (name) => readFileSync(join(out, name), 'utf8');
  assert.match(stdout, /captured [\d.]+% of the attainable gain/);
  assert.match(read('report.html'), /captured [\d.]+% of the attainable gain/);

  const [saved, result] = [readJson(out, 'bound.json'), read('result.json')];
  const rewriteWith = (change) => {
    writeFileSync(join(out, 'bound.json'), JSON.stringify({ ...saved, ...change }));
    return writeResults(openFolder(out));
  };
  assert.equal(rewriteWith({ upperBound: saved.baseline - 1 }).bound.upperBound, null);
  assert.match(read('report.html'), /withdrawn/);
  assert.equal(read('result.json'), result);
  assert.throws(() => rewriteWith({ fingerprint: 'other' }), /bound\.json comes from another run/);
  assert.throws(() => rewriteWith({ version: 2 }), /version/);
});

test('with vehicles and a heat pump the bound closes, and no tariff of a fine grid beats it', async () => {
  const scenario = await parseScenario({
    version: 1,
    grid: { buyPrice: [80, 100], sellPrice: [20, 30] },
    vpps: [
      {
        id: 'homes',
        load: 0.2,
        evFleet: { maxPower: 3, capacity: 8, driving: [0, 1.8], chargeEfficiency: 0.9, quadraticCost: 4 },
        heatPump: {
          maxPower: 2,
          cop: [3, 2.5],
          heatDemand: 2,
          capacity: 4,
          lossRate: 0.05,
          quadraticCost: 6,
        },
      },
      { id: 'farm', wind: [0.5, 5] },
    ],
  });
  const bound = await boundOf(scenario);
  assert.ok(bound.closed && bound.bestKnown > 1.05 * bound.baseline);
  for (let first = 20; first <= 80; first += 6) {
    for (let second = 30; second <= 100; second += 5)
      assert.ok(
        (await revenueOf(scenario, { ...scenario.grid, buyPrice: [first, second] })) <= bound.upperBound,
      );
  }
  scenario.vpps[1].turbine = { maxPower: 2, minPower: 1, quadraticCost: 1, linearCost: 40, fixedCost: 0 };
  assert.match((await boundOf(scenario)).assumptions[0], /loose/);
});

test('the least system cost bounds revenue with lossy storage and in a large fleet', async () => {
  // Together they run the plant until 40 + 10·P = 100: 240 + 180 for 6 MW, and 400 for the rest. Apart the town pays 1,000.
  const lossy = townAndPlant(1, { quadraticCost: 5 });
  lossy.vpps[0].storage = { maxPower: 1, capacity: 1, chargeEfficiency: 0.9 };
  const large = townAndPlant(1, { quadraticCost: 5 });
  large.vpps.push(...Array.from({ length: MOST_VPP_STEPS }, (_, i) => ({ id: `idle${i}` })));
  for (const document of [lossy, large]) {
    const bound = await boundOf(await parseScenario(document));
    assertClose(bound.cooperative.systemCost, 820, 1e-3);
    assertClose(bound.cooperative.lowerBound, 820, 1e-3);
    assertWithin(bound.upperBound, 180, 180.2, 0, 'the upper bound');
    assertClose(bound.bestKnown, 90, 0.1);
  }
});

test('the bound follows the objective', async () => {
  const document = townAndPlant(1, { quadraticCost: 5 });
  const together = await boundOf(await parseScenario({ ...document, dso: { objective: 'cooperative' } }));
  assertClose(together.bestKnown, -820, 1e-3);
  assertWithin(together.upperBound, -820, -819.99, 0, 'the upper bound');

  // With 1 MW of wind the plant sells 1 + (p − 40)/10, and is paid 0.3·p for a mean surplus of m. So p = 65 − 1.5·m.
  document.vpps[1].wind = 1;
  const settled = await boundOf(await parseScenario({ ...document, dso: { objective: 'settled' } }));
  const m = 0.15 / Math.sqrt(2 * Math.PI);
  const price = 65 - 1.5 * m;
  const best = (100 - price) * (1 + (price - 40) / 10) - 0.3 * (price - 20) * m;
  assertClose(settled.baseline, 80, 1e-6);
  assert.ok(settled.upperBound >= best && settled.closed);
  assertClose(settled.bestKnown, best, 0.13);
  const negative = { ...document, grid: { buyPrice: [100], sellPrice: [-5] }, dso: { objective: 'settled' } };
  assert.match((await boundOf(await parseScenario(negative))).reason, /curtailed/);
});

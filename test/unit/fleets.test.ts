import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { times } from '../../agents/common/numbers.js';
import { deriveSeed, deriveSeedInPieces } from '../../agents/common/random.js';
import { isLazy } from '../../orchestrator/input/scenario/lazy-list.js';
import { loadScenario } from '../../orchestrator/input/scenario/load.js';
import { splitIntoRoles } from '../../orchestrator/swarm/roles.js';
import { newFolder } from '../support/cli.js';

const template = {
  load: { file: 'profiles.csv', column: 'home' },
  storage: { maxPower: 0.005, capacity: 0.01 },
};
const grid = { buyPrice: 90, sellPrice: 40 };

function scenarioOf(table, parts = {}) {
  const folder = newFolder();
  const profiles = ['home [kW],shop [kW]', ...times(24, (t) => `${1 + t / 7},${9 - t / 3}`)];
  writeFileSync(join(folder, 'profiles.csv'), profiles.join('\n'));
  const fleets = table ? [{ file: 'homes.csv', template, ...parts.fleet }] : undefined;
  if (table) writeFileSync(join(folder, 'homes.csv'), table);
  writeFileSync(
    join(folder, 's.json'),
    JSON.stringify({ version: 1, grid, fleets, ...parts, fleet: undefined }),
  );
  return join(folder, 's.json');
}
const textOf = async (...args) => JSON.stringify(await loadScenario(...args));
const homes = (count, row = (k) => `h${k},${1 + (k % 7) / 10},${k % 3 ? '' : 0.02}`) =>
  ['id,load.times,storage.capacity', ...times(count, row)].join('\n');

const TABLE = `id,load.times,load.column,storage.capacity,storage,turbine.maxPower,turbine.linearCost,seed
h1,1.2,,0.03,,,,
007,0.8,shop,0,,,,secret
h3,,,,null,2,75,12
`;
const WRITTEN = [
  { id: 'h1', load: { ...template.load, scale: 1.2 }, storage: { maxPower: 0.005, capacity: 0.03 } },
  {
    id: '007',
    load: { file: 'profiles.csv', column: 'shop', scale: 0.8 },
    storage: { maxPower: 0.005, capacity: 0 },
    seed: 'secret',
  },
  { id: 'h3', load: template.load, turbine: { maxPower: 2, linearCost: 75 }, seed: 12 },
];

test('a table gives the VPPs that would be written out, however a spreadsheet saves it', async () => {
  const vpps = [{ id: 'first', load: 1 }];
  const expected = await textOf(scenarioOf(undefined, { vpps: [...vpps, ...WRITTEN] }));
  const german = TABLE.replaceAll(',', ';').replace(/(\d)\.(\d)/g, '$1,$2');
  const indexed = TABLE.replace(/^(?=.)/gm, (_, at) => (at ? `${at},` : ','));
  for (const table of [
    TABLE,
    `\uFEFF${german.replaceAll('\n', '\r\n')}`,
    indexed,
    TABLE.replace(/^.*/, (head) => head.toUpperCase()),
  ])
    assert.equal(await textOf(scenarioOf(table, { vpps })), expected);
});

test('a large table is held as its cells, shares its profiles, and is the same game as when written out', async () => {
  const file = scenarioOf(homes(10_001));
  const lazy = await loadScenario(file);
  // Any setting of a VPP has the rows written out.
  const written = await loadScenario(file, { set: { 'vpps.h0.storage.maxPower': 0.005 } });
  assert.deepEqual([isLazy(lazy.vpps), isLazy(written.vpps)], [true, false]);
  assert.ok(JSON.stringify(lazy) === JSON.stringify(written));
  assert.equal(deriveSeedInPieces(lazy, 1), deriveSeed(written));
  assert.ok(lazy.vpps[1].load === lazy.vpps[8].load);
  assert.throws(() => (lazy.vpps[1].storage.capacity = 1), TypeError);
  assert.throws(() => lazy.vpps.push({}), /cannot be changed in place/);
  const { pools } = splitIntoRoles({ days: [lazy], pools: 3 });
  const ids = pools.flatMap(({ membersOn }) => [...membersOn(0, 0)].map(({ plant }) => plant.id));
  assert.deepEqual(ids.sort(), written.vpps.map(({ id }) => id).sort());
});

test('settings reach the rows and the template, and keep the draws of the wind', async () => {
  const file = scenarioOf(homes(4));
  const { vpps } = await loadScenario(file, {
    set: { 'vpps.*.storage.maxPower': 1, 'fleets.0.template.storage.capacity': 5 },
  });
  assert.deepEqual(
    vpps.map(({ storage }) => [storage.maxPower, storage.capacity]),
    [0.02, 5, 5, 0.02].map((capacity) => [1, capacity]),
  );
  const seedsOf = async (set) =>
    splitIntoRoles({ days: [await loadScenario(file, { set })] }).vpps.map(({ days }) => days[0].windSeed);
  assert.deepEqual(await seedsOf({ 'fleets.0.template.load.times': 2 }), await seedsOf({}));
});

for (const count of [5, 10_001]) {
  test(`a fault among ${count} rows is named by its row and column`, async () => {
    const faults = {
      'h3,1,-2': /homes.csv, row 5, column storage.capacity: is -2, but must be at least 0/,
      'h3,-1,': /row 5, column load.times: it must not be negative/,
      'h3,1,#N/A': /row 5, column storage.capacity: "#N\/A" is no value/,
      'h3,big,': /row 5, column load.times: "big" is not a number/,
      'h3,1e12,': /row 5, column load.times: load\[0\] is 1000000000, but must be from 0/,
      'h3,1,1,7': /row 5: "7" stands under no header/,
      'H1,1,': /row 5, column id "H1" is a duplicate: .*homes.csv, row 3 has it too/,
      ',1,': /row 5, column id: is missing/,
      'h 3,1,': /row 5, column id: "h 3" must be 1 to 64 letters/,
    };
    for (const [row, message] of Object.entries(faults).slice(0, count > 5 ? 5 : undefined)) {
      const file = scenarioOf(homes(count, (k) => (k === 3 ? row : `h${k},1,`)));
      await assert.rejects(loadScenario(file), { name: 'InputError', message });
    }
  });
}

test('a table that cannot be read as meant is refused', async () => {
  const refused = (table, message, parts) =>
    assert.rejects(loadScenario(scenarioOf(table, parts)), { name: 'InputError', message });
  await refused('load.times,id\n1,a\n2,totalbat\n3,Total', /row 4: "Total" seems to sum up other rows/);
  await refused(
    'id,storage.capacty\na,1',
    /row 1: a VPP has no setting "storage.capacty". Did you mean storage.capacity/,
  );
  await refused('name,load\na,1', /no header with the column id/);
  await refused('id,load\n', /no row below it/);
  await refused('id;load\na;1.200', /row 2, column load: "1.200" is ambiguous/);
  await refused('id,wind.times\na,2', /row 2, column wind.times: cannot set/);
  await refused('id,tradeLimit\na,0\nb,9', /row 2 \(a\) is infeasible/);
  await refused('id\na', /fleets\[0\].template.storage has an unknown key "size"/, {
    fleet: { template: { storage: { size: 1 } } },
  });
});

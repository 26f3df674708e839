import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { newFolder, readJson, ROOT, succeed, writeTemporary } from '../support/cli.js';
import { assertDescribed, readTable } from '../support/data-package.js';
import { smallOnFeeder } from '../support/feeders.js';
import { flatPair } from '../support/scenarios.js';

/** Debian's Python has pandas. The example's own variables say what it drew. */
function plot(folder) {
  const picture = join(newFolder(), 'run.png');
  const script = `import json, runpy, sys
sys.argv = sys.argv[1:]
drawn = runpy.run_path(sys.argv[0])
line = drawn["above"].lines[2]
vpps = drawn["load"](drawn["Path"](sys.argv[1]), "costs")[0].vpp
print(json.dumps([list(line.get_xdata()), list(line.get_ydata()), drawn["above"].get_ylabel(), list(vpps.unique())], default=float))`;
  const args = ['-c', script, join(ROOT, 'examples/plot_run.py'), folder, picture];
  const [hours, prices, unit, vpps] = JSON.parse(
    execFileSync('/usr/bin/python3', args, { timeout: 120_000 }),
  );
  assert.equal(readFileSync(picture).toString('latin1', 1, 4), 'PNG');
  return { hours, prices, unit, vpps };
}

test("a run's tables are described, and the pandas example plots them", async () => {
  const document = { ...smallOnFeeder({ rounds: 2 }), currency: '$& CHF' };
  [document.vpps[0].id, document.vpps[1].id] = ['007', 'NA'];
  const out = newFolder();
  await succeed('run', writeTemporary(document), '--out', out, '--hosts', 1);
  const fields = assertDescribed(out);
  const unitOf = (table, column) => fields[table].find(({ name }) => name === column).unit;
  assert.deepEqual(
    [
      unitOf('dispatch', 'turbine'),
      unitOf('dispatch', 'soc'),
      unitOf('costs', 'cost'),
      unitOf('network', 'minVoltage'),
    ],
    ['MW', '1', '$& CHF', 'per unit'],
  );
  assert.deepEqual(plot(out), {
    hours: [0, 1, 2, 3, 4, 5],
    prices: readJson(out, 'result.json').optimized.buyPrice,
    unit: '$& CHF/MWh',
    vpps: ['007', 'NA', 'campus'],
  });
});

test("a backtest joins its days' tables, over a change of the clocks", async () => {
  const scenario = flatPair('Europe/Berlin');
  const [out, dates] = [newFolder(), ['2024-10-26', '2024-10-27']];
  const flags = ['--from', dates[0], '--to', dates[1], '--rounds', 2, '--hosts', 1, '--set', 'vpps.a.load=3'];
  await succeed('run', writeTemporary(scenario), '--out', out, ...flags);
  assertDescribed(out);
  for (const name of Object.keys(assertDescribed(join(out, dates[1])))) {
    const days = dates.flatMap((date) =>
      readTable(out, date, `${name}.csv`).map((row) => ({ date, ...row })),
    );
    assert.deepEqual(readTable(out, `${name}.csv`), days);
  }
  assert.equal(readTable(out, 'trades.csv')[0].trade, '3');
  assert.deepEqual(plot(out).hours, [...Array(24 + 25).keys()]);
});

test('times without a zone are described as having no offset', async () => {
  const out = newFolder();
  const scenario = { ...flatPair(), timeZone: undefined, date: '2024-05-12' };
  await succeed('run', writeTemporary(scenario), '--out', out, '--rounds', 1, '--hosts', 1);
  assert.equal(assertDescribed(out).prices.at(-1).format, '%Y-%m-%dT%H:%M:%S');
});

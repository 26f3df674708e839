import assert from 'node:assert/strict';
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { parseScenario, playGame, solveVpp } from '../../orchestrator/index.js';
import { newFolder, ROOT } from '../support/cli.js';
import { assertLibraryExamples } from '../support/doc-examples.js';
import { smallScenario } from '../support/scenarios.js';

test("the library's examples print what the docs say", async () => {
  const cwd = newFolder();
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(ROOT, join(cwd, 'node_modules', 'stackelgrid'));
  await assertLibraryExamples(cwd);
});

test('faults in what is plugged in are named', async () => {
  const scenario = await parseScenario(smallScenario());
  const search = ({ grid }) => ({
    tell: () => 0,
    ask: () => ({ ...grid, buyPrice: grid.buyPrice.map(() => NaN) }),
  });
  await assert.rejects(playGame(scenario, { search }), /out of bounds in round 2/);
  await assert.rejects(
    playGame(scenario, { followers: { town: () => ({ trade: [1], cost: 0 }) } }),
    /VPP town failed: watts has 1 values, not 6/,
  );
  await assert.rejects(
    playGame(scenario, { followers: { town: () => ({ trade: [NaN], cost: 0 }) } }),
    /trade\[0\] is NaN/,
  );
  await assert.rejects(playGame(scenario, { followers: { twon: () => 0 } }), /no such VPP/);
  await assert.rejects(playGame({ ...scenario, seed: 0.5 }), /seed is 0\.5/);
  await assert.rejects(
    solveVpp(scenario, 'nobody', { ...scenario.grid, windIncentive: 0 }),
    /no VPP "nobody"/,
  );
});

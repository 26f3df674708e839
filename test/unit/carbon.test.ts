import assert from 'node:assert/strict';
import { test } from 'node:test';
import { computeBound, parseScenario } from '../../orchestrator/index.js';
import { writeTemporary } from '../support/cli.js';
import { assertAllClose, assertClose } from '../support/close.js';
import { atGridPrices, dayOf } from '../support/four-steps.js';

test("emissions are the turbines' and those of the fleet's net purchase, and a carbon price moves them but is no cost", async () => {
  const fleet = (carbonPrice) => ({
    version: 1,
    stepMinutes: 30,
    grid: { buyPrice: [50, 50], sellPrice: 0, carbon: [900, 100] },
    vpps: [
      { id: 'works', load: 2, turbine: { maxPower: 2, linearCost: 60, carbon: 400 }, carbonPrice },
      { id: 'farm', wind: [0, 5] },
    ],
  });
  const [plain, weighing] = [await atGridPrices(fleet(0)), await atGridPrices(fleet(100))];
  assertAllClose(
    [plain.emissions, plain.vpps[0].cost, weighing.emissions, weighing.vpps[0].cost],
    [0.9, 100, 0.4, 110],
  );
  await assert.rejects(computeBound(fleet(100)), /carbonPrice of works/);
});

test('carbon is read in the unit that its header names', async () => {
  for (const [header, factor] of [
    ['Carbon Intensity gCO₂eq/kWh (direct)', 1],
    ['Carbon intensity gCO2eq/kWh (Life cycle)', 1],
    ['Carbon [t/MWh]', 1000],
    ['carbon_kg_per_kwh', 1000],
    ['Carbon (lbs/MWh)', 0.45359237],
  ]) {
    const rows = Array.from(
      { length: 24 },
      (_, hour) => `2023-08-15 ${String(hour).padStart(2, '0')}:00:00,DE,${hour / 8},60`,
    );
    const file = writeTemporary(
      [`Datetime (UTC),Zone Id,${header},Low Carbon Percentage`, ...rows].join('\n'),
      'carbon.csv',
    );
    const grid = { buyPrice: 1, sellPrice: 0, carbon: { file, column: header } };
    const day = await parseScenario(dayOf({}, { grid, date: '2023-08-15', timeZone: 'UTC' }));
    assertClose(day.grid.carbon[8], factor, 1e-9, header);
  }
});

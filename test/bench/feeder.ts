import assert from 'node:assert/strict';
import { join } from 'node:path';
import { mean, sum, times, zeros } from '../../agents/common/numbers.js';
import { negotiateEnvelope } from '../../agents/dso/network/envelope.js';
import { constraintsOf } from '../../agents/dso/network/network.js';
import { createPowerFlow } from '../../agents/dso/network/power-flow.js';
import { across } from '../../agents/dso/network/safe-point.js';
import { solveDispatch } from '../../agents/vpp/dispatch.js';
import { readFeeder } from '../../orchestrator/input/network/read.js';
import { generateScenario } from '../../orchestrator/input/scenario/generate.js';
import { loadScenario, parseScenario } from '../../orchestrator/input/scenario/load.js';
import { networkOf } from '../../orchestrator/input/scenario/schema.js';
import { buildGameResult } from '../../orchestrator/results/result.js';
import { playInProcess } from '../../orchestrator/swarm/in-process.js';
import { readJson, ROOT } from '../support/cli.js';
import { pricesInBand } from './followers.js';
import { printTable, timed } from './table.js';

const fleetCost = ({ vpps }) => sum(vpps.map(({ cost }) => cost));

/** The worst voltage beyond its limit and the worst loading at these trades, and whether a power flow failed. */
function worstUnder(scenario, tradeSets) {
  const constraints = constraintsOf(networkOf(scenario));
  const checks = tradeSets.flatMap((trades) =>
    trades[0].map((_, t) => constraints.check(t, across(trades, t))),
  );
  const worst = (valuesOf) => checks.reduce((most, check) => Math.max(most, ...valuesOf(check)), 0);
  return [
    worst(({ breaches }) => breaches.slice(0, constraints.firstRating)).toExponential(1),
    `${(100 * worst(({ flow }) => flow.loading)).toFixed(3)}%`,
  ];
}

export async function benchFeeder(reference) {
  const files = { valley: join(ROOT, 'examples', 'feeder', 'scenario.yaml') };
  const known = reference ? readJson(reference, 'cases', 'references.json') : {};
  for (const name of Object.keys(known).filter((name) => known[name].network))
    files[name] = join(reference, 'cases', `${name}.json`);
  const rows = [];
  for (const [name, file] of Object.entries(files)) {
    const scenario = await loadScenario(file);
    const { network, unlimited, baseline, optimized } = buildGameResult(await playInProcess(scenario));
    const random = times(100, (seed) =>
      scenario.vpps.map(
        (vpp, i) =>
          solveDispatch({
            plant: vpp,
            dt: 1,
            tariff: { ...pricesInBand(scenario.grid, seed, 1), windIncentive: 0 },
            limits: network.limits[i],
          }).trade,
      ),
    );
    const played = [baseline, optimized].map(({ vpps }) => vpps.map(({ trade }) => trade));
    const planned = known[name] && known[name].network.plannerFleetCost - fleetCost(unlimited);
    const costs = [
      network.costOfLimits.toFixed(2),
      planned ? (network.costOfLimits / planned).toFixed(3) : '',
    ];
    rows.push([
      name,
      unlimited.network.violatedSteps,
      ...worstUnder(scenario, [...played, ...random]),
      network.exchanges,
      ...costs,
    ]);
  }
  const header = [
    'Case',
    'Violated steps, no limits',
    'Voltage beyond its limit',
    'Highest loading',
    'Exchanges',
    'Cost of limits',
    "Against the planner's",
  ];
  printTable('The baseline, the optimum and 100 random tariffs, within limits', header, rows);
}

/** Generated VPPs on the buses that have a load, scaled so that together they match `share` of it. */
export function fleetOnFeeder(feeder, vpps, share) {
  const document = generateScenario({ vpps, seed: 1 });
  const loaded = feeder.buses.filter(({ load }) => load[0] > 0);
  const factor =
    (share * sum(loaded.map(({ load }) => load[0]))) / sum(document.vpps.map(({ load }) => mean(load)));
  for (const [i, vpp] of document.vpps.entries()) {
    vpp.bus = loaded[i % loaded.length].ids[0];
    for (const series of ['load', 'wind']) vpp[series] = vpp[series].map((power) => power * factor);
    vpp.tradeLimit *= factor;
    for (const device of [vpp.turbine, vpp.storage].filter(Boolean)) {
      for (const size of ['maxPower', 'ramp', 'capacity'].filter((name) => name in device))
        device[size] *= factor;
      device.quadraticCost /= factor;
    }
  }
  return { ...document, network: { feeder, loadScale: 0.5 } };
}

export async function benchLargeFeeder(reference) {
  if (!reference) return console.log('\nNot run: the large feeder, which needs --reference.');
  const feederOf = (name) => readFeeder(join(reference, 'data', 'networks', 'matpower', `${name}.m`));
  const rows = [];
  for (const name of ['case1197', 'case33bw', 'case141', 'case533mt_hi']) {
    const feeder = feederOf(name);
    const { milliseconds } = await timed(() => {
      const { solve } = createPowerFlow(feeder);
      for (let step = 0; step < 96; step++) assert.ok(solve(0.5 + step / 192, zeros(feeder.buses.length)));
    });
    rows.push([
      name,
      feeder.buses.length,
      milliseconds.toFixed(0),
      ((1000 * milliseconds) / feeder.buses.length).toFixed(0),
    ]);
  }
  printTable('96 power flows, each from a cold start', ['Network', 'Buses', 'ms', 'µs per bus'], rows);

  const scenario = await parseScenario(fleetOnFeeder(feederOf('case1197'), 1000, 1.5));
  const tariff = { ...scenario.grid, windIncentive: 0 };
  let [answering, exchanges] = [0, 0];
  const ask = async (surcharges) => {
    const { value, milliseconds } = await timed(() =>
      scenario.vpps.map(
        (plant, i) => solveDispatch({ plant, tariff, dt: 1, surcharge: surcharges[i] }).trade,
      ),
    );
    [answering, exchanges] = [answering + milliseconds, exchanges + 1];
    return value;
  };
  const { value, milliseconds } = await timed(async () =>
    negotiateEnvelope(networkOf(scenario), scenario.grid, await ask([]), ask),
  );
  const corners = ['minTrade', 'maxTrade'].map((side) => value.limits.map((limits) => limits[side]));
  const seconds = [milliseconds - answering, answering].map((time) => (time / 1000).toFixed(1));
  printTable(
    'Limits for 1,000 VPPs on case1197',
    ['Exchanges', 'DSO, s', 'VPPs, s', 'Unsafe steps', 'Voltage beyond its limit', 'Highest loading'],
    [[exchanges, ...seconds, value.unsafeSteps.length, ...worstUnder(scenario, corners)]],
  );
}

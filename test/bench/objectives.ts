import { join } from 'node:path';
import { median } from 'simple-statistics';
import { sum, times } from '../../agents/common/numbers.js';
import { meanSettledRevenue } from '../../orchestrator/analysis/bound/expectation.js';
import { loadScenario } from '../../orchestrator/input/scenario/load.js';
import { applyOverrides } from '../../orchestrator/input/scenario/overrides.js';
import { formatAmount } from '../../orchestrator/results/amounts.js';
import { evaluateTariff, playGame } from '../../orchestrator/workflows/library.js';
import { readJson, ROOT } from '../support/cli.js';
import { printTable } from './table.js';

const SEEDS = [1, 2, 3, 4, 5];
const percent = (share) => `${(100 * share).toFixed(2)}%`;

/** The reference days, or `convex` alone. */
async function* daysIn(reference) {
  for (const [name, known] of Object.entries(readJson(reference, 'cases', 'references.json')))
    if (known.systemCost) yield [name, known, await loadScenario(join(reference, 'cases', `${name}.json`))];
}

export async function benchCooperative(reference = join(ROOT, 'test')) {
  const rows = [];
  for await (const [name, { systemCost }, scenario] of daysIn(reference)) {
    const row = [name];
    // This search draws nothing, so every seed gives the same.
    for (const rounds of [10, 30]) {
      const { optimized, excessBound } = await playGame(
        applyOverrides(scenario, { objective: 'cooperative', rounds }),
      );
      const excess = optimized.systemCost - systemCost.cooperative;
      row.push(
        percent(1 - excess / (systemCost.baseline - systemCost.cooperative)),
        excess.toFixed(2),
        excessBound.toFixed(2),
      );
    }
    rows.push(row);
  }
  const columns = (round) => [`Share, round ${round}`, 'Excess', '`excessBound`'];
  printTable('`cooperative`: share of the attainable saving', ['Case', ...columns(10), ...columns(30)], rows);
}

export async function benchSettled(reference = join(ROOT, 'test')) {
  const rows = [];
  for await (const [name, { settled }, scenario] of daysIn(reference)) {
    const found = [];
    let baseline;
    for (const seed of SEEDS) {
      const result = await playGame(applyOverrides(scenario, { objective: 'settled', rounds: 150, seed }));
      baseline = meanSettledRevenue(scenario, result.baseline);
      found.push(meanSettledRevenue(scenario, result.optimized));
    }
    const share = (revenue) =>
      settled ? percent((revenue - baseline) / (settled.bestKnown - settled.baseline)) : '';
    const amounts = [baseline, settled?.bestKnown, median(found), Math.min(...found)].map(
      (amount) => amount?.toFixed(1) ?? '',
    );
    rows.push([name, ...amounts, share(median(found)), percent(median(found) / baseline - 1)]);
  }
  printTable(
    '`settled`: mean revenue after settlement, by round 150',
    [
      'Case',
      'Baseline',
      'Best known',
      'Median seed',
      'Worst seed',
      'Share of the gain',
      'Against the baseline',
    ],
    rows,
  );
}

const BAND_OBJECTIVES = ['dayAhead', 'settled', 'cooperative'];

export async function benchPaper() {
  await benchPaperUnder('paper');
  await benchPaperUnder('once');
}

async function benchPaperUnder(billing) {
  const scenario = await loadScenario(undefined, { set: { 'vpps.vpp3.dataCenter.billing': billing } });
  const results = [];
  for (const objective of BAND_OBJECTIVES)
    results.push(await playGame(applyOverrides(scenario, { objective })));
  const [{ baseline, incentiveOnly, uncertainty }] = results;
  const outcomes = [baseline, incentiveOnly, ...results.map(({ optimized }) => optimized)];
  const line = (label, valueOf) => [label, ...outcomes.map((outcome) => formatAmount(valueOf(outcome)))];
  const sampled = [uncertainty.baseline, undefined, ...results.map((result) => result.uncertainty.optimized)];
  printTable(
    `The paper's case by objective under billing ${billing}, in CNY`,
    ['', 'Baseline', 'Incentive only', ...BAND_OBJECTIVES],
    [
      line('DSO revenue, day ahead', ({ dsoRevenue }) => dsoRevenue),
      ["Settled, the run's samples", ...sampled.map((risk) => (risk ? formatAmount(risk.mean) : ''))],
      line('Settled, exact mean', (outcome) => meanSettledRevenue(scenario, outcome)),
      ...times(3, (i) => line(`Cost of VPP ${i + 1}`, ({ vpps }) => vpps[i].cost)),
      line('System cost', ({ systemCost }) => systemCost),
    ],
  );
}

/** At the grid's prices, so that only the incentive differs. */
export async function benchIncentive() {
  const scenario = await loadScenario(join(ROOT, 'examples', 'curtailed-wind.yaml'));
  const [{ wind, load, tradeLimit, dataCenter }] = scenario.vpps;
  const isSurplus = wind.map((power, t) => power - load[t] - dataCenter.basePower > tradeLimit);
  const rows = [];
  for (const windIncentive of [0, 20, 40, 60, 80, 120]) {
    const row = [windIncentive];
    for (const coupling of ['incentive', 'joint']) {
      dataCenter.coupling = coupling;
      const outcome = await evaluateTariff(scenario, { ...scenario.grid, windIncentive });
      const drawn = sum(outcome.vpps[0].dataCenter.power.filter((_, t) => isSurplus[t]));
      row.push(outcome.wind.curtailed.toFixed(1), drawn.toFixed(1), outcome.systemCost.toFixed(0));
    }
    rows.push(row);
  }
  const columns = (coupling) => [
    `${coupling}: curtailed, MWh`,
    'Its load in the windy hours, MWh',
    'System cost',
  ];
  printTable(
    'Curtailed wind against the incentive',
    ['γ', ...columns('`incentive`'), ...columns('`joint`')],
    rows,
  );
}

import { loadScenario } from '../../orchestrator/input/scenario/load.js';
import { formatAmount, formatChange } from '../../orchestrator/results/amounts.js';
import { buildGameResult } from '../../orchestrator/results/result.js';
import { playInProcess } from '../../orchestrator/swarm/in-process.js';
import { printTable } from './table.js';

/** The grid's factors touch no VPP and no round, so one game serves for all of them. */
export async function benchFactors() {
  const record = await playInProcess(await loadScenario());
  const rows = [
    [1, 1],
    [2.32, 0.3],
    [3, 0.3],
    [3.3, 0],
    [3.5, 0],
    [4, 0],
  ].map(([gridShortageFactor, gridSurplusFactor]) => {
    const uncertainty = { ...record.game.uncertainty, gridShortageFactor, gridSurplusFactor };
    const { baseline, optimized } = buildGameResult({
      ...record,
      game: { ...record.game, uncertainty },
    }).uncertainty;
    const amounts = [baseline.mean, optimized.mean, optimized.meanOfWorst5Percent].map(formatAmount);
    return [
      gridShortageFactor,
      gridSurplusFactor,
      ...amounts,
      formatChange(optimized.dayAhead, optimized.mean),
    ];
  });
  const header = [
    '`gridShortageFactor`',
    '`gridSurplusFactor`',
    'Baseline mean',
    'Optimized mean',
    'Its worst 5%',
    'Mean against day ahead',
  ];
  printTable("The paper case's revenue by the grid's factors, in CNY", header, rows);
}

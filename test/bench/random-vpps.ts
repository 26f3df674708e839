// RANDOM_VPPS=10000 npm run bench -- random-vpps
import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { isMainThread, parentPort, Worker } from 'node:worker_threads';
import { times } from '../../agents/common/numbers.js';
import { checkRandomVpps } from '../support/solver-check.js';
import { printTable } from './table.js';

const BATCH = 250;

const EVENTS = {
  failed: 'Failed solves',
  orderDependent: 'Replies that depend on earlier ones',
  tieRuleBreach: 'Less wind and solar used than by HiGHS',
  unchecked: 'Not compared, because HiGHS alone failed',
  fallback: 'Solves that needed HiGHS',
  tiedTrades: 'Other trades than by HiGHS, at the same cost',
};
const MEASURES = {
  gap: 'Worst gap',
  violation: 'Worst breach of a row, as a share of peak load',
  costDifference: 'Worst cost difference from HiGHS, relative',
  tradeDifference: 'Worst trade difference from HiGHS outside ties, as a share of peak load',
};

export async function benchRandomVpps() {
  const count = Number(process.env.RANDOM_VPPS ?? 100_000);
  if (!Number.isInteger(count) || count < 1) throw new Error('RANDOM_VPPS must be a whole number above 0');
  const batches = times(Math.ceil(count / BATCH), (k) =>
    times(Math.min(BATCH, count - k * BATCH), (i) => k * BATCH + i),
  );
  const results = [];
  const work = async () => {
    const worker = new Worker(new URL(import.meta.url));
    while (batches.length > 0) {
      worker.postMessage(batches.shift());
      results.push(...(await once(worker, 'message')));
    }
    await worker.terminate();
  };
  await Promise.all(times(Math.min(availableParallelism(), batches.length), work));
  printTable(
    `${count} random VPPs from kW to GW, with many ties`,
    ['Measure', 'Result', 'First seeds'],
    [
      ...Object.entries(EVENTS).map(([name, label]) => {
        const seeds = results.flatMap(({ seedsWith }) => seedsWith[name]).sort((a, b) => a - b);
        return [
          label,
          `${seeds.length} (${((100 * seeds.length) / count).toFixed(1)}%)`,
          seeds.slice(0, 3).join(', '),
        ];
      }),
      ...Object.entries(MEASURES).map(([name, label]) => [
        label,
        Math.max(...results.map(({ worst }) => worst[name])).toExponential(1),
        '',
      ]),
    ],
  );
}

if (!isMainThread) parentPort.on('message', (seeds) => parentPort.postMessage(checkRandomVpps(seeds)));

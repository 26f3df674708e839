import * as envelopes from '../../agents/dso/network/envelope.js';
import { attackFeeder } from '../support/opponent.js';
import { FEEDER_KINDS } from '../support/random-feeder.js';
import { importReleased, LATEST_RELEASE } from './release.js';
import { printTable } from './table.js';

/** The search for limits was developed on seeds below this one. */
const FIRST_SEED = 100_000;
const FEEDERS = 300;

async function attackAll(code) {
  const steps = [];
  for (let seed = FIRST_SEED; seed < FIRST_SEED + FEEDERS; seed++)
    steps.push(...(await attackFeeder(code, seed)));
  return steps;
}

export async function benchFeederSafety() {
  const now = await attackAll(envelopes);
  const released = await attackAll(await importReleased('agents/dso/network/envelope.js', LATEST_RELEASE));
  const rows = [...FEEDER_KINDS, 'all'].map((name) => [
    name,
    ...[now, released].flatMap((steps) =>
      [true, false].map((isIdleSafe) => {
        const own = steps.filter(
          (step) => step.isIdleSafe === isIdleSafe && [step.kind, 'all'].includes(name),
        );
        return `${own.filter(({ isBroken }) => isBroken).length} of ${own.length}`;
      }),
    ),
  ]);
  printTable(
    `Steps with a violation inside the limits, on ${FEEDERS} random feeders in open and private mode`,
    [
      'Feeders',
      'Safe when idle',
      'Made safe by VPPs',
      `${LATEST_RELEASE}: safe when idle`,
      'Made safe by VPPs',
    ],
    rows,
  );
}

import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { findNatsServer } from '../../orchestrator/swarm/broker-binary.js';
import { readJson, ROOT } from '../support/cli.js';
import { copyOfSaved, savedPath } from '../support/saved.js';
import { startSlurm } from './slurm-cluster.js';

test('a Slurm deployment that a release wrote runs once its paths are corrected', async (t) => {
  const folder = copyOfSaved('version-1-a0921bb/slurm');
  const script = join(folder, 'job.sbatch');
  const paths = {
    folder,
    node: process.execPath,
    job: join(ROOT, 'dist/deploy/slurm/job.js'),
    broker: await findNatsServer(),
  };
  const corrected = readFileSync(script, 'utf8').replace(
    /^(folder|node|job|broker)=.*/gm,
    (_, name) => `${name}='${paths[name]}'`,
  );
  writeFileSync(script, corrected);
  const job = (await startSlurm(t)).submit(script);
  assert.equal(await job.end(), 'COMPLETED 0:0', job.log());
  const revenueIn = (...path) => readJson(...path, 'result.json').baseline.dsoRevenue;
  assert.equal(revenueIn(folder, 'results'), revenueIn(savedPath('version-1-a0921bb/summary')));
});

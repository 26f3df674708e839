import assert from 'node:assert/strict';
import { test } from 'node:test';
import { servingSlots } from '../../deploy/slurm/placement.js';

test("hosts go round a job's nodes, and leave the first node's reserve alone", () => {
  for (const [tasks, cpus, cpusPerTask, reserved, slots] of [
    ['3(x2),1', '3(x3)', undefined, 2, '0.0 1.0 2.0 1.1 1.2'],
    ['2(x2)', '2(x2)', undefined, 2, '1.0 1.1'],
    ['2', '48', undefined, 2, '0.0 0.1'],
    ['3', '12', '4', 2, '0.0 0.1'],
    ['1', '2', '2', 2, '0.0'],
    ['2,1', '2,1', undefined, 0, '0.0 1.0 0.1'],
  ]) {
    const env = {
      SLURM_STEP_TASKS_PER_NODE: tasks,
      SLURM_JOB_CPUS_PER_NODE: cpus,
      SLURM_CPUS_PER_TASK: cpusPerTask,
    };
    assert.deepEqual(
      servingSlots(env, reserved).map((slot) => slot.join('.')),
      slots.split(' '),
    );
  }
});

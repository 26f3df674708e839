import type { Schedule, Workload } from '../../protocol/workload.js';
import { solve } from '../solver/mixed-integer.js';
import { emptyProgram } from '../solver/program.js';
import { addTaskSchedule } from '../solver/task-schedule.js';

export interface SchedulingProblem {
  workload: Workload;
  incentivePrice: number[];
  dt: number;
}

export interface Scheduled {
  tasks: Schedule;
  gap: number;
}

/** The data center's own MILP: the cheapest schedule at the incentive price. */
export function solveSchedule({ workload, incentivePrice, dt }: SchedulingProblem): Scheduled {
  const program = emptyProgram();
  const { read } = addTaskSchedule(program, workload, incentivePrice, dt);
  const { values, gap } = solve(program);
  return { tasks: read(values), gap };
}

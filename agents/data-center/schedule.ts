import type { Schedule, Workload } from '../../protocol/workload.js';
import { emptyProgram } from '../solver/program/program.js';
import { solve } from '../solver/solve.js';
import { addTaskSchedule } from '../solver/tasks/schedule.js';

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

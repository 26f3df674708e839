import {
  cpuAt,
  drawAt,
  firmCpuAt,
  type Schedule,
  type Work,
  type Workload,
  workOf,
} from '../../protocol/workload.js';
import { emptyProgram } from '../solver/program/program.js';
import { solve } from '../solver/solve.js';
import { addWorkload } from '../solver/tasks/workload.js';

export interface SchedulingProblem {
  workload: Workload;
  incentivePrice: number[];
  dt: number;
  /** Where the workload runs on through tomorrow: how many of the steps are today's. */
  todaySteps?: number;
}

/** Today's part, but for `power`, which covers all steps. */
export interface Scheduled {
  tasks: Schedule;
  gap: number;
  work?: Work;
  power: number[];
}

/** The data center's own program: the cheapest schedule at the incentive price. */
export function solveSchedule({ workload, incentivePrice, dt, todaySteps }: SchedulingProblem): Scheduled {
  const program = emptyProgram();
  const { read } = addWorkload(program, workload, incentivePrice, dt);
  const { values, gap } = solve(program);
  const { tasks, flexible } = read(values);
  return {
    tasks: tasks.slice(0, workload.todayTasks).map((running) => running.slice(0, todaySteps)),
    gap,
    work: workOf(workload, flexible.slice(0, todaySteps), dt),
    power: flexible.map((cpu, t) =>
      drawAt(workload, cpuAt(workload, tasks, t) + firmCpuAt(workload, t) + Math.max(0, cpu), t),
    ),
  };
}

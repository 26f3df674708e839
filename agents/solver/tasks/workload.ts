import { cpuOnOffer, firmCpuAt, queueOf, type Schedule, type Workload } from '../../../protocol/workload.js';
import { clamp } from '../../common/numbers.js';
import type { HintedProgram } from '../integer/hints.js';
import { addColumn, addRow, type Term, termsOf } from '../program/program.js';
import { addQueue, type ServedQueue } from './queue.js';
import { addTaskSchedule } from './schedule.js';

export interface WorkloadModel {
  /** The MW that the data center draws in each step. */
  draw: Term[][];
  /** The rows that tie a trace to each step. */
  rowsByStep: number[][];
  /** `flexible` is the CPU share that serves the trace's queue, or zero without one. */
  read(values: readonly number[]): { tasks: Schedule; flexible: number[] };
}

/** The trace's queue, with what the CPU's limits leave it in each step if the tasks take as little, or as much, as they can. */
export function servedQueueOf(workload: Workload, dt: number): ServedQueue | undefined {
  const queue = queueOf(workload);
  if (!queue) return undefined;
  const { minUtilization, maxUtilization } = workload;
  const most = queue.arrivals.map((_, t) => Math.max(0, maxUtilization - firmCpuAt(workload, t)));
  const least = most.map((room, t) =>
    clamp(minUtilization - firmCpuAt(workload, t) - cpuOnOffer(workload, t, dt), 0, room),
  );
  return { ...queue, least, most };
}

/** Adds a data center's tasks and trace, with its power paid at `price`. A trace alone needs no whole numbers. */
export function addWorkload(
  program: HintedProgram,
  workload: Workload,
  price: readonly number[],
  dt: number,
): WorkloadModel {
  const { tasks, basePower, powerAtFullCpu, minUtilization, maxUtilization } = workload;
  const pue = workload.pue ?? price.map(() => 1);
  const paid = price.map((rate, t) => rate * pue[t]);
  const queue = servedQueueOf(workload, dt);
  if (!queue) {
    const { power, read } = addTaskSchedule(program, workload, paid, dt);
    if (workload.pue) delete program.tasks;
    return {
      draw: power.map((column, t) => [[column, pue[t]]]),
      rowsByStep: [],
      read: (values) => ({ tasks: read(values), flexible: price.map(() => 0) }),
    };
  }
  const firstRow = program.rows.length;
  const served = addQueue(program, queue, dt);
  const rowsByStep = served.map((_, t) => [firstRow + t]);
  // The tasks' columns are in shares of CPU here, and the trace makes up for what they leave below the minimum.
  const inShares = { ...workload, basePower: 0, powerAtFullCpu: 1, minUtilization: 0 };
  const schedule =
    tasks.length > 0
      ? addTaskSchedule(
          program,
          inShares,
          price.map(() => 0),
          dt,
        )
      : undefined;
  // That hint promises that nothing else shares the CPU, and that its columns are the power itself.
  delete program.tasks;
  const draw = served.map((column, t) => {
    const firm = firmCpuAt(workload, t);
    const shares = schedule ? [column, schedule.power[t]] : [column];
    if (schedule)
      rowsByStep[t].push(
        addRow(program, minUtilization - firm, termsOf(shares, [1, 1]), Math.max(0, maxUtilization - firm)),
      );
    const idle = basePower + powerAtFullCpu * firm;
    const terms: Term[] = [
      [addColumn(program, { lower: idle, upper: idle }), pue[t]],
      ...shares.map((share): Term => [share, pue[t] * powerAtFullCpu]),
    ];
    for (const [j, megawatts] of terms) program.columns[j].cost += megawatts * price[t] * dt;
    return terms;
  });
  return {
    draw,
    rowsByStep,
    read: (values) => ({
      tasks: schedule?.read(values) ?? [],
      flexible: served.map((column) => values[column]),
    }),
  };
}

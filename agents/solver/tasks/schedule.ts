import {
  CPU_TOLERANCE,
  isAllowedCpu,
  mayRun,
  powerAtCpu,
  type Schedule,
  type Workload,
} from '../../../protocol/workload.js';
import { sum, times } from '../../common/numbers.js';
import type { HintedProgram } from '../integer/hints.js';
import { stretch } from '../integer/store/curve.js';
import { addColumn, addRounding, addRow, type Term, termsOf } from '../program/program.js';
import { annealTasks } from './annealing.js';
import { MAX_PRICED_TASKS, searchByDay } from './cheapest-subset.js';
import { packTasks } from './packing.js';

/** Beyond this many columns, one binary per task and step is the quicker form. */
const MAX_SUBSET_COLUMNS = 12_000;

export interface TaskSchedule {
  /** The column of the data center's power in each step. */
  power: number[];
  read(values: readonly number[]): Schedule;
}

/** The positions of each day's tasks. */
function daysOf({ tasks, todayTasks }: Workload): number[][] {
  const all = times(tasks.length, (task) => task);
  return todayTasks === undefined ? [all] : [all.slice(0, todayTasks), all.slice(todayTasks)];
}

/** Every set of a day's tasks that may run together, or nothing if there are more than `most`. */
function subsetsOfDay(workload: Workload, day: readonly number[], most: number): number[][] | undefined {
  let subsets = [{ tasks: [] as number[], cpu: 0 }];
  for (const task of day) {
    const { cpu } = workload.tasks[task];
    const extended = subsets
      .filter((subset) => subset.cpu + cpu <= workload.maxUtilization + CPU_TOLERANCE)
      .map((subset) => ({ tasks: [...subset.tasks, task], cpu: subset.cpu + cpu }));
    subsets = [...subsets, ...extended];
    if (subsets.length > most) return undefined;
  }
  return subsets.filter((subset) => isAllowedCpu(workload, subset.cpu)).map((subset) => subset.tasks);
}

function allowedSubsets(workload: Workload, days: readonly number[][], most: number): number[][] | undefined {
  const each = days.map((day) => subsetsOfDay(workload, day, most));
  if (!each.every((subsets) => subsets !== undefined)) return undefined;
  // All days share the empty set.
  return each.flatMap((subsets, d) => subsets.filter((subset) => d === 0 || subset.length > 0));
}

/**
 * Adds a data center's tasks, with its power paid at `price`. Where few sets of tasks fit together, each step
 * picks one set: that form's relaxation is far tighter than the one with a binary per task.
 */
export function addTaskSchedule(
  program: HintedProgram,
  workload: Workload,
  price: readonly number[],
  dt: number,
  maxSubsetColumns: number = MAX_SUBSET_COLUMNS,
): TaskSchedule {
  const { tasks, basePower, powerAtFullCpu, minUtilization, maxUtilization } = workload;
  const days = daysOf(workload);
  const subsets = allowedSubsets(workload, days, (days.length * maxSubsetColumns) / price.length);
  const groups = subsets ?? tasks.map((_, task) => [task]);
  const groupCpu = groups.map((group) => sum(group.map((task) => tasks[task].cpu)));
  const groupDraw = groupCpu.map((cpu) => -powerAtFullCpu * cpu);
  const ones = groups.map(() => 1);
  const isOpen = price.map((_, t) => tasks.map((task) => mayRun(task, t, dt)));
  const isOn = isOpen.map((open) =>
    groups.map((group) =>
      addColumn(program, { upper: Number(group.every((task) => open[task])), integer: true }),
    ),
  );

  const power = isOn.map((columns, t) => {
    if (subsets) addRow(program, 1, termsOf(columns, ones), 1);
    else addRow(program, minUtilization, termsOf(columns, groupCpu), maxUtilization);
    const column = addColumn(program, {
      lower: powerAtCpu(workload, minUtilization),
      upper: powerAtCpu(workload, maxUtilization),
      cost: price[t] * dt,
    });
    addRow(program, basePower, [[column, 1], ...termsOf(columns, groupDraw)], basePower);
    return column;
  });

  const groupsOf = tasks.map((_, task) => groups.flatMap((group, g) => (group.includes(task) ? [g] : [])));
  tasks.forEach(({ hours }, task) => {
    const steps = Math.round(hours / dt);
    const terms: Term[] = [];
    for (const columns of isOn) for (const g of groupsOf[task]) terms.push([columns[g], 1]);
    addRow(program, steps, terms, steps);
  });

  const groupWith = new Map(groups.map((group, g) => [group.join(), g]));
  const sharesIn = (values: readonly number[]): number[][] =>
    groupsOf.map((own) => isOn.map((columns) => own.reduce((share, g) => share + values[columns[g]], 0)));
  const withSchedule = (values: readonly number[], schedule: Uint8Array[]): number[] => {
    const rounded = [...values];
    schedule.forEach((running, t) => {
      const members = tasks.flatMap((_, task) => (running[task] ? [task] : []));
      const picked = groupWith.get(members.join());
      isOn[t].forEach((column, g) => (rounded[column] = subsets ? Number(g === picked) : running[g]));
    });
    return rounded;
  };
  addRounding(program, (values, prices, attempt) => {
    const guide = {
      shares: sharesIn(values),
      prices: power.map((column) => prices[column]),
      isOpen,
      attempt,
    };
    const packed = packTasks(workload, guide);
    return packed && withSchedule(values, packed);
  });
  program.tasks = {
    power,
    blocks: isOn,
    picksOne: subsets !== undefined,
    reschedule(values, costs, annealing) {
      const ofCpu = costs.map((curve) => stretch(curve, 1 / powerAtFullCpu, -basePower / powerAtFullCpu));
      const annealed = annealTasks(workload, sharesIn(values), isOpen, ofCpu, annealing);
      return annealed && withSchedule(values, annealed);
    },
  };

  if (!subsets) program.packingBinaries = tasks.length * price.length;
  if (!subsets && days.every((day) => day.length <= MAX_PRICED_TASKS))
    program.packing = { blocks: isOn, search: () => searchByDay(workload, days) };

  return {
    power,
    read: (values) =>
      groupsOf.map((own) => times(price.length, (t) => (own.some((g) => values[isOn[t][g]] > 0.5) ? 1 : 0))),
  };
}

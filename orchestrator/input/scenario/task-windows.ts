import { spanHolds, stepClocks } from './clock.js';
import { dataCenterHosts, type Scenario } from './schema.js';

/** Turns each task's window by the clock into the steps of this day that it closes, and yields what keeps it from that. */
export function* resolveTaskWindows(day: Scenario): Generator<string> {
  for (const { id, dataCenter } of dataCenterHosts(day)) {
    if (!dataCenter.tasks.some(({ from, to }) => from ?? to)) continue;
    const clocks = stepClocks(day);
    const faults: string[] = [];
    dataCenter.tasks = dataCenter.tasks.map(({ from, to, ...task }, i) => {
      if ((from ?? to) === undefined) return task;
      const place = `${id}: dataCenter.tasks[${i}]`;
      if ((task.earliest ?? task.deadline ?? task.closedSteps) !== undefined)
        faults.push(
          `${place} has a window by the clock, and another by earliest, deadline or closedSteps. Leave one out`,
        );
      if (!clocks)
        faults.push(
          `${place} has a window by the clock, which changes on a day of this length. Give the scenario a date and a timeZone`,
        );
      const isOpen = (start: number): boolean =>
        [start, start + day.stepMinutes - 1].every((minute) => spanHolds({ from, to }, minute));
      return { ...task, closedSteps: (clocks ?? []).flatMap((start, t) => (isOpen(start) ? [] : [t])) };
    });
    yield* faults;
  }
}

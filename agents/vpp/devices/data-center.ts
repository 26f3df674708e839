import type { Tariff } from '../../../protocol/tariff.js';
import type { Schedule, Workload } from '../../../protocol/workload.js';
import { addColumn } from '../../solver/program/program.js';
import { addTaskSchedule } from '../../solver/tasks/schedule.js';
import type { Horizon, Injection } from './device.js';

/** Tasks for the host to schedule (joint coupling), or the power that the data center chose (incentive coupling). */
export type HostedLoad = ({ workload: Workload } | { power: number[] }) & {
  /** Replaces the incentive price. */
  price?: number[];
};

export interface HostedDataCenter {
  injection: Injection;
  readSchedule?: (values: readonly number[]) => Schedule;
}

/** `sellPrice − windIncentive·forecast/max(forecast)`, with no discount on a windless day. */
export function incentivePrice(
  { sellPrice, windIncentive }: Tariff,
  forecast: readonly number[] = [],
): number[] {
  const peak = Math.max(0, ...forecast);
  return sellPrice.map((price, t) => (peak > 0 ? price - (windIncentive * forecast[t]) / peak : price));
}

export function addDataCenter(
  { program, dt }: Horizon,
  hosted: HostedLoad,
  price: readonly number[],
): HostedDataCenter {
  if ('workload' in hosted) {
    const { power, read } = addTaskSchedule(program, hosted.workload, price, dt);
    return { injection: power.map((column) => [[column, -1]]), readSchedule: read };
  }
  return {
    injection: hosted.power.map((power, t) => [
      [addColumn(program, { lower: power, upper: power, cost: price[t] * dt }), -1],
    ]),
  };
}

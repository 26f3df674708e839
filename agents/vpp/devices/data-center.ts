import type { Tariff } from '../../../protocol/tariff.js';
import type { Billing, Workload } from '../../../protocol/workload.js';
import { addColumn } from '../../solver/program/program.js';
import { addWorkload, type WorkloadModel } from '../../solver/tasks/workload.js';
import type { Horizon, Injection } from './device.js';

/** Work for the host to schedule (joint coupling), or the power that the data center chose (incentive coupling). */
export type HostedLoad = ({ workload: Workload } | { power: number[] }) & {
  /** Under `once`, the host does not pay the incentive price. */
  billing?: Billing;
  /** Replaces the incentive price. */
  price?: number[];
};

export interface HostedDataCenter {
  injection: Injection;
  read?: WorkloadModel['read'];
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
    const { draw, read } = addWorkload(program, hosted.workload, price, dt);
    return { injection: draw.map((terms) => terms.map(([column, megawatts]) => [column, -megawatts])), read };
  }
  return {
    injection: hosted.power.map((power, t) => [
      [addColumn(program, { lower: power, upper: power, cost: price[t] * dt }), -1],
    ]),
  };
}

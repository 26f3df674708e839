import { ownBillOf } from '../../protocol/tariff.js';
import { sum } from '../common/numbers.js';
import type { DeviceDay } from './devices/device.js';
import { devicesOf, type Installed } from './devices/list.js';
import type { DispatchProblem } from './model.js';
import type { Dispatch } from './record.js';
import type { Plant } from './spec.js';

export function deviceDayOf({ device, start }: Installed, dispatch: Dispatch, dt: number): DeviceDay {
  const names = Object.keys(device.states ?? {}) as (keyof Dispatch)[];
  const states = Object.fromEntries(names.map((name) => [name, dispatch[name] as number[] | undefined]));
  return { power: dispatch[device.power.name] ?? [], states, dt, start };
}

/** What a day's dispatch costs, whatever else its plan has weighed. `trade` is not yet rounded to watts. */
export function dayCostOf(
  { plant, tariff, dt }: DispatchProblem,
  dispatch: Dispatch,
  trade: readonly number[],
): number {
  const own = devicesOf(plant).map(
    (one) => one.device.cost?.(one.settings, deviceDayOf(one, dispatch, dt)) ?? 0,
  );
  return sum(own) + ownBillOf(tariff, trade, dt) + (dispatch.dataCenter?.incentiveCost ?? 0);
}

/** What a day bears of the investment in a plant. Nothing if no device states one. */
export function capitalCostOf(plant: Plant): number | undefined {
  const shares = devicesOf(plant).flatMap(({ device, settings }) => device.capital?.(settings) ?? []);
  return shares.length > 0 ? sum(shares) : undefined;
}

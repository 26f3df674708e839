import type { MarketRequest } from '../../../protocol/market.js';
import { joinSeries } from '../../common/series.js';
import type { Chains } from '../../common/states.js';
import { deviceDayOf } from '../day-cost.js';
import { devicesOf, type PlantState } from '../devices/list.js';
import type { Dispatch } from '../record.js';
import type { PlannedPlant } from './horizon.js';

/** Takes a VPP's states from one day to the next. They are never sent. */
export interface Carrier {
  /** The same object for as long as the requests differ only in their prices, so that its program is built once. */
  plantFor(request: MarketRequest): PlannedPlant;
  /** Does nothing unless the request commits. */
  commit(request: MarketRequest, dispatch: Dispatch): void;
}

export function createCarrier(
  days: readonly { plant: PlannedPlant }[],
  dt: number,
  chains: Chains<PlantState>,
): Carrier {
  let latest: { day: number; plant: PlannedPlant } | undefined;

  function plantFor({ day, carry }: MarketRequest): PlannedPlant {
    const { plant } = days[day];
    if (!carry) return plant;
    const start = chains.startOf(day, carry.chain);
    const todaySteps = carry.tomorrow && plant.load.length;
    if (latest?.day !== day || latest.plant.start !== start || latest.plant.todaySteps !== todaySteps)
      latest = {
        day,
        plant: { ...(todaySteps ? joinSeries(plant, days[day + 1].plant) : plant), start, todaySteps },
      };
    return latest.plant;
  }

  function commit({ day, carry }: MarketRequest, dispatch: Dispatch): void {
    if (!carry?.commits) return;
    const start = chains.startOf(day, carry.chain);
    const state: PlantState = {};
    for (const own of devicesOf({ ...days[day].plant, start }))
      if (own.device.carry) state[own.name] = own.device.carry(own.settings, deviceDayOf(own, dispatch, dt));
    const waiting = dispatch.dataCenter?.work?.waiting;
    if (waiting) state.dataCenter = waiting;
    chains.commit(day, carry.chain, state);
  }

  return { plantFor, commit };
}

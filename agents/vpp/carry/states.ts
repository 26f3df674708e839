// The states that a VPP has committed to. They are written down before the reply that commits them, and never sent.
import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { Refusal } from '../../../protocol/envelope.js';
import type { MarketRequest } from '../../../protocol/market.js';
import { deviceDayOf } from '../day-cost.js';
import { devicesOf, type PlantState } from '../devices/list.js';
import { type Ledger, openLedgerOf } from '../privacy/ledger.js';
import type { Dispatch } from '../record.js';
import type { Plant } from '../spec.js';
import { joinSeries, type PlannedPlant } from './horizon.js';

const entrySchema = z.strictObject({
  version: z.literal(1),
  day: z.int().min(0),
  chain: z.string(),
  /** At the day's end, by device. */
  state: z.record(z.string(), z.unknown()),
});
export type StateLog = Ledger<z.infer<typeof entrySchema>>;

export function stateFileName(id: string): string {
  return `ledger-${id}.states.jsonl`;
}

export function openStateLog(file: string): StateLog {
  return openLedgerOf(file, entrySchema);
}

export interface Carrier {
  /** The same object for as long as the requests differ only in their prices, so that its program is built once. */
  plantFor(request: MarketRequest): PlannedPlant;
  /** Does nothing unless the request commits. */
  commit(request: MarketRequest, dispatch: Dispatch): void;
}

export function createCarrier(days: readonly { plant: Plant }[], dt: number, log: StateLog): Carrier {
  const states = new Map<string, PlantState>(
    log.past.map(({ day, chain, state }) => [`${day} ${chain}`, state]),
  );
  let latest: { day: number; plant: PlannedPlant } | undefined;

  function plantFor({ day, carry }: MarketRequest): PlannedPlant {
    const { plant } = days[day];
    if (!carry) return plant;
    const start = states.get(`${day - 1} ${carry.chain}`);
    if (day > 0 && !start)
      throw new Refusal(
        'state-unknown',
        `${stateFileName(plant.id)} has no state for day ${day} of the chain ${carry.chain}`,
      );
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
    const { chain } = carry;
    const installed = devicesOf({ ...days[day].plant, start: states.get(`${day - 1} ${chain}`) });
    const state = Object.fromEntries(
      installed.flatMap((own) =>
        own.device.carry ? [[own.name, own.device.carry(own.settings, deviceDayOf(own, dispatch, dt))]] : [],
      ),
    );
    if (isDeepStrictEqual(states.get(`${day} ${chain}`), state)) return;
    log.append({ version: 1, day, chain, state });
    states.set(`${day} ${chain}`, state);
  }

  return { plantFor, commit };
}

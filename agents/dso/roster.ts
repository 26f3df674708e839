import { InputError } from '../../protocol/errors.js';
import { rollOf } from '../../protocol/market.js';
import type { DsoConfig } from './config.js';
import { watchesFeeder } from './exchange.js';
import { keepsOnlyTotals } from './game.js';

/** Who answers the DSO. */
export interface Roster {
  ids: readonly string[];
  /** By the place of each that is a pool, what its sum must say of whom it counts. */
  rolls: readonly string[];
  pools: ReadonlyMap<string, readonly string[]>;
}

/** The pools, and then every VPP that is in none, so that each is counted exactly once. */
export function rosterOf({ days: [{ game }], pools = [] }: Pick<DsoConfig, 'days' | 'pools'>): Roster {
  if (pools.length > 0 && (!keepsOnlyTotals(game) || watchesFeeder(game)))
    throw new InputError('this game needs each single reply, so its VPPs cannot be in pools');
  const single = new Set(game.vpps);
  for (const { id, vpps } of pools) {
    const stranger = vpps.find((vpp) => !single.delete(vpp));
    if (stranger)
      throw new InputError(`${id} has the VPP ${stranger}, which is in a pool already, or not in the game`);
  }
  return {
    ids: [...pools.map(({ id }) => id), ...single],
    rolls: pools.map(({ vpps }) => rollOf(vpps)),
    pools: new Map(pools.map(({ id, vpps }) => [id, vpps])),
  };
}

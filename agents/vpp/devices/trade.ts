import type { Surcharge } from '../../../protocol/personal.js';
import type { Prices } from '../../../protocol/values.js';
import { clamp } from '../../common/numbers.js';
import { addColumn } from '../../solver/program/program.js';
import type { Plant } from '../spec.js';
import type { Horizon, Injection } from './device.js';

/** The least and the most that an injection can be in one step. */
export function injectionRange(
  { program }: Horizon,
  terms: Injection[number],
): { least: number; most: number } {
  let least = 0;
  let most = 0;
  for (const term of terms) {
    const sign = term[1];
    const { lower, upper } = program.columns[term[0]];
    least += Math.min(sign * lower, sign * upper);
    most += Math.max(sign * lower, sign * upper);
  }
  return { least, most };
}

/** The costs of one step's two columns: per MW of each, and per MW² of both. */
export function tradeCosts(
  { buyPrice, sellPrice }: Prices,
  t: number,
  dt: number,
  surcharge?: Surcharge,
): { purchase: number; sale: number; quadratic: number } {
  const added = surcharge?.linear[t] ?? 0;
  return {
    purchase: (buyPrice[t] + added) * dt,
    sale: -(sellPrice[t] + added) * dt,
    quadratic: (surcharge?.quadratic ?? 0) * dt,
  };
}

/**
 * `trade = purchase − sale` and `|trade| ≤ tradeLimit`. While `sellPrice ≤ buyPrice`, doing both at once never
 * pays, so no binary is needed. What the devices can reach bounds both columns, however large the limit is.
 */
export function addTrade(
  horizon: Horizon,
  plant: Pick<Plant, 'tradeLimit'>,
  prices: Prices,
  devices: Injection,
  surcharge?: Surcharge,
): Injection {
  const { program, dt, load } = horizon;
  const { tradeLimit = Infinity } = plant;
  return devices.map((terms, t) => {
    const { least, most } = injectionRange(horizon, terms);
    const costs = tradeCosts(prices, t, dt, surcharge);
    const purchase = addColumn(program, {
      upper: clamp(load[t] - least, 0, tradeLimit),
      cost: costs.purchase,
      quadratic: costs.quadratic,
    });
    const sale = addColumn(program, {
      upper: clamp(most - load[t], 0, tradeLimit),
      cost: costs.sale,
      quadratic: costs.quadratic,
    });
    return [
      [purchase, 1],
      [sale, -1],
    ];
  });
}

import type { ChargeProgram, TradeColumns } from '../../../protocol/charges/charge.js';
import type { Surcharge } from '../../../protocol/personal.js';
import { chargesIn, type PostedCharge, type Rates } from '../../../protocol/tariff.js';
import { clamp } from '../../common/numbers.js';
import { addColumn, addRow, termsOf } from '../../solver/program/program.js';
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

/** What a VPP plans one day's trades by. */
export interface Offer {
  tariff: Rates;
  surcharge?: Surcharge;
}

/** The columns of a VPP's trade on one day, and of each charge that it is billed. */
export interface Bill extends TradeColumns {
  charges: { charge: PostedCharge; own: number[] }[];
}

/** The charges that shape a VPP's program. */
export function billedIn(rates: Rates): PostedCharge[] {
  return chargesIn(rates).filter((charge) => !charge.isFree?.(rates));
}

/** Adds to the columns' costs per MW and per MW². */
export function priceBill(
  { charges, purchases, sales }: Bill,
  { tariff, surcharge }: Offer,
  dt: number,
  addCost: (column: number, linear: number, quadratic: number) => void,
): void {
  const raised = (prices: number[]): number[] =>
    surcharge ? prices.map((price, t) => price + surcharge.linear[t]) : prices;
  const rates = { ...tariff, buyPrice: raised(tariff.buyPrice), sellPrice: raised(tariff.sellPrice) };
  for (const { charge, own } of charges)
    charge.costs(rates, { purchases, sales, own }, dt, (column, cost) => addCost(column, cost, 0));
  if (surcharge) for (const column of [...purchases, ...sales]) addCost(column, 0, surcharge.quadratic * dt);
}

function addBill({ program, dt }: Horizon, columns: TradeColumns, offer: Offer): Bill {
  const open: ChargeProgram = {
    ...columns,
    upperOf: (column) => program.columns[column].upper,
    addColumn: (upper) => addColumn(program, { upper, mayDominate: true }),
    addRow: (terms, upper) => addRow(program, -Infinity, terms, upper),
  };
  const charges = billedIn(offer.tariff).map((charge) => ({ charge, own: charge.add?.(open) ?? [] }));
  const bill = { ...columns, charges };
  priceBill(bill, offer, dt, (column, linear, quadratic) => {
    program.columns[column].cost += linear;
    program.columns[column].quadratic += quadratic;
  });
  return bill;
}

/**
 * `trade = purchase − sale` and `|trade| ≤ tradeLimit`. While `sellPrice ≤ buyPrice`, doing both at once never
 * pays, so no binary is needed. What the devices can reach bounds both columns, however large the limit is.
 */
export function addTrade(
  horizon: Horizon,
  { tradeLimit = Infinity }: Pick<Plant, 'tradeLimit'>,
  offers: readonly Offer[],
  devices: Injection,
): { trade: Injection; bills: Bill[] } {
  const { program, load } = horizon;
  const [purchases, sales]: number[][] = [[], []];
  devices.forEach((terms, t) => {
    const { least, most } = injectionRange(horizon, terms);
    purchases.push(addColumn(program, { upper: clamp(load[t] - least, 0, tradeLimit) }));
    sales.push(addColumn(program, { upper: clamp(most - load[t], 0, tradeLimit) }));
  });
  let end = 0;
  const bills = offers.map((offer) => {
    const start = end;
    end += offer.tariff.buyPrice.length;
    return addBill(
      horizon,
      { purchases: purchases.slice(start, end), sales: sales.slice(start, end) },
      offer,
    );
  });
  return { trade: purchases.map((purchase, t) => termsOf([purchase, sales[t]], [1, -1])), bills };
}

// Dispatches that cost a VPP the same can pay the DSO different amounts, and each solver picks its own.

import { isDeepStrictEqual } from 'node:util';
import { sum, times } from '../../../agents/common/numbers.js';
import { randomStream } from '../../../agents/common/random.js';
import { addUpTrades } from '../../../agents/dso/totals.js';
import { solveDispatch } from '../../../agents/vpp/dispatch.js';
import { revenueRate } from '../../../protocol/charges/energy.js';
import type { Trades } from '../../../protocol/tariff.js';
import { type Prices, toMegawatts } from '../../../protocol/values.js';
import { ownVpps, plantOf, type Scenario } from '../../input/scenario/schema.js';
import { type Judged, tryReplay } from './replay.js';

/** As shares of the largest price: a shift that tips a tie, and a step that no such shift undoes. */
const TIP = 1e-6;
const STEP = 1e-5;
/** Squared costs answer a tip too. Below this share of the value, that is all there is to see. */
const NEGLIGIBLE = 1e-4;
const MOST_STEPS = 3;

/** An outcome, and what the least favourable of the VPPs' equally cheap dispatches takes from its value. */
export type Secured = Judged & { tieLoss: number };

export const securedValue = ({ value, tieLoss }: Secured): number => value - tieLoss;

export function largestPrice({ buyPrice, sellPrice }: Prices): number {
  return Math.max(...[...buyPrice, ...sellPrice].map(Math.abs)) || 1;
}

/** What rounding trades to whole watts can change in a revenue. */
export function roundingOf({ grid, vpps, stepMinutes }: Scenario): number {
  const bands = sum(grid.buyPrice.map((price, t) => price - grid.sellPrice[t]));
  return (toMegawatts(0.5) * vpps.length * bands * stepMinutes) / 60;
}

function mapPrices(prices: Prices, change: (price: number, t: number, side: keyof Prices) => number): Prices {
  return {
    buyPrice: prices.buyPrice.map((price, t) => change(price, t, 'buyPrice')),
    sellPrice: prices.sellPrice.map((price, t) => change(price, t, 'sellPrice')),
  };
}

/** Moves all prices along `direction`, the furthest by `share` of the largest price. */
function shift({ grid }: Scenario, prices: Prices, direction: Prices, share: number): Prices {
  const size = (share * largestPrice(grid)) / largestPrice(direction);
  return mapPrices(prices, (price, t, side) => price + size * direction[side][t]);
}

/**
 * From each price to what a MWh is worth to the DSO under `trades`. A VPP's cost falls in that direction as the
 * DSO's revenue rises, so a move along it breaks ties for the DSO, and a move back breaks them against it.
 */
function towardWorth({ grid }: Scenario, prices: Prices, { purchases, sales }: Trades): Prices {
  return mapPrices(prices, (price, t) => {
    const net = purchases[t] - sales[t];
    const between = (prices.buyPrice[t] + prices.sellPrice[t]) / 2;
    return (net > 0 ? grid.buyPrice[t] : net < 0 ? grid.sellPrice[t] : between) - price;
  });
}

/** The trades at prices that may lie outside the band. Data centers draw what they did in `outcome`. */
function tradesAt(scenario: Scenario, outcome: Judged, { buyPrice, sellPrice }: Prices): Trades {
  const tariff = { buyPrice, sellPrice, windIncentive: outcome.windIncentive };
  const trades = ownVpps(scenario).map((vpp, i) => {
    const power = outcome.vpps[i].dataCenter?.power;
    const dt = scenario.stepMinutes / 60;
    return solveDispatch({ plant: plantOf(vpp), tariff, dt, dataCenter: power && { power } }).trade;
  });
  return addUpTrades(tariff, trades);
}

/** The model's own rule settles the tie between using and curtailing at a price of 0, so round 1 stands on it. */
function keepWindInUse(grid: Prices, { buyPrice, sellPrice }: Prices, tipped: Prices): Prices {
  if (!isDeepStrictEqual([buyPrice, sellPrice], [grid.buyPrice, grid.sellPrice])) return tipped;
  return mapPrices(tipped, (price, t, side) => (grid[side][t] === 0 ? Math.max(0, price) : price));
}

/** Tips the VPPs' ties each way, and then against the DSO. Gives the trades that pay least, if they pay less. */
function findWorstTrades(scenario: Scenario, outcome: Judged): { trades: Trades; loss: number } | undefined {
  const { grid, stepMinutes } = scenario;
  const rateOf = ({ purchases, sales }: Trades, t: number): number =>
    revenueRate(grid, t, outcome.buyPrice[t], outcome.sellPrice[t], purchases[t], sales[t]);
  const lossesOf = (trades: Trades): number[] =>
    grid.buyPrice.map((_, t) => ((rateOf(outcome, t) - rateOf(trades, t)) * stepMinutes) / 60);
  const tip = (direction: Prices, share: number): Trades =>
    tradesAt(scenario, outcome, keepWindInUse(grid, outcome, shift(scenario, outcome, direction, share)));
  const negligible = NEGLIGIBLE * Math.abs(outcome.value) + 2 * roundingOf(scenario);

  // Unequal shifts also tip the ties between steps, which storage has.
  const random = randomStream('ties');
  const uneven = times(grid.buyPrice.length, () => 0.25 + random());
  const tipped = [TIP, -TIP].map((share) => tip({ buyPrice: uneven, sellPrice: uneven }, share));
  if (sum(tipped.flatMap(lossesOf).map(Math.abs)) <= negligible) return undefined;
  const against = [outcome, ...tipped].map((trades) => tip(towardWorth(scenario, outcome, trades), -TIP));
  const [worst] = [...tipped, ...against]
    .map((trades) => ({ trades, loss: sum(lossesOf(trades)) }))
    .sort((a, b) => b.loss - a.loss);
  return worst.loss > negligible ? worst : undefined;
}

/** Raises the price of what the VPPs should not buy, and lowers that of what they should not sell, and the reverse. */
function awayFrom(worst: Trades, outcome: Judged): Prices {
  return mapPrices(outcome, (_, t, side) =>
    Math.sign(
      side === 'buyPrice' ? worst.purchases[t] - outcome.purchases[t] : outcome.sales[t] - worst.sales[t],
    ),
  );
}

/** `outcome`, or where its value rests on ties, the tariff next to it that is sure of the most. */
export async function stepOffTies(scenario: Scenario, outcome: Judged): Promise<Secured> {
  const judge = (played: Judged): Secured & { worst?: Trades } => {
    const { trades, loss = 0 } = findWorstTrades(scenario, played) ?? {};
    return { ...played, tieLoss: loss, worst: trades };
  };
  let best = judge(outcome);
  for (let steps = 0; steps < MOST_STEPS && best.worst; steps++) {
    const from = best;
    for (const direction of [towardWorth(scenario, from, from), awayFrom(best.worst, from)]) {
      const played = await tryReplay(scenario, shift(scenario, from, direction, STEP));
      const next = played && played.value > securedValue(best) ? judge(played) : best;
      if (securedValue(next) > securedValue(best)) best = next;
    }
    if (best === from) break;
  }
  return best;
}

import { revenueRate } from '../../../../protocol/charges/energy.js';
import type { Trades } from '../../../../protocol/tariff.js';
import type { Prices } from '../../../../protocol/values.js';
import { argMax, clamp, mean, square, sum, times } from '../../../common/numbers.js';
import { standardNormal } from '../../../common/random.js';
import type { SearchContext, SearchMethod } from '../method.js';
import { priceAt } from '../unit-cube.js';
import { type Belief, fitResponse } from './response.js';

/** The grid's prices, the band's middle, a proposal and its correction. Each further round would add to every round's noise. */
export const SURVEY_ROUNDS = 4;
const LEVELS = 20;
const DRAWS = 40;
/** A step's concession must gain more than this share of its own standard deviation. */
const CAUTION = 0.3;
/** Choosing among noisy estimates finds a gain even where there is none. It stays below this share of noise × band × hours. */
const CHANCE_GAIN = 0.2;

/** `curves` under noise: few rounds, so that each is precise, and the grid's prices unless the gain is beyond doubt. */
export function surveySearch({ grid, dt, rounds, noise, baseline, random }: SearchContext): SearchMethod {
  const widths = grid.buyPrice.map((price, t) => price - grid.sellPrice[t]);
  const seen: (Prices & Trades)[] = baseline ? [{ ...grid, ...baseline }] : [];
  const played: Prices[] = [];
  const draws = times(DRAWS / 2, () => times(4, () => standardNormal(random))).flatMap((z) => [
    z,
    z.map((value) => -value),
  ]);

  /** Per step: the revenue per hour at two prices, in each draw of the model. */
  function fitRates(): ((buyPrice: number, sellPrice: number) => number[])[] {
    const sides = (['buyPrice', 'sellPrice'] as const).map((side) => {
      const own = seen.map((round) => ({
        prices: round[side],
        totals: side === 'buyPrice' ? round.purchases : round.sales,
      }));
      return fitResponse({ gridPrices: grid[side], rounds: own }, dt, mean(widths) || 1, noise);
    });
    return widths.map((_, t) => {
      const [purchasesAt, salesAt] = sides.map((response, side) => {
        const known = new Map<number, number[]>();
        const totalsOf = ({ mean, shared, own }: Belief): number[] =>
          draws.map((z) => Math.max(0, mean + shared * z[side] + own * z[2 + side]));
        return (price: number): number[] => {
          if (!known.has(price)) known.set(price, totalsOf(response(t, price)));
          return known.get(price) ?? [];
        };
      });
      return (buyPrice, sellPrice) => {
        const sales = salesAt(sellPrice);
        return purchasesAt(buyPrice).map((purchases, k) =>
          revenueRate(grid, t, buyPrice, sellPrice, purchases, sales[k]),
        );
      };
    });
  }

  function propose(caution: number): Prices {
    const choices = fitRates().map((ratesAt, t) => {
      const [low, high] = [grid.sellPrice[t], grid.buyPrice[t]];
      const prices = [...times(LEVELS + 1, (level) => priceAt(grid, t, level / LEVELS)), clamp(0, low, high)];
      const staying = ratesAt(high, low);
      let best = { buy: high, sell: low, score: 0 };
      for (const buy of prices) {
        for (const sell of prices.filter((price) => price <= buy)) {
          const gains = ratesAt(buy, sell).map((rate, k) => rate - staying[k]);
          const expected = mean(gains);
          const score = expected - caution * Math.sqrt(mean(gains.map((gain) => square(gain - expected))));
          if (score > best.score) best = { buy, sell, score };
        }
      }
      return best;
    });
    return { buyPrice: choices.map(({ buy }) => buy), sellPrice: choices.map(({ sell }) => sell) };
  }

  return {
    ask() {
      const last = Math.min(rounds, SURVEY_ROUNDS);
      if (played.length >= last) return undefined;
      if (played.length > 1) return propose(played.length + 1 === last ? CAUTION : 0);
      const middle = widths.map((_, t) => priceAt(grid, t, 0.5));
      return { buyPrice: middle, sellPrice: [...middle] };
    },
    tell(observation) {
      // A saved journal may hold many more rounds.
      if (played.length >= SURVEY_ROUNDS) return;
      played.push(observation);
      seen.push(observation);
    },
    recommend() {
      const rates = fitRates();
      const revenues = played.map(
        ({ buyPrice, sellPrice }) =>
          sum(rates.map((ratesAt, t) => mean(ratesAt(buyPrice[t], sellPrice[t])))) * dt,
      );
      const best = argMax(revenues);
      const round = revenues[best] - revenues[0] > CHANCE_GAIN * noise * sum(widths) * dt ? best : 0;
      return { round: round + 1, revenue: revenues[round] };
    },
  };
}

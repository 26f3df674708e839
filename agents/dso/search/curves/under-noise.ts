import { mean, square, sum, times } from '../../../common/numbers.js';
import { revenueRate } from '../../revenue.js';
import type { SearchContext, SearchMethod } from '../method.js';
import { priceAt } from '../unit-cube.js';
import { type Belief, createBelief } from './belief.js';

const LEVELS = 21;
const TOP = LEVELS - 1;
const FINAL_DRAWS = 60;
/** What other steps' prices do to a total, as a share of a typical one. It counts as more noise. */
const COUPLING = 0.1;

/** A step's two prices as levels in the band, and the revenue per hour expected of them. */
interface Choice {
  buy: number;
  sell: number;
  rate: number;
}

/**
 * `curves` for noisy totals, where no single round can be trusted: one Kriging curve per price pools all rounds, and
 * Thompson sampling explores. The last round plays what the model expects most of, and is the one recommended.
 */
export function curvesUnderNoise({ grid, dt, rounds, noise, random }: SearchContext): SearchMethod {
  const steps = grid.buyPrice.length;
  const prices = times(steps, (t) => times(LEVELS, (level) => priceAt(grid, t, level / TOP)));
  let played: Choice[] = times(steps, () => ({ buy: TOP, sell: 0, rate: 0 }));
  let beliefs: { purchases: Belief; sales: Belief }[] = [];
  let variance = 0;
  let round = 0;
  let firstRevenue = 0;

  /** A step leaves the grid's prices only if the gain, less its standard deviation over the draws, is positive. */
  function choose(t: number, draws: number): Choice {
    const [purchases, sales] = [
      beliefs[t].purchases.draw(draws, random),
      beliefs[t].sales.draw(draws, random),
    ];
    const ratesAt = (buy: number, sell: number): number[] =>
      times(draws, (k) =>
        revenueRate(grid, t, prices[t][buy], prices[t][sell], purchases[k][buy], sales[k][sell]),
      );
    const staying = ratesAt(TOP, 0);
    let best = { buy: TOP, sell: 0, rate: mean(staying), score: 0 };
    for (let buy = 0; buy < LEVELS; buy++) {
      for (let sell = 0; sell <= buy; sell++) {
        const gains = ratesAt(buy, sell).map((rate, k) => rate - staying[k]);
        const expected = mean(gains);
        const score = expected - Math.sqrt(mean(gains.map((gain) => square(gain - expected))));
        if (score > best.score) best = { buy, sell, rate: mean(staying) + expected, score };
      }
    }
    return best;
  }

  return {
    ask() {
      played = times(steps, (t) => choose(t, round === rounds - 1 ? FINAL_DRAWS : 1));
      return {
        buyPrice: played.map(({ buy }, t) => prices[t][buy]),
        sellPrice: played.map(({ sell }, t) => prices[t][sell]),
      };
    },
    tell({ purchases, sales, revenue }) {
      if (round++ === 0) {
        const meanSquare = mean([...purchases, ...sales].map((total) => square(total)));
        const scale = Math.sqrt(Math.max(meanSquare - square(noise), square(noise) / 16));
        beliefs = times(steps, () => ({
          purchases: createBelief(LEVELS, scale, -scale / 2),
          sales: createBelief(LEVELS, scale, scale / 2),
        }));
        variance = square(noise) + square(COUPLING * scale);
        firstRevenue = revenue;
      }
      played.forEach(({ buy, sell }, t) => {
        beliefs[t].purchases.observe(buy, purchases[t], variance);
        beliefs[t].sales.observe(sell, sales[t], variance);
      });
    },
    recommend: () => ({
      round,
      revenue: round === 1 ? firstRevenue : sum(played.map(({ rate }) => rate)) * dt,
    }),
  };
}

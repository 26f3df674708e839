import { FinalError } from '../../../protocol/errors.js';
import type { Prices } from '../../../protocol/values.js';
import { snap } from '../../common/numbers.js';
import { randomStream } from '../../common/random.js';
import { objectiveOf, OBJECTIVES } from '../objectives/list.js';
import { METHODS } from '../search/methods.js';
import type { FormSearch, Opening, Proposal, TariffForm } from './form.js';

/** A copy in which each price that leaves the band only by rounding is on its edge. */
export function snapToBand(grid: Prices, prices: Prices): Prices {
  const buyPrice = Array.from(prices.buyPrice, (price, t) =>
    snap(price, grid.sellPrice[t], grid.buyPrice[t]),
  );
  const sellPrice = Array.from(prices.sellPrice, (price, t) => snap(price, grid.sellPrice[t], buyPrice[t]));
  return { buyPrice, sellPrice };
}

/** Why prices break `grid.sellPrice ≤ sellPrice ≤ buyPrice ≤ grid.buyPrice`, if they do. */
export function findBoundsFault(grid: Prices, prices: Prices): string | undefined {
  const steps = grid.buyPrice.length;
  for (const side of ['buyPrice', 'sellPrice'] as const) {
    if (prices[side].length !== steps)
      return `${side} has ${prices[side].length} values, but the day has ${steps} steps`;
  }
  for (let t = 0; t < steps; t++) {
    const chain: [string, number][] = [
      ['grid.sellPrice', grid.sellPrice[t]],
      ['sellPrice', prices.sellPrice[t]],
      ['buyPrice', prices.buyPrice[t]],
      ['grid.buyPrice', grid.buyPrice[t]],
    ];
    for (let k = 1; k < chain.length; k++) {
      const [[lowName, low], [highName, high]] = [chain[k - 1], chain[k]];
      if (!(low <= high)) {
        return `${lowName}[${t}] is ${low}, above ${highName}[${t}] at ${high}. Keep grid.sellPrice ≤ sellPrice ≤ buyPrice ≤ grid.buyPrice`;
      }
    }
  }
  return undefined;
}

function open({ games: [game], baselines: [baseline], judges: [judge], search: own }: Opening): FormSearch {
  const { grid, dso, privacy } = game;
  const objective = objectiveOf(dso);
  const noise = privacy.mode === 'noisy' ? privacy.noise.tariff.sigma : 0;
  const search = (own ?? OBJECTIVES[objective].search?.create ?? METHODS[dso.method])({
    grid,
    dt: game.stepMinutes / 60,
    rounds: dso.rounds,
    noise,
    baseline: { purchases: baseline.purchases, sales: baseline.sales },
    objective,
    settlementRate: judge.settlementRate,
    random: randomStream('search', game.seed),
  });
  let played = 0;
  const propose = (proposed: Prices): Proposal => ({
    tariffOn() {
      const prices = snapToBand(grid, proposed);
      const fault = findBoundsFault(grid, prices);
      if (fault)
        throw new FinalError(`the search proposed a tariff out of bounds in round ${played + 1}: ${fault}`);
      return { ...prices, windIncentive: dso.windIncentive };
    },
  });
  return {
    first: propose(grid),
    ask() {
      const prices = search.ask();
      return prices && propose(prices);
    },
    tell({ days: [{ tariff, purchases, sales, revenue }] }, value) {
      const { buyPrice, sellPrice } = tariff;
      played++;
      search.tell(structuredClone({ buyPrice, sellPrice, purchases, sales, revenue, value }));
    },
    recall: ({ sent }) => propose(sent.tariff),
    recommend: noise > 0 ? search.recommend?.bind(search) : undefined,
  };
}

/** A day's buying and selling price in each step, free between the grid's two. */
export const band: TariffForm = { name: 'band', isStanding: false, open };

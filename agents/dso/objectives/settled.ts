import { balancingRate, imbalanceRate } from '../../../protocol/settlement.js';
import { toMegawatts } from '../../../protocol/values.js';
import { clamp, dot, mean, times } from '../../common/numbers.js';
import { meanOfLowest, weightsOfLowest, WORST_SHARE } from '../../common/tail.js';
import type { Game } from '../game.js';
import { type DayRound, MOST_FINALISTS } from '../rounds.js';
import type { Judge, Objective, Steer } from './objective.js';

/** A larger fleet's totals are steadier, so it needs fewer samples. */
const STEERING_SAMPLES = { least: 100, most: 1000, timesVpps: 5000 };

function steeringSamples(vpps: number): number {
  const { least, most, timesVpps } = STEERING_SAMPLES;
  return clamp(Math.ceil(timesVpps / vpps), least, most);
}

/** One step's total imbalances in MW, and what balancing them costs per hour: per sample, or as weighted means. */
interface Imbalances<T> {
  shortage: T;
  surplus: T;
  balancing: T;
}

/** Below zero, `sellPrice` makes a VPP curtail what it would sell, and `buyPrice` all of its wind. */
function curtailmentAt(buyPrice: number, sellPrice: number): number {
  return Number(sellPrice < 0) + Number(buyPrice < 0);
}

/**
 * `(1 − w)·mean + w·(mean of the worst 5%)` of the revenue after settlement. But for a feeder's limits, imbalances depend on
 * a tariff only through curtailment, so each step is settled once for each kind of it. The best rounds are settled as they
 * are at the end.
 */
function judge(game: Game, steer: Steer): Judge {
  const { grid, uncertainty } = game;
  const { riskAversion = 0 } = game.dso;
  const [dt, samples] = [game.stepMinutes / 60, steeringSamples(game.vpps.length)];
  const known = grid.buyPrice.map((): Imbalances<number[]>[] => []);
  const expected = grid.buyPrice.map((): Imbalances<number>[] => []);
  /** The value of each round that was itself settled. */
  const measured = new Map<DayRound, number>();
  let weights: number[] | undefined;
  const kindsOf = ({ tariff }: DayRound): number[] =>
    tariff.buyPrice.map((price, t) => curtailmentAt(price, tariff.sellPrice[t]));

  function revenuesOf(round: DayRound, steps: readonly Imbalances<number[]>[]): number[] {
    const { buyPrice, sellPrice } = round.tariff;
    const revenues = times(samples, () => round.revenue);
    steps.forEach(({ shortage, surplus, balancing }, t) => {
      for (let k = 0; k < samples; k++)
        revenues[k] +=
          (imbalanceRate(buyPrice[t], sellPrice[t], uncertainty, shortage[k], surplus[k]) - balancing[k]) *
          dt;
    });
    return revenues;
  }

  function score(revenues: readonly number[]): number {
    return (
      (1 - riskAversion) * mean(revenues) +
      (riskAversion && riskAversion * meanOfLowest(revenues, WORST_SHARE))
    );
  }

  function estimate(round: DayRound): number {
    return (
      measured.get(round) ??
      score(
        revenuesOf(
          round,
          kindsOf(round).map((kind, t) => known[t][kind]),
        ),
      )
    );
  }

  async function settle(round: DayRound, isReplacing: boolean): Promise<void> {
    const { positive, negative } = await steer(round, samples);
    const steps = known.map((_, t) => {
      const [shortage, surplus] = [positive, negative].map((watts) =>
        times(samples, (k) => toMegawatts(watts[k * known.length + t])),
      );
      return {
        shortage,
        surplus,
        balancing: shortage.map((short, k) => balancingRate(grid, t, uncertainty, short - surplus[k])),
      };
    });
    const revenues = revenuesOf(round, steps);
    measured.set(round, score(revenues));
    // The search needs a rate per step, so it takes round 1's worst samples for those of every tariff.
    const own = (weights ??= weightsOfLowest(revenues, WORST_SHARE).map(
      (tail) => (1 - riskAversion) / samples + riskAversion * tail,
    ));
    const weigh = (values: number[]): number => dot(values, own);
    kindsOf(round).forEach((kind, t) => {
      if (known[t][kind] && !isReplacing) return;
      const { shortage, surplus, balancing } = (known[t][kind] = steps[t]);
      expected[t][kind] = { shortage: weigh(shortage), surplus: weigh(surplus), balancing: weigh(balancing) };
    });
  }

  return {
    async valueOf(round) {
      if (kindsOf(round).some((kind, t) => !known[t][kind])) await settle(round, false);
      return estimate(round);
    },
    settlementRate(t, buyPrice, sellPrice) {
      const { shortage, surplus, balancing } =
        expected[t][curtailmentAt(buyPrice, sellPrice)] ?? expected[t].find(Boolean);
      return imbalanceRate(buyPrice, sellPrice, uncertainty, shortage, surplus) - balancing;
    },
    revalue: estimate,
    isSure: (round) => measured.has(round),
    confirm: (round) => settle(round, true),
  };
}

export const settled: Objective = {
  labels: {
    best: 'best settled value',
    value: "The search's estimate of settled revenue",
    lossAdvice:
      '--objective settled steered by other samples than these, and also weighs risk and a wind incentive if they are set.',
  },
  forms: ['band', 'sheet'],
  weighsRisk: true,
  seeks: 'meanRevenue',
  // Round 1, two more kinds of curtailment in each step whose prices span zero, and the finalists; no round twice.
  steering: ({ vpps, dso }, spanningZero) => ({
    samples: steeringSamples(vpps.length),
    tariffs: Math.min(dso.rounds, 1 + 2 * spanningZero + MOST_FINALISTS),
  }),
  judge,
};

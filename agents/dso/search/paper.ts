import { kmeans } from 'ml-kmeans';
import { dsoRevenue } from '../../../protocol/tariff.js';
import { argMax, sum, times, wholePower } from '../../common/numbers.js';
import { fitKriging } from './kriging.js';
import type { Observation, SearchContext, SearchMethod } from './method.js';
import { createSwarm, type Region } from './particle-swarm.js';
import { type CubePoint, latinHypercube, squaredDistance, toPoint, toPrices } from './unit-cube.js';

const INITIAL_SAMPLES = 5;
const REGIONS = 3;
/** How far a region reaches beyond its samples, as a share of the band. */
const REGION_MARGIN = 0.1;
const PARTICLES = 20;
const GENERATIONS = 30;
/** Fitting is cubic in the samples, so a long run keeps its best ones. */
const MAX_SAMPLES = 200;

interface Sample extends Observation {
  point: CubePoint;
}

function regionAround(members: readonly Sample[]): Region {
  const axis = (k: number): number[] => members.map(({ point }) => point[k]);
  const { length } = members[0].point;
  return {
    lower: times(length, (k) => Math.max(0, Math.min(...axis(k)) - REGION_MARGIN)),
    upper: times(length, (k) => Math.min(1, Math.max(...axis(k)) + REGION_MARGIN)),
  };
}

/** The search of Li et al.: Latin hypercube, Kriging of the totals, clustered regions, a particle swarm in each. */
export function paperSearch({ grid, dt, settlementRate, random }: SearchContext): SearchMethod {
  const steps = grid.buyPrice.length;
  const samples: Sample[] = [];
  const queue = latinHypercube(INITIAL_SAMPLES, 2 * steps, random);
  const isKnown = (point: CubePoint): boolean =>
    samples.some((sample) => squaredDistance(sample.point, point) < 1e-12);
  const normalized = (point: CubePoint): CubePoint => toPoint(grid, toPrices(grid, point));

  function clusters(): Sample[][] {
    const count = Math.min(REGIONS, samples.length);
    const seed = Math.floor(random() * wholePower(2, 31));
    const labels = kmeans(
      samples.map(({ point }) => point),
      count,
      { seed, initialization: 'random' },
    ).clusters;
    return times(count, (label) => samples.filter((_, i) => labels[i] === label)).filter(
      (members) => members.length > 0,
    );
  }

  function bestOfEachRegion(): CubePoint[] {
    const predict = fitKriging(
      samples.map(({ point }) => point),
      samples.map(({ purchases, sales }) => [...purchases, ...sales]),
    );
    const predictedValue = (point: CubePoint): number => {
      const totals = predict(normalized(point)).map((total) => Math.max(0, total));
      const prices = toPrices(grid, point);
      const settling = prices.buyPrice.map(
        (price, t) => settlementRate?.(t, price, prices.sellPrice[t]) ?? 0,
      );
      return (
        dsoRevenue(grid, prices, { purchases: totals.slice(0, steps), sales: totals.slice(steps) }, dt) +
        sum(settling) * dt
      );
    };
    return clusters().map((members) => {
      const region = regionAround(members);
      const swarm = createSwarm(
        region,
        members[argMax(members.map(({ value }) => value))].point,
        PARTICLES,
        random,
      );
      for (let move = 0; move < PARTICLES * GENERATIONS; move++) swarm.score(predictedValue(swarm.next()));
      const best = swarm.best();
      // Playing a tariff twice teaches nothing, so look a little beside it.
      return isKnown(normalized(best)) ? best.map((x) => x + REGION_MARGIN * (random() - 0.5)) : best;
    });
  }

  return {
    ask() {
      if (queue.length === 0) queue.push(...bestOfEachRegion());
      return toPrices(grid, queue.shift() as CubePoint);
    },
    tell(observation) {
      const point = toPoint(grid, observation);
      if (!isKnown(point)) samples.push({ ...observation, point });
      if (samples.length > MAX_SAMPLES) samples.splice(argMax(samples.map(({ value }) => -value)), 1);
    },
  };
}

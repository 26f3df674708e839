import { times } from '../../agents/common/numbers.js';
import { createSwarm } from '../../agents/dso/search/particle-swarm.js';
import { toPoint, toPrices } from '../../agents/dso/search/unit-cube.js';

const PARTICLES = 10;

export function randomSearch({ grid, random }) {
  return { ask: () => toPrices(grid, times(2 * grid.buyPrice.length, random)), tell: () => undefined };
}

/** Every move of a particle is a round. The first particle starts at round 1's tariff. */
export function plainSwarm({ grid, random }) {
  const start = toPoint(grid, grid);
  const swarm = createSwarm(
    { lower: start.map(() => 0), upper: start.map(() => 1) },
    start,
    PARTICLES,
    random,
  );
  swarm.next();
  return { ask: () => toPrices(grid, swarm.next()), tell: ({ revenue }) => swarm.score(revenue) };
}

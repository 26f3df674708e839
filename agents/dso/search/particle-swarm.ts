import { clamp } from '../../common/numbers.js';
import type { Random } from '../../common/random.js';
import type { CubePoint } from './unit-cube.js';

/** The constriction coefficients of Clerc and Kennedy (2002). */
const INERTIA = 0.7298;
const ATTRACTION = 1.49618;

export interface Region {
  lower: CubePoint;
  upper: CubePoint;
}

export interface Swarm {
  /** Moves the next particle and returns where it is. */
  next(): CubePoint;
  /** Gives the value at the point that `next` returned last. Larger is better. */
  score(value: number): void;
  best(): CubePoint;
}

/** A particle swarm within a box. The first particle starts at `start`, the others anywhere. */
export function createSwarm({ lower, upper }: Region, start: CubePoint, size: number, random: Random): Swarm {
  const anywhere = (): CubePoint => lower.map((low, k) => low + random() * (upper[k] - low));
  const particles = Array.from({ length: size }, (_, i) => {
    const position = i === 0 ? start : anywhere();
    return { position, velocity: position.map(() => 0), best: position, bestValue: -Infinity };
  });
  let leader = particles[0];
  let moves = 0;
  return {
    next() {
      const particle = particles[moves % size];
      if (moves < size) return particle.position;
      const { position, velocity, best } = particle;
      particle.position = position.map((x, k) => {
        velocity[k] =
          INERTIA * velocity[k] + ATTRACTION * (random() * (best[k] - x) + random() * (leader.best[k] - x));
        return clamp(x + velocity[k], lower[k], upper[k]);
      });
      return particle.position;
    },
    score(value) {
      const particle = particles[moves++ % size];
      if (value <= particle.bestValue) return;
      particle.best = particle.position;
      particle.bestValue = value;
      if (value > leader.bestValue) leader = particle;
    },
    best: () => leader.best,
  };
}

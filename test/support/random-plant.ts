import { randomStream } from '../../agents/common/random.js';

/** A feasible plant and price band at any scale, with costs that are often zero and prices that may be negative. */
export function randomPlant(seed, { steps = 24, scale = undefined } = {}) {
  const random = randomStream('plant', seed);
  const between = (low, high) => low + (high - low) * random();
  const orZero = (value) => (random() < 0.25 ? 0 : value);
  const maybe = (value) => (random() < 0.15 ? undefined : value);
  const size = scale ?? 10 ** between(-3, 3);
  const money = 10 ** between(-1, 3);
  const series = (valueAt) => Array.from({ length: steps }, valueAt);
  const sellPrice = series(() => orZero(between(-0.4, 1) * money));
  const grid = { sellPrice, buyPrice: sellPrice.map((price) => price + orZero(between(0, 1) * money)) };
  const plant = {
    id: 'vpp',
    load: series(() => between(0.2, 5) * size),
    wind: maybe(series(() => orZero(between(0, 12) * size))),
    tradeLimit: maybe(between(6.5, 9) * size),
    turbine: maybe({
      maxPower: between(1, 6) * size,
      ramp: maybe(between(0, 3) * size),
      quadraticCost: orZero((10 ** between(-4, 0) * money) / size),
      linearCost: orZero(between(0, 1.2) * money),
      fixedCost: orZero(money * size),
    }),
    storage: maybe({
      maxPower: between(0.1, 2) * size,
      capacity: between(0.2, 6) * size,
      minSoc: orZero(0.2),
      maxSoc: 0.9,
      initialSoc: between(0.2, 0.9),
      quadraticCost: orZero((10 ** between(-4, 0) * money) / size),
    }),
    interruptible: maybe({ share: between(0, 0.3), price: orZero(between(0.5, 2) * money) }),
  };
  const inBand = () => {
    const pairs = series((_, t) =>
      [0, 1].map(() => between(grid.sellPrice[t], grid.buyPrice[t])).sort((a, b) => a - b),
    );
    return {
      sellPrice: pairs.map((pair) => pair[0]),
      buyPrice: pairs.map((pair) => pair[1]),
      windIncentive: 0,
    };
  };
  return { plant, size, money, baseline: { ...grid, windIncentive: 0 }, tariff: inBand() };
}

/** Three tasks that fit into four or more steps, and that together draw at most 1.2 × `size`. */
export function randomWorkload(seed, size, dt, steps) {
  const random = randomStream('workload', seed);
  return {
    basePower: 0.2 * size * random(),
    powerAtFullCpu: size,
    minUtilization: random() < 0.5 && steps <= 6 ? 0.1 : 0,
    maxUtilization: 0.95,
    tasks: [1, 2, 3].map((length) => ({ cpu: 0.2 + 0.27 * random(), hours: length * dt })),
  };
}

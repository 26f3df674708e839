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

/** Tariffs in a band that invite ties: its edges, one price for both directions, all day or to within rounding, and none. */
function awkwardTariffs({ baseline, tariff, plant, money }) {
  const { buyPrice, sellPrice } = tariff;
  const flat = (price) => buyPrice.map(() => price);
  const inSteps = (prices) => prices.map((price) => (Math.round((2 * price) / money) * money) / 2);
  const atCost = plant.interruptible?.price ?? plant.turbine?.linearCost ?? 0;
  return [
    tariff,
    baseline,
    { buyPrice, sellPrice: buyPrice },
    { buyPrice: buyPrice.map(Math.abs), sellPrice: flat(0) },
    { buyPrice: inSteps(buyPrice), sellPrice: inSteps(sellPrice) },
    { buyPrice: flat(buyPrice[0]), sellPrice: flat(sellPrice[0]) },
    {
      buyPrice: flat(atCost),
      sellPrice: flat(plant.turbine?.linearCost ?? 0).map((price) => Math.min(price, atCost)),
    },
    { buyPrice: sellPrice.map((price, t) => price + money * 10 ** -(4 + (t % 12))), sellPrice },
    { buyPrice: buyPrice.map((price, t) => (t % 7 === 3 ? 1e3 * money : price)), sellPrice },
    { buyPrice: flat(0), sellPrice: flat(0) },
  ].map((prices) => ({ ...prices, windIncentive: 0 }));
}

/** A feasible problem without integers, with every such device, and with `other`, a second tariff for its plant. */
export function randomProblem(seed) {
  const random = randomStream('problem', seed);
  const pick = (choices) => choices[Math.floor(random() * choices.length)];
  const [steps, dt] = pick([
    [24, 1],
    [24, 1],
    [24, 1],
    [23, 1],
    [25, 1],
    [48, 0.5],
    [96, 0.25],
    [pick([1, 2, 3, 6]), 1],
  ]);
  const drawn = randomPlant(seed, { steps, scale: pick([undefined, undefined, 1e-3, 1e3]) });
  const { plant, size, money } = drawn;
  const series = (valueAt) => plant.load.map(valueAt);
  const quadraticCost = () => pick([0, (10 ** (-4 * random()) * money) / size]);
  if (random() < 0.4) plant.solar = series(() => pick([0, 1e-4, 1, 6]) * random() * size);
  if (plant.turbine && random() < 0.05) plant.turbine.ramp = 0;
  if (plant.storage && random() < 0.1) plant.storage.initialSoc = pick([plant.storage.minSoc, 0.9]);
  // Each of the two draws at most 0.7 × `size`, which the trade limit leaves free.
  if (random() < 0.2) {
    const availability = series(() => pick([0, 0.3, 1]));
    plant.evFleet = {
      maxPower: 0.7 * size,
      capacity: 3 * size,
      availability,
      driving: availability.map((share) => 0.6 * share * random() * size),
      minSoc: series(() => pick([0, 0.1, 0.5])),
      initialSoc: 0.5,
      chargeEfficiency: pick([0.9, 1]),
      quadraticCost: quadraticCost(),
    };
  }
  if (random() < 0.2) {
    plant.heatPump = {
      maxPower: 0.7 * size,
      cop: series(() => 2 + 2 * random()),
      heatDemand: series(() => random() * size),
      capacity: pick([0, 4 * size]),
      lossRate: pick([0, 0.02]),
      initialSoc: 0.5,
      quadraticCost: quadraticCost(),
    };
  }
  const tariffs = awkwardTariffs(drawn);
  return {
    problem: { plant, tariff: pick([drawn.tariff, pick(tariffs)]), dt },
    other: pick(tariffs),
    size,
    money,
  };
}

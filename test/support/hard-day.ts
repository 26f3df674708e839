import { readFileSync } from 'node:fs';
import { sum, times } from '../../agents/common/numbers.js';
import { randomStream } from '../../agents/common/random.js';

export const SLOW_CASES = ['case5', 'case38', 'case60'];

/** The problem of a scenario in `test/cases/slow/`, at its tariff. */
export function slowCase(name) {
  const read = (file) => JSON.parse(readFileSync(`test/cases/slow/${file}.json`, 'utf8'));
  const { vpps, stepMinutes } = read(name);
  const { dataCenter: workload, ...plant } = vpps[0];
  return { plant, tariff: read(`${name}-tariff`), dt: stepMinutes / 60, dataCenter: { workload } };
}

/** Tasks that fill a fifth to two thirds of the day's CPU. Like ones share a few round sizes. */
function tasksOf(within, count, areAlike) {
  const hours = times(count, () => Math.floor(within(2, 11)));
  const mean = Math.min(0.3, (24 * within(0.2, 0.65)) / sum(hours));
  return hours.map((own) => {
    const cpu = areAlike
      ? (Math.round(100 * mean) * Math.floor(within(1, 4))) / 200
      : mean * within(0.5, 1.5);
    if (within(0, 1) < 0.7) return { cpu, hours: own };
    const earliest = Math.floor(within(0, 20 - own));
    return { cpu, hours: own, earliest, deadline: Math.min(24, earliest + own + Math.floor(within(4, 10))) };
  });
}

/** A made-up day with prices below zero around noon, and a VPP of any size with a lossy battery and a data center. */
export function hardDay(seed, { steps = seed % 2 ? 24 : 96, tasks = undefined } = {}) {
  const random = randomStream('hard day', seed);
  const within = (low, high) => low + (high - low) * random();
  const orZero = (value) => (random() < 0.3 ? 0 : value);
  const [size, money, dt] = [10 ** within(-3, 2), 10 ** within(1.5, 3), 24 / steps];
  const bell = (t, centre, width) => Math.max(0, 1 - (((t + 0.5) * dt - centre) / width) ** 2);
  const [noon, width, depth, spread] = [within(11, 14), within(3, 6), within(1.3, 3), orZero(within(0, 1))];
  const sellPrice = times(
    steps,
    (t) => money * (0.7 + 0.6 * bell(t, 20, 4) - depth * bell(t, noon, width) + within(-0.15, 0.15)),
  );
  const buyPrice = sellPrice.map((price) => price + money * spread * within(0.6, 1));
  const maxPower = within(0.3, 1) * size;
  const plant = {
    id: 'hard',
    load: times(steps, (t) => size * (within(0.4, 0.6) + 0.5 * bell(t, 15, 9))),
    interruptible: { share: within(0, 0.2), price: money * within(1, 2) },
    storage: {
      maxPower,
      capacity: maxPower * within(1.5, 3),
      minSoc: within(0, 0.2),
      maxSoc: within(0.8, 1),
      initialSoc: within(0.2, 0.8),
      quadraticCost: orZero((within(0, 0.2) * money) / size),
      chargeEfficiency: within(0.8, 0.98),
      dischargeEfficiency: within(0.8, 0.98),
    },
  };
  if (random() < 0.5) plant.tradeLimit = within(2.6, 3.2) * size;
  if (random() < 0.4) plant.solar = times(steps, (t) => size * bell(t, 13, 7));
  if (random() < 0.6) {
    plant.turbine = {
      maxPower: within(0.8, 1.4) * size,
      ramp: random() < 0.5 ? within(0.3, 1) * size : undefined,
      quadraticCost: orZero((within(0, 0.4) * money) / size),
      linearCost: within(0.4, 1) * money,
      fixedCost: 0,
    };
  }
  if (random() < 0.25) {
    plant.evFleet = {
      maxPower: 0.5 * size,
      capacity: 3 * size,
      initialSoc: 0.5,
      chargeEfficiency: 0.9,
      quadraticCost: orZero((0.03 * money) / size),
      availability: times(steps, (t) => 1 - 0.6 * bell(t, 12, 6)),
      driving: times(steps, (t) => 0.25 * size * bell(t, 12, 6)),
      minSoc: times(steps, () => 0.1),
    };
  }
  const workload = {
    basePower: within(0, 0.1) * size,
    powerAtFullCpu: within(0.5, 1.4) * size,
    minUtilization: 0,
    maxUtilization: [0.9, 0.95, 1][Math.floor(within(0, 3))],
    tasks: tasksOf(within, tasks ?? Math.floor(within(6, 21)), random() < 0.3),
  };
  const tariff = { buyPrice, sellPrice, windIncentive: 0 };
  return { plant, tariff, dt, dataCenter: { workload } };
}

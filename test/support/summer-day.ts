import { times } from '../../agents/common/numbers.js';
import { randomStream } from '../../agents/common/random.js';

/** What stands beside the battery. */
export const COMPANY = ['nothing', 'solar', 'a turbine with a ramp', 'vehicles'];

/** A made-up day whose prices fall below zero around noon, and a VPP with a lossy battery. */
export function summerDay(seed, { steps = 96, company = COMPANY[seed % COMPANY.length] } = {}) {
  const random = randomStream('summer day', seed);
  const within = (low, high) => low + (high - low) * random();
  const dt = 24 / steps;
  const bell = (t, centre, width) => Math.max(0, 1 - (((t + 0.5) * dt - centre) / width) ** 2);
  const [noon, width, depth, spread] = [within(12, 14), within(4, 7), within(100, 220), within(2, 40)];
  // Some markets keep a price for an hour, which makes many schedules equally cheap.
  const held = random() < 0.3 ? Math.ceil(1 / dt) : 1;
  const noise = within(0, 10);
  const market = times(
    steps,
    (t) => 70 + 60 * bell(t, 20, 3) - depth * bell(t, noon, width) + noise * within(-1, 1),
  );
  const sellPrice = market.map((_, t) => market[t - (t % held)]);
  const maxPower = within(0.3, 2);
  const plant = {
    id: 'summer',
    load: times(steps, (t) => within(0.4, 0.6) + 0.5 * bell(t, 19, 4)),
    storage: {
      maxPower,
      capacity: maxPower * within(1, 4),
      minSoc: within(0, 0.2),
      maxSoc: within(0.8, 1),
      initialSoc: within(0.2, 0.8),
      quadraticCost: random() < 0.3 ? 0 : within(0, 8),
      chargeEfficiency: within(0.85, 0.98),
      dischargeEfficiency: within(0.85, 0.98),
    },
  };
  if (company !== 'nothing') plant.solar = times(steps, (t) => 2 * bell(t, 13, 7));
  if (company === 'a turbine with a ramp')
    plant.turbine = { maxPower: 1.5, ramp: 0.5, quadraticCost: 15, linearCost: 50, fixedCost: 0 };
  if (company === 'vehicles') {
    plant.evFleet = {
      maxPower: 0.8,
      capacity: 4,
      initialSoc: 0.5,
      chargeEfficiency: 0.9,
      quadraticCost: 2,
      availability: times(steps, (t) => 1 - 0.6 * bell(t, 12, 6)),
      driving: times(steps, (t) => 0.4 * bell(t, 12, 6)),
      minSoc: times(steps, () => 0.1),
    };
  }
  const buyPrice = sellPrice.map((price) => price + spread);
  return { plant, tariff: { buyPrice, sellPrice, windIncentive: 0 }, dt };
}

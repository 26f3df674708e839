// Optima found without HiGHS or any of the product's code.
import { dataCenterPrice } from './dispatch-rules.js';

/** The data center's power under every allowed schedule. */
export function allPowerProfiles(workload, steps, dt) {
  const patterns = Array.from({ length: 2 ** steps }, (_, bits) =>
    Array.from({ length: steps }, (_, t) => (bits >> t) & 1),
  );
  let profiles = [new Array(steps).fill(0)];
  for (const { cpu, hours, earliest = 0, deadline = Infinity } of workload.tasks) {
    const own = patterns
      .filter((on) => on.filter(Boolean).length * dt === hours)
      .filter((on) => on.every((runs, t) => !runs || (t >= earliest / dt && t + 1 <= deadline / dt)));
    profiles = profiles.flatMap((profile) => own.map((on) => profile.map((used, t) => used + cpu * on[t])));
  }
  return profiles
    .filter((profile) =>
      profile.every((cpu) => cpu >= workload.minUtilization - 1e-9 && cpu <= workload.maxUtilization + 1e-9),
    )
    .map((profile) => profile.map((cpu) => workload.basePower + workload.powerAtFullCpu * cpu));
}

/**
 * The least cost of a plant without storage, ramp or trade limit, whose steps stand alone. Each step's dual is
 * concave in the internal price, which lies between sellPrice and buyPrice; a ternary search finds its top.
 */
export function uncoupledCost({ plant, tariff, dt }, power) {
  const { turbine, interruptible, wind } = plant;
  return plant.load.reduce((cost, load, t) => {
    const dual = (price) => {
      let value = price * (load + power[t]) - Math.max(0, price) * (wind?.[t] ?? 0);
      if (interruptible) value -= Math.max(0, price - interruptible.price) * interruptible.share * load;
      if (turbine) {
        const margin = price - turbine.linearCost;
        const output = margin > 0 ? Math.min(turbine.maxPower, margin / (2 * turbine.quadraticCost)) : 0;
        value += turbine.quadraticCost * output ** 2 - margin * output + turbine.fixedCost;
      }
      return value;
    };
    let [low, high] = [tariff.sellPrice[t], tariff.buyPrice[t]];
    for (let pass = 0; pass < 70; pass++) {
      const third = (high - low) / 3;
      if (dual(low + third) < dual(high - third)) low += third;
      else high -= third;
    }
    return cost + (dual(low) + dataCenterPrice(plant, tariff, t) * power[t]) * dt;
  }, 0);
}

/** Every list of `steps` values from `levels`. */
export function allProfiles(levels, steps) {
  return steps === 0
    ? [[]]
    : allProfiles(levels, steps - 1).flatMap((rest) => levels.map((level) => [...rest, level]));
}

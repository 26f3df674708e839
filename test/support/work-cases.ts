// Random VPPs with work that can wait.
import { randomStream } from '../../agents/common/random.js';
import { solveDispatch } from '../../agents/vpp/dispatch.js';
import { solvePlainly } from './plain-vpp.js';
import { randomPlant } from './random-plant.js';

/** With a trace, a deferrable load, or both; with `tasks`, also with two of those and sometimes lossy storage. */
export function workCase(seed, { steps = [24, 23, 25, 96][seed % 4], tasks = false } = {}) {
  const random = randomStream('work', seed);
  const pick = (choices) => choices[Math.floor(random() * choices.length)];
  const { plant, tariff, size, money } = randomPlant(seed, { steps });
  const dt = steps > 25 ? 0.25 : 1;
  const series = (valueAt) => plant.load.map(valueAt);
  const delay = () => pick([0, dt, 3, 8, 30]);
  delete plant.tradeLimit;
  const problem = {
    plant,
    tariff: { ...tariff, windIncentive: pick([0, money]), peakCharge: pick([undefined, money]) },
    dt,
  };
  if (seed % 3 !== 0)
    plant.deferrable = {
      demand: series(() => pick([0, 1, 1]) * random() * size),
      maxDelayHours: delay(),
      maxPower: pick([undefined, 1.1 * size]),
      delayCost: pick([0, 0.05 * money]),
    };
  if (seed % 3 !== 1 || tasks) {
    const trace = {
      arrivals: series(() => 0.2 + 0.3 * random()),
      flexibleShare: pick([1, 0.4, 0]),
      maxDelayHours: delay(),
    };
    const workload = {
      basePower: pick([0, 0.2]) * size,
      powerAtFullCpu: 2 * size,
      minUtilization: pick([0, 0.15]),
      maxUtilization: 0.9,
      tasks: tasks
        ? [2, 3].map((count) => ({
            cpu: 0.2 + 0.2 * random(),
            hours: count * dt,
            closedSteps: pick([undefined, [2, 3]]),
          }))
        : [],
      pue: pick([undefined, series(() => 1 + 0.6 * random())]),
      trace: tasks && random() < 0.25 ? undefined : trace,
    };
    if (!workload.trace) workload.minUtilization = 0;
    problem.dataCenter = { workload, billing: pick([undefined, 'once']) };
  }
  if (tasks && plant.storage && seed % 2 === 0) {
    Object.assign(plant.storage, { chargeEfficiency: 0.85, dischargeEfficiency: 0.9 });
    for (const name of ['buyPrice', 'sellPrice'])
      problem.tariff[name] = tariff[name].map((price) => price - 0.5 * money);
  }
  return { problem, size, money };
}

/** As shares of the cost: by how much the reply lies above the plain program's cost, beyond its own gap, or below its bound. */
export function missOf({ problem, size, money }, accuracy) {
  const { cost, gap } = solveDispatch(problem);
  const plain = solvePlainly(problem, { size, money, accuracy });
  const unit = Math.max(Math.abs(cost), size * money);
  return { gap, miss: Math.max((cost - plain.cost) / unit - gap, (plain.bound - cost) / unit, 0) };
}

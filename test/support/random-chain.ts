// Random VPPs with every device, played over several days through the real responder.
import assert from 'node:assert/strict';
import { sum, times } from '../../agents/common/numbers.js';
import { randomStream } from '../../agents/common/random.js';
import { joinSeries } from '../../agents/common/series.js';
import { solveDispatch } from '../../agents/vpp/dispatch.js';
import { findInfeasibility } from '../../agents/vpp/feasibility.js';
import { solveLazily } from '../../agents/vpp/lazy-choices.js';
import { createLocalResponder } from '../../orchestrator/swarm/in-process.js';
import { PROTOCOL_VERSION } from '../../protocol/envelope.js';
import { assertClose } from './close.js';
import {
  assertFeasible,
  assertValidSchedule,
  costOf,
  dataCenterPrice,
  exactTrade,
} from './dispatch-rules.js';
import { solvePlainly } from './plain-vpp.js';

/** Round figures are frequent, so that ramps, floors and trade limits are often met exactly. */
export function randomChain(seed, { stepMinutes = 60, hours = [24, 24, 23, 25] } = {}) {
  const random = randomStream('chain', seed);
  const pick = (...choices) => choices[Math.floor(random() * choices.length)];
  const maybe = (chance, value) => (random() < chance ? value : undefined);
  const isRound = random() < 0.5;
  const between = (low, high) => low + (high - low) * (isRound ? pick(0, 0.5, 1) : random());
  const [size, money, dt] = [pick(1e-3, 1, 1e3), pick(1, 100), stepMinutes / 60];
  const quadraticCost = () => pick(0, (0.05 * random() * money) / size);
  const tradeLimit = maybe(0.6, between(2, 4) * size);
  const turbine = maybe(0.7, {
    maxPower: 4 * size,
    ramp: maybe(0.8, pick(0.05, 0.3, 1, 3) * size),
    quadraticCost: quadraticCost(),
    linearCost: between(0.2, 0.9) * money,
    fixedCost: pick(0, money * size),
    ...maybe(0.6, {
      minPower: between(0.5, 3) * size,
      startCost: between(0, 2) * money * size,
      minUpHours: pick(0, 2.5, 7, 30, 55),
      minDownHours: pick(0, 2.5, 7, 30, 55),
      initiallyOn: pick(false, true),
    }),
  });
  const storage = maybe(0.8, {
    maxPower: between(0.2, 1.4) * size,
    capacity: pick(1, 4, 40) * size,
    minSoc: 0.1,
    maxSoc: 0.9,
    initialSoc: between(0.1, 0.9),
    quadraticCost: quadraticCost(),
    wearCost: pick(0, 0.02, 0.2) * money,
    ...maybe(0.8, { chargeEfficiency: between(0.8, 1), dischargeEfficiency: 0.9 }),
  });
  const interruptible = maybe(0.4, { share: 0.2, price: between(0.8, 2) * money });
  const evFleet = maybe(0.4, {
    maxPower: 0.7 * size,
    capacity: pick(3, 30) * size,
    initialSoc: 0.5,
    chargeEfficiency: 0.9,
    quadraticCost: quadraticCost(),
  });
  const heatPump = maybe(0.4, {
    maxPower: 0.7 * size,
    capacity: pick(0, 4, 20) * size,
    lossRate: pick(0, 0.02),
    initialSoc: 0.5,
    quadraticCost: quadraticCost(),
  });
  const coupling = maybe(0.4, pick('joint', 'incentive'));
  const workload = coupling && {
    basePower: 0.1 * size,
    powerAtFullCpu: 0.6 * size,
    minUtilization: 0,
    maxUtilization: 0.95,
    tasks: [{ hours: 1, earliest: 1, deadline: 4 }, { hours: 2 }, { hours: 3 }].map((task) => ({
      ...task,
      cpu: between(0.2, 0.45),
    })),
  };
  const peakCharge = maybe(0.5, between(0.2, 3) * money);
  const hasWind = random() < 0.6;

  const days = times(pick(3, 4, 5), () => {
    const series = (valueAt) => times(length / dt, valueAt);
    const [length, level, demand] = [pick(...hours), pick(-0.6, 0, 0.3, 0.8), pick(0.3, 1, 2.4)];
    const sellPrice = series((t) => (level + 0.3 * Math.sin(t * dt * 0.4) + between(-0.2, 0.2)) * money);
    const availability = series(() => pick(0, 0.5, 1));
    const plant = {
      id: 'vpp',
      load: series(() => demand * between(0.5, 1) * size),
      wind: hasWind ? series(() => between(0, 2) * size) : undefined,
      tradeLimit,
      turbine,
      storage,
      interruptible,
      evFleet: evFleet && {
        ...evFleet,
        availability,
        driving: availability.map((share) => share * between(0, 0.63) * size),
        minSoc: series(() => pick(0, 0.2, 0.5)),
      },
      heatPump: heatPump && {
        ...heatPump,
        cop: series(() => between(2, 4)),
        heatDemand: series(() => between(0, 1.2) * size),
      },
    };
    const buyPrice = sellPrice.map((price) => price + between(0, 0.4) * money);
    return {
      plant,
      tariff: { buyPrice, sellPrice, windIncentive: 0.1 * money, ...(peakCharge && { peakCharge }) },
    };
  });
  return { days, dt, size, money, coupling, workload };
}

/** Each day's dispatch, as the VPP keeps it. */
export async function playChain({ days, dt, coupling, workload }, follower = solveDispatch) {
  const stepMinutes = 60 * dt;
  const dispatches = [];
  const respond = createLocalResponder(
    {
      id: 'vpp',
      stepMinutes,
      dataCenter: coupling && { id: 'racks', coupling },
      days: days.map(({ plant }) => ({ fingerprint: 'f', windSeed: 'w', plant })),
    },
    coupling && {
      id: 'racks',
      coupling,
      stepMinutes,
      workload,
      days: days.map(({ plant }) => ({ fingerprint: 'f', steps: plant.load.length })),
    },
    {
      follower,
      keepDispatch: (day, { outcomes }) => void (dispatches[day] = outcomes.baseline.dispatch),
      keepSchedule: () => undefined,
    },
  );
  for (const [day, { tariff }] of days.entries()) {
    const tomorrow = days[day + 1]?.tariff;
    const carry = { chain: 'baseline', ...(tomorrow && { commits: true, tomorrow }) };
    await respond({
      version: PROTOCOL_VERSION,
      type: 'tariff',
      id: `day-${day}`,
      day,
      outcome: 'baseline',
      tariff,
      carry,
    });
  }
  return dispatches;
}

/** Days as one problem for the plain program. */
export function asOneProblem({ days, dt, workload }) {
  const { plant, tariff } = days.reduce(joinSeries);
  const lengths = days.map((day) => day.plant.load.length);
  const tasks = lengths.flatMap((steps, d) => {
    const midnight = sum(lengths.slice(0, d)) * dt;
    return (workload?.tasks ?? []).map(({ earliest = 0, deadline = steps * dt, ...task }) => ({
      ...task,
      earliest: midnight + earliest,
      deadline: midnight + deadline,
    }));
  });
  const price = days.flatMap((day) =>
    day.plant.load.map((_, t) => dataCenterPrice(day.plant, day.tariff, t)),
  );
  return {
    plant,
    tariff,
    dt,
    days: days.map((day, d) => ({ steps: lengths[d], peakCharge: day.tariff.peakCharge })),
    dataCenter: workload && { workload: { ...workload, tasks, todayTasks: workload.tasks.length }, price },
  };
}

function assertOwnCosts({ days, dt, size, money, workload }, dispatches) {
  days.forEach(({ plant, tariff }, d) => {
    const dispatch = dispatches[d];
    const wasOn = dispatches[d - 1]?.turbineOn?.at(-1) ?? plant.turbine?.initiallyOn;
    const turbine = plant.turbine && { ...plant.turbine, initiallyOn: wasOn };
    const peak = (tariff.peakCharge ?? 0) * Math.max(0, ...exactTrade(plant, dispatch));
    const cost = costOf({ plant: { ...plant, turbine }, tariff, dt }, dispatch) + peak;
    assertClose(dispatch.cost, cost, 1e-6 * size * money, `the cost of day ${d}`);
    const { tasks, power } = dispatch.dataCenter ?? {};
    if (tasks) assertValidSchedule(workload, dt, tasks, power);
  });
}

/**
 * Plays a chain and checks its limits, its costs and its total. Tells whether it was `played`, has a day that is
 * `unfit` alone, or is `stuck`: only a turbine or a data center's own choice may cause that, and the error must say so.
 */
export async function checkChain(chain, follower = undefined) {
  const { days, dt, size, money, workload } = chain;
  if (days.some(({ plant }) => findInfeasibility({ plant, dt, dataCenter: workload && { workload } })))
    return 'unfit';
  let dispatches;
  let last;
  try {
    dispatches = await playChain(chain, (problem) => (follower ?? solveDispatch)((last = problem)));
  } catch (error) {
    assert.match(error.message, /in step \d+ .*(turbine\.|its data center chose)/);
    // With a little more room it must still be stuck, or else rounding did it.
    const plant = { ...last.plant, tradeLimit: last.plant.tradeLimit * (1 + 1e-4) };
    assert.ok(findInfeasibility({ ...last, plant }), `stuck by rounding: ${error.message}`);
    return 'stuck';
  }
  const whole = asOneProblem(chain);
  assertFeasible(whole, dispatches.reduce(joinSeries));
  assertOwnCosts(chain, dispatches);
  const total = sum(dispatches.map(({ cost }) => cost));
  const { bound } = solvePlainly(whole, { size, money, accuracy: 1e-3, isRelaxed: true });
  assert.ok(total >= bound - 1e-5 * Math.max(size * money, Math.abs(bound)), `${total} is below ${bound}`);
  return 'played';
}

/** The first two days, from a store that is anywhere in its band: the solver's plan against the plain program's. */
export function comparePlan(chain, startSoc) {
  const { dt, size, money } = chain;
  const days = chain.days.slice(0, 2);
  const whole = asOneProblem({ ...chain, days });
  const plant = { ...whole.plant, start: { storage: startSoc }, todaySteps: days[0].plant.load.length };
  const plain = solvePlainly({ ...whole, plant }, { size, money, accuracy: 1e-6 });
  if (!plain) return undefined;
  const [tariff, tomorrow] = days.map((day) => day.tariff);
  const { objective, bound, gap, model } = solveLazily({
    plant,
    tariff,
    tomorrow,
    dt,
    dataCenter: whole.dataCenter,
  });
  const unit = Math.max(Math.abs(objective), size * money);
  return {
    gap,
    hasModes: model.program.store !== undefined,
    overstated: (bound + model.fixedCost - plain.cost) / unit,
    shortfall: (plain.bound - objective - model.fixedCost) / unit,
  };
}

/** At prices so low that wasting energy pays. */
export function assertPlansProven(seeds, hours) {
  let withModes = 0;
  for (let seed = 0; seed < seeds; seed++) {
    const chain = randomChain(seed, { hours });
    const { storage } = chain.days[0].plant;
    if (!storage) continue;
    Object.assign(storage, {
      capacity: 2 * storage.maxPower,
      dischargeEfficiency: 0.8,
      wearCost: storage.wearCost / 4,
    });
    for (const { tariff } of chain.days)
      for (const name of ['buyPrice', 'sellPrice'])
        tariff[name] = tariff[name].map((price) => price - chain.money);
    const result = comparePlan(chain, [0.1, 0.9, 0.37][seed % 3]);
    if (!result) continue;
    const { gap, overstated, shortfall, hasModes } = result;
    assert.ok(Math.max(gap - 1e-4, overstated, shortfall) <= 1e-6, `seed ${seed}: ${JSON.stringify(result)}`);
    withModes += Number(hasModes);
  }
  assert.ok(withModes >= seeds / 5, `only ${withModes} plans needed the store's modes`);
}

// A VPP's problem as the manual states it, written without the product's model and solved by HiGHS alone.
import {
  hasFeasiblePoint,
  isInfeasible,
  STATUS,
  toMatrix,
  withModel,
} from '../../agents/solver/program/highs.js';
import { addColumn, addRow, emptyProgram, objectiveOf } from '../../agents/solver/program/program.js';
import { withTangents } from '../bench/tangents.js';
import { dataCenterPrice } from './dispatch-rules.js';

const MAX_PASSES = 60;
const LINEAR = { primal_feasibility_tolerance: 1e-10, dual_feasibility_tolerance: 1e-10 };
const MIXED = {
  mip_feasibility_tolerance: 1e-7,
  mip_allow_restart: false,
  mip_heuristic_run_rins: false,
  mip_heuristic_run_rens: false,
  mip_rel_gap: 1e-7,
  mip_abs_gap: 0,
  mip_max_nodes: 2000,
};

/** Every continuous column counts in `size`, and costs in `size · money`. `days` splits the steps among peak charges. */
function plainProgram({ plant, tariff, dt, dataCenter, limits, surcharge, days }, size, money) {
  const program = emptyProgram();
  const { load, turbine, storage, interruptible, evFleet, heatPump, tradeLimit = Infinity } = plant;
  const amount = (lower, upper, cost = 0, quadratic = 0) =>
    addColumn(program, {
      lower: lower / size,
      upper: upper / size,
      cost: cost / money,
      quadratic: (quadratic * size) / money,
    });
  const binary = (cost = 0) => addColumn(program, { upper: 1, integer: true, cost: cost / size / money });
  const row = (lower, upper, ...terms) =>
    addRow(
      program,
      lower / size,
      terms.map(([j, a]) => [j, program.columns[j].integer ? a / size : a]),
      upper / size,
    );
  const supplies = load.map(() => []);
  /** `flowsAt` gives the terms that fill the store in a step, and what is taken from it. */
  const addLevels = (initial, floorAt, ceiling, kept, flowsAt, start = initial) => {
    let before = amount(start, start);
    load.forEach((_, t) => {
      const level = t === load.length - 1 ? amount(initial, initial) : amount(floorAt(t), ceiling);
      const [terms, taken] = flowsAt(t);
      row(taken, taken, [before, kept], [level, -1], ...terms);
      before = level;
    });
  };

  const peaks = (days ?? [{ steps: load.length, ...tariff }]).flatMap(({ steps, peakCharge = 0 }) =>
    Array(steps).fill(amount(0, Infinity, peakCharge)),
  );
  load.forEach((demand, t) => {
    const trade = amount(
      Math.max(-tradeLimit, limits?.minTrade[t] ?? -Infinity),
      Math.min(tradeLimit, limits?.maxTrade[t] ?? Infinity),
      (tariff.sellPrice[t] + (surcharge?.linear[t] ?? 0)) * dt,
      (surcharge?.quadratic ?? 0) * dt,
    );
    row(0, Infinity, [amount(0, Infinity, (tariff.buyPrice[t] - tariff.sellPrice[t]) * dt), 1], [trade, -1]);
    row(0, Infinity, [peaks[t], 1], [trade, -1]);
    supplies[t].push([trade, 1], [amount(0, (plant.wind?.[t] ?? 0) + (plant.solar?.[t] ?? 0)), 1]);
    if (interruptible)
      supplies[t].push([amount(0, interruptible.share * demand, interruptible.price * dt), 1]);
  });
  if (turbine) {
    const { maxPower, minPower = 0, ramp = Infinity, startCost = 0 } = turbine;
    const { minUpHours = 0, minDownHours = 0, initiallyOn = false } = turbine;
    const swing = Math.min(maxPower, ramp * dt);
    const leap = Math.max(0, minPower - swing);
    const power = load.map(() => amount(0, maxPower, turbine.linearCost * dt, turbine.quadraticCost * dt));
    const isOn = minPower > 0 && load.map(() => binary());
    const [starts, stops] = [[], []];
    power.forEach((column, t) => {
      supplies[t].push([column, 1]);
      if (t > 0 && !isOn) row(-swing, swing, [column, 1], [power[t - 1], -1]);
      if (!isOn) return;
      // Only from or to a step in which it is off may it leap as far as its minimum.
      for (const [from, to] of t > 0
        ? [
            [t - 1, t],
            [t, t - 1],
          ]
        : [])
        row(-Infinity, swing + leap, [power[to], 1], [power[from], -1], [isOn[from], leap]);
      const [start, stop] = [binary(startCost), binary()];
      const [earlier, wasOn] = t > 0 ? [[[isOn[t - 1], -size]], 0] : [[], size * Number(initiallyOn)];
      row(wasOn, wasOn, [isOn[t], size], [start, -size], [stop, size], ...earlier);
      starts.push([start, size]);
      stops.push([stop, size]);
      const within = (events, hours) => events.filter((_, s) => s === t || (t - s) * dt < hours);
      row(-Infinity, 0, ...within(starts, minUpHours), [isOn[t], -size]);
      row(-Infinity, size, ...within(stops, minDownHours), [isOn[t], size]);
      row(0, Infinity, [column, 1], [isOn[t], -minPower]);
      row(0, Infinity, [column, -1], [isOn[t], maxPower]);
    });
  }
  if (storage) {
    const { maxPower, capacity, chargeEfficiency = 1, dischargeEfficiency = 1 } = storage;
    addLevels(
      storage.initialSoc * capacity,
      () => storage.minSoc * capacity,
      storage.maxSoc * capacity,
      1,
      (t) => {
        const [into, out] = [0, storage.wearCost ?? 0].map((wear) =>
          amount(0, maxPower, wear * dt, storage.quadraticCost * dt),
        );
        supplies[t].push([out, 1], [into, -1]);
        if (chargeEfficiency * dischargeEfficiency < 1) {
          const isCharging = binary();
          row(-Infinity, 0, [into, 1], [isCharging, -maxPower]);
          row(-Infinity, maxPower, [out, 1], [isCharging, maxPower]);
        }
        return [
          [
            [into, chargeEfficiency * dt],
            [out, -dt / dischargeEfficiency],
          ],
          0,
        ];
      },
      (plant.start?.storage ?? storage.initialSoc) * capacity,
    );
  }
  const drawnBy = ({ quadraticCost }, t, most) => {
    const power = amount(0, most, 0, quadraticCost * dt);
    supplies[t].push([power, -1]);
    return power;
  };
  if (evFleet) {
    const { maxPower, capacity, availability, driving, chargeEfficiency } = evFleet;
    addLevels(
      evFleet.initialSoc * capacity,
      (t) => evFleet.minSoc[t] * capacity,
      capacity,
      1,
      (t) => [[[drawnBy(evFleet, t, maxPower * availability[t]), chargeEfficiency * dt]], driving[t] * dt],
    );
  }
  if (heatPump) {
    const { maxPower, capacity, cop, heatDemand, lossRate } = heatPump;
    addLevels(
      heatPump.initialSoc * capacity,
      () => 0,
      capacity,
      1 - lossRate * dt,
      (t) => [[[drawnBy(heatPump, t, maxPower), cop[t] * dt]], heatDemand[t] * dt],
    );
  }
  /** In place of a backlog: each step's arrivals are shared out among the steps in which they may be served. */
  const addShares = (arrivals, maxDelayHours, delayCost = 0) => {
    const served = load.map(() => []);
    arrivals.forEach((rate, from) => {
      const parts = served.slice(from, from + maxDelayHours / dt + 1).map((terms, wait) => {
        const part = [amount(0, Infinity, delayCost * wait * dt * dt), 1];
        terms.push(part);
        return part;
      });
      row(rate, rate, ...parts);
    });
    return served;
  };
  if (plant.deferrable) {
    const { demand, maxDelayHours, maxPower = Infinity, delayCost } = plant.deferrable;
    addShares(demand, maxDelayHours, delayCost).forEach((terms, t) => {
      row(0, maxPower, ...terms);
      supplies[t].push(...terms.map(([j]) => [j, -1]));
    });
  }
  if (dataCenter) {
    const { tasks, basePower, powerAtFullCpu, minUtilization, maxUtilization, trace, pue } =
      dataCenter.workload;
    const runs = tasks.map(() => load.map(() => binary()));
    tasks.forEach(({ hours, earliest = 0, deadline = Infinity, closedSteps = [] }, k) => {
      runs[k].forEach(
        (j, t) =>
          (program.columns[j].upper = Number(
            t * dt >= earliest && (t + 1) * dt <= deadline && !closedSteps.includes(t),
          )),
      );
      row((hours / dt) * size, (hours / dt) * size, ...runs[k].map((j) => [j, size]));
    });
    const { arrivals = load.map(() => 0), flexibleShare = 0, maxDelayHours = 0 } = trace ?? {};
    const served = addShares(
      arrivals.map((cpu) => cpu * flexibleShare * powerAtFullCpu),
      maxDelayHours,
    );
    load.forEach((_, t) => {
      const [least, most] = [minUtilization, maxUtilization].map((cpu) => basePower + powerAtFullCpu * cpu);
      const factor = pue?.[t] ?? 1;
      const price =
        dataCenter.billing === 'once' ? 0 : (dataCenter.price?.[t] ?? dataCenterPrice(plant, tariff, t));
      const power = amount(least, most, factor * price * dt);
      const firm = basePower + powerAtFullCpu * (1 - flexibleShare) * arrivals[t];
      const ofTasks = tasks.map(({ cpu }, k) => [runs[k][t], -cpu * powerAtFullCpu]);
      row(firm, firm, [power, 1], ...ofTasks, ...served[t].map(([j]) => [j, -1]));
      supplies[t].push([power, -factor]);
    });
  }
  load.forEach((demand, t) => row(demand, demand, ...supplies[t]));
  return program;
}

/**
 * The least cost lies between `bound` and `cost`, which tangents bring within `accuracy` of each other unless HiGHS runs
 * out of nodes. Gives nothing if no dispatch keeps to the limits. `isRelaxed` drops integrality, for a quick bound.
 */
export function solvePlainly(problem, { size, money, accuracy = 1e-8, isRelaxed = false }) {
  const program = plainProgram(problem, size, money);
  if (isRelaxed) for (const column of program.columns) column.integer = false;
  const { linear, cutsAt } = withTangents(program);
  for (const share of [-1, -0.5, 0.25, 0.5, 1, 2, 4])
    linear.rows.push(
      ...cutsAt(
        program.columns.map(() => share),
        0,
      ),
    );
  const hasIntegers = program.columns.some(({ integer }) => integer);
  const fixedCost = (problem.plant.turbine?.fixedCost ?? 0) * problem.plant.load.length * problem.dt;
  return withModel(linear, hasIntegers ? MIXED : LINEAR, (model) => {
    let [cost, bound] = [Infinity, -Infinity];
    for (let pass = 0; pass < MAX_PASSES; pass++) {
      const { modelStatus } = model.run();
      if (isInfeasible(modelStatus)) return undefined;
      if (!hasFeasiblePoint(model)) break;
      const { colValue } = model.getSolution();
      cost = Math.min(cost, objectiveOf(program, colValue));
      bound = hasIntegers ? Number(model.info.get('mip_dual_bound')) : model.getObjectiveValue();
      const cuts = cutsAt(colValue, hasIntegers ? 1e-7 : 1e-12);
      const isClose = cost - bound <= accuracy * Math.max(1, Math.abs(cost));
      if (isClose || cuts.length === 0 || (hasIntegers && modelStatus !== STATUS.optimal)) break;
      model.addRows({
        lower: Float64Array.from(cuts, (cut) => cut.lower),
        upper: Float64Array.from(cuts, (cut) => cut.upper),
        matrix: toMatrix(cuts, linear.columns.length),
      });
    }
    return { cost: cost * size * money + fixedCost, bound: bound * size * money + fixedCost };
  });
}

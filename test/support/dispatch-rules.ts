// The model's equations, written again without the product's code.
import assert from 'node:assert/strict';
import { assertClose, assertWithin } from './close.js';

export const HALF_WATT = 0.5e-6;

/** The trade that the balance calls for, before it is rounded to watts. */
export function exactTrade(plant, dispatch) {
  const { turbine, storage, interrupted, wind, solar, dataCenter, evFleet, heatPump } = dispatch;
  return plant.load.map((load, t) =>
    [turbine, storage, interrupted, wind, solar].reduce(
      (rest, device) => rest - (device?.[t] ?? 0),
      load + (dataCenter?.power[t] ?? 0) + (evFleet?.[t] ?? 0) + (heatPump?.[t] ?? 0),
    ),
  );
}

export function dataCenterPrice({ wind }, { sellPrice, windIncentive }, t) {
  return sellPrice[t] - (wind?.[t] ? (windIncentive * wind[t]) / Math.max(...wind) : 0);
}

export function costOf({ plant, tariff, dt }, dispatch) {
  const { turbine, storage, interruptible } = plant;
  return exactTrade(plant, dispatch).reduce((cost, trade, t) => {
    let rate = trade * (trade > 0 ? tariff.buyPrice[t] : tariff.sellPrice[t]);
    if (turbine)
      rate +=
        turbine.quadraticCost * dispatch.turbine[t] ** 2 +
        turbine.linearCost * dispatch.turbine[t] +
        turbine.fixedCost;
    if (storage)
      rate +=
        storage.quadraticCost * dispatch.storage[t] ** 2 +
        (storage.wearCost ?? 0) * Math.max(0, dispatch.storage[t]);
    for (const name of ['evFleet', 'heatPump'])
      if (plant[name]) rate += plant[name].quadraticCost * dispatch[name][t] ** 2;
    if (interruptible) rate += interruptible.price * dispatch.interrupted[t];
    if (dispatch.dataCenter) rate += dataCenterPrice(plant, tariff, t) * dispatch.dataCenter.power[t];
    const starts = dispatch.turbineOn?.[t] && !(dispatch.turbineOn[t - 1] ?? turbine.initiallyOn);
    return cost + rate * dt + (starts ? (turbine.startCost ?? 0) : 0);
  }, 0);
}

const isWithin = (value, least, most, slack) => value >= least - slack && value <= most + slack;

export function isValidCommitment(turbine, dt, isOn, power, slack = 0) {
  const {
    maxPower,
    minPower = 0,
    ramp = Infinity,
    minUpHours = 0,
    minDownHours = 0,
    initiallyOn = false,
  } = turbine;
  return isOn.every((on, t) => {
    const switched = Boolean(on) !== Boolean(isOn[t - 1] ?? initiallyOn);
    const owed = switched ? (on ? minUpHours : minDownHours) : 0;
    if (isOn.some((later, s) => s > t && (s - t) * dt < owed && later !== on)) return false;
    if (!isWithin(power[t], on * minPower, on * maxPower, slack)) return false;
    return (
      t === 0 || Math.abs(power[t] - power[t - 1]) <= Math.max(switched ? minPower : 0, ramp * dt) + slack
    );
  });
}

export function isValidCharging(fleet, dt, power, slack = 0) {
  let energy = fleet.initialSoc * fleet.capacity;
  const holds = power.every((drawn, t) => {
    energy += (fleet.chargeEfficiency * drawn - fleet.driving[t]) * dt;
    return (
      isWithin(drawn, 0, fleet.maxPower * fleet.availability[t], slack) &&
      isWithin(energy, fleet.minSoc[t] * fleet.capacity, fleet.capacity, slack)
    );
  });
  return holds && Math.abs(energy - fleet.initialSoc * fleet.capacity) <= slack;
}

export function isValidHeating(pump, dt, power, slack = 0) {
  let heat = pump.initialSoc * pump.capacity;
  const holds = power.every((drawn, t) => {
    heat = heat * (1 - pump.lossRate * dt) + (pump.cop[t] * drawn - pump.heatDemand[t]) * dt;
    return isWithin(drawn, 0, pump.maxPower, slack) && isWithin(heat, 0, pump.capacity, slack);
  });
  return holds && Math.abs(heat - pump.initialSoc * pump.capacity) <= slack;
}

/** Balance and every limit, to a millionth of peak load. */
export function assertFeasible({ plant, dt }, dispatch) {
  const { turbine, storage, interruptible, wind, tradeLimit = Infinity } = plant;
  const slack = 1e-6 * Math.max(...plant.load);
  let soc = storage?.initialSoc;
  exactTrade(plant, dispatch).forEach((trade, t) => {
    assertClose(dispatch.trade[t], trade, slack + HALF_WATT, `trade[${t}]`);
    assertClose(dispatch.trade[t] * 1e6, Math.round(dispatch.trade[t] * 1e6), 1e-4, `watts[${t}]`);
    assertWithin(trade, -tradeLimit, tradeLimit, slack, `trade[${t}]`);
    if (wind) assertWithin(dispatch.wind[t], 0, wind[t], slack, `wind[${t}]`);
    if (plant.solar) assertWithin(dispatch.solar[t], 0, plant.solar[t], slack, `solar[${t}]`);
    if (interruptible)
      assertWithin(
        dispatch.interrupted[t],
        0,
        interruptible.share * plant.load[t],
        slack,
        `interrupted[${t}]`,
      );
    if (turbine) {
      assertWithin(dispatch.turbine[t], 0, turbine.maxPower, slack, `turbine[${t}]`);
      if (t > 0 && !dispatch.turbineOn)
        assertClose(
          dispatch.turbine[t],
          dispatch.turbine[t - 1],
          (turbine.ramp ?? Infinity) * dt + slack,
          `turbine[${t}], by its ramp,`,
        );
    }
    if (storage) {
      assertWithin(dispatch.storage[t], -storage.maxPower, storage.maxPower, slack, `storage[${t}]`);
      const factor =
        dispatch.storage[t] > 0 ? 1 / (storage.dischargeEfficiency ?? 1) : (storage.chargeEfficiency ?? 1);
      soc -= (factor * dispatch.storage[t] * dt) / storage.capacity;
      assertWithin(soc, storage.minSoc, storage.maxSoc, slack / storage.capacity, `soc[${t}]`);
      assertClose(dispatch.soc[t], soc, 1e-9, `reported soc[${t}]`);
    }
  });
  if (storage) assertClose(soc, storage.initialSoc, slack / storage.capacity, 'final soc');
  if (dispatch.turbineOn)
    assert.ok(isValidCommitment(turbine, dt, dispatch.turbineOn, dispatch.turbine, slack), 'commitment');
  if (plant.evFleet) assert.ok(isValidCharging(plant.evFleet, dt, dispatch.evFleet, slack), 'evFleet');
  if (plant.heatPump) assert.ok(isValidHeating(plant.heatPump, dt, dispatch.heatPump, slack), 'heatPump');
}

export function assertValidSchedule(workload, dt, tasks, power) {
  assert.deepEqual(
    tasks.map((row) => row.filter((on) => on === 1).length * dt),
    workload.tasks.map(({ hours }) => hours),
  );
  workload.tasks.forEach(({ earliest = 0, deadline = Infinity }, i) =>
    tasks[i].forEach(
      (on, t) => on && assertWithin(t * dt, earliest, deadline - dt, 0, `the hour of tasks[${i}]`),
    ),
  );
  power.forEach((megawatts, t) => {
    const cpu = workload.tasks.reduce((total, task, i) => total + task.cpu * tasks[i][t], 0);
    assertWithin(cpu, workload.minUtilization, workload.maxUtilization, 1e-9, `cpu[${t}]`);
    assertClose(
      megawatts,
      workload.basePower + workload.powerAtFullCpu * cpu,
      1e-6 * workload.powerAtFullCpu,
      `power[${t}]`,
    );
  });
}

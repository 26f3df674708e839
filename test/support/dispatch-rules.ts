// The model's equations, written again without the product's code.
import assert from 'node:assert/strict';
import { assertClose, assertWithin } from './close.js';

export const HALF_WATT = 0.5e-6;

/** The trade that the balance calls for, before it is rounded to watts. */
export function exactTrade(plant, dispatch) {
  const { turbine, storage, interrupted, wind, solar, dataCenter } = dispatch;
  return plant.load.map((load, t) =>
    [turbine, storage, interrupted, wind, solar].reduce(
      (rest, device) => rest - (device?.[t] ?? 0),
      load + (dataCenter?.power[t] ?? 0),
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
    if (storage) rate += storage.quadraticCost * dispatch.storage[t] ** 2;
    if (interruptible) rate += interruptible.price * dispatch.interrupted[t];
    if (dispatch.dataCenter) rate += dataCenterPrice(plant, tariff, t) * dispatch.dataCenter.power[t];
    return cost + rate * dt;
  }, 0);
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
      if (t > 0)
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
}

export function assertValidSchedule(workload, dt, tasks, power) {
  assert.deepEqual(
    tasks.map((row) => row.filter((on) => on === 1).length * dt),
    workload.tasks.map(({ hours }) => hours),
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

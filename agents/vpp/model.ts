import type { Tariff } from '../../protocol/values.js';
import { addRow, emptyProgram } from '../solver/program/program.js';
import {
  addDataCenter,
  type HostedDataCenter,
  type HostedLoad,
  incentivePrice,
} from './devices/data-center.js';
import type { Horizon, Injection } from './devices/device.js';
import { addInterruptible } from './devices/interruptible.js';
import { addRenewable } from './devices/renewable.js';
import { addStorage, forbidOverlap } from './devices/storage.js';
import { addTrade } from './devices/trade.js';
import { addTurbine } from './devices/turbine.js';
import type { Plant } from './spec.js';

export interface DispatchProblem {
  plant: Plant;
  tariff: Tariff;
  /** Hours per step. */
  dt: number;
  dataCenter?: HostedLoad;
}

export interface VppModel extends Horizon {
  devices: Partial<Record<'turbine' | 'storage' | 'interrupted' | 'wind' | 'solar', Injection>>;
  dataCenter?: HostedDataCenter;
  /** Per step: the purchase, then the sale. */
  trade: Injection;
  /** The row of each step's balance. */
  balance: number[];
}

/**
 * The VPP's program: `trade + turbine + storage + interrupted + wind + solar = load + dataCenterPower` at least cost.
 * With `exclusiveSteps`, lossy storage gets its binaries only there, which makes the program a relaxation.
 */
export function buildModel(problem: DispatchProblem, exclusiveSteps?: readonly number[]): VppModel {
  const { plant, tariff, dt } = problem;
  const horizon: Horizon = { program: emptyProgram(), steps: plant.load.length, dt };
  const devices: VppModel['devices'] = {};
  if (plant.turbine) devices.turbine = addTurbine(horizon, plant.turbine);
  if (plant.storage) devices.storage = addStorage(horizon, plant.storage);
  if (plant.interruptible) devices.interrupted = addInterruptible(horizon, plant.interruptible, plant.load);
  if (plant.wind) devices.wind = addRenewable(horizon, 'wind', plant.wind);
  if (plant.solar) devices.solar = addRenewable(horizon, 'solar', plant.solar);
  const dataCenter =
    problem.dataCenter && addDataCenter(horizon, problem.dataCenter, incentivePrice(tariff, plant.wind));
  const { storage = [] } = devices;
  forbidOverlap(
    horizon.program,
    storage.filter((_, t) => exclusiveSteps?.includes(t) ?? true),
  );

  const injections = [...Object.values(devices), ...(dataCenter ? [dataCenter.injection] : [])];
  const own = plant.load.map((_, t) => injections.flatMap((injection) => injection[t]));
  const trade = addTrade(horizon, plant, tariff, own);
  const balance = plant.load.map((load, t) => addRow(horizon.program, load, [...trade[t], ...own[t]], load));
  return { ...horizon, devices, dataCenter, trade, balance };
}

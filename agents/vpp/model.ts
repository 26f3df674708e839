import type { Tariff } from '../../protocol/values.js';
import { addRow, emptyProgram } from '../solver/program/program.js';
import {
  addDataCenter,
  type HostedDataCenter,
  type HostedLoad,
  incentivePrice,
} from './devices/data-center.js';
import type { DeviceModel, Horizon, Injection } from './devices/device.js';
import { devicesOf, type Installed } from './devices/list.js';
import { addTrade } from './devices/trade.js';
import type { Plant } from './spec.js';

export interface DispatchProblem {
  plant: Plant;
  tariff: Tariff;
  /** Hours per step. */
  dt: number;
  dataCenter?: HostedLoad;
}

export interface VppModel extends Horizon {
  devices: (Installed & DeviceModel)[];
  dataCenter?: HostedDataCenter;
  /** Per step: the purchase, then the sale. */
  trade: Injection;
  /** The row of each step's balance. */
  balance: number[];
}

/**
 * The VPP's program: `trade + supplied = load + drawn + dataCenterPower` at least cost.
 * With `choiceSteps`, the lazy choices are added only there, which makes the program a relaxation.
 */
export function buildModel(problem: DispatchProblem, choiceSteps?: readonly number[]): VppModel {
  const { plant, tariff, dt } = problem;
  const horizon: Horizon = { program: emptyProgram(), steps: plant.load.length, dt, load: plant.load };
  const devices = devicesOf(plant).map((own) => ({ ...own, ...own.device.add(horizon, own.settings) }));
  const dataCenter =
    problem.dataCenter && addDataCenter(horizon, problem.dataCenter, incentivePrice(tariff, plant.wind));
  for (const { lazyChoices } of devices) lazyChoices?.add(choiceSteps);

  const injections = [...devices, ...(dataCenter ? [dataCenter] : [])].map(({ injection }) => injection);
  const own = plant.load.map((_, t) => injections.flatMap((injection) => injection[t]));
  const trade = addTrade(horizon, plant, tariff, own);
  const balance = plant.load.map((load, t) => addRow(horizon.program, load, [...trade[t], ...own[t]], load));
  return { ...horizon, devices, dataCenter, trade, balance };
}

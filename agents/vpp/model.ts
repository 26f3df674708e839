import type { Personal } from '../../protocol/personal.js';
import type { Tariff } from '../../protocol/tariff.js';
import { sum, zeros } from '../common/numbers.js';
import { addRow, emptyProgram, type Program, type Term } from '../solver/program/program.js';
import { weighCarbon } from './carbon.js';
import type { PlannedPlant } from './carry/horizon.js';
import {
  addDataCenter,
  type HostedDataCenter,
  type HostedLoad,
  incentivePrice,
} from './devices/data-center.js';
import type { DeviceModel, Horizon, Injection } from './devices/device.js';
import { devicesOf, type Installed } from './devices/list.js';
import { addTrade, type Bill } from './devices/trade.js';
import { offersOf } from './offers.js';

export interface DispatchProblem extends Personal {
  plant: PlannedPlant;
  tariff: Tariff;
  /** The tariff of the steps that follow the plant's `todaySteps`. */
  tomorrow?: Tariff;
  /** For a VPP that may bid strategically: true if this stands for the time before anyone asked. */
  isBaseline?: boolean;
  /** Hours per step. */
  dt: number;
  dataCenter?: HostedLoad;
}

/** What changes between one plant's problems. */
export type DispatchRequest = Omit<DispatchProblem, 'plant' | 'dt'>;

export interface VppModel extends Horizon {
  devices: (Installed & DeviceModel)[];
  dataCenter?: HostedDataCenter;
  /** The day's costs that no dispatch changes, and that the program leaves out. */
  fixedCost: number;
  /** Per step: the purchase, then the sale. */
  trade: Injection;
  /** One for each day. */
  bills: Bill[];
  /** The row of each step's balance. */
  balance: number[];
}

/** Each day has its own peak of wind, at which its discount is greatest. */
export function incentivePrices({
  plant: { wind },
  tariff,
  tomorrow,
  dataCenter,
}: DispatchProblem): number[] {
  if (dataCenter?.price) return dataCenter.price;
  const steps = tariff.sellPrice.length;
  return [
    ...incentivePrice(tariff, wind?.slice(0, steps)),
    ...(tomorrow ? incentivePrice(tomorrow, wind?.slice(steps)) : []),
  ];
}

/** What the host pays per MWh of its data center's power, on top of its balance. */
export function dataCenterPrices(problem: DispatchProblem): number[] {
  if (!problem.dataCenter) return [];
  return problem.dataCenter.billing === 'once' ? zeros(problem.plant.load.length) : incentivePrices(problem);
}

/**
 * The VPP's program: `trade + supplied = load + drawn + dataCenterPower` at least cost.
 * With `choiceSteps`, the lazy choices are added only there, which makes the program a relaxation.
 */
export function buildModel(
  problem: DispatchProblem,
  choiceSteps?: readonly number[],
  program: Program = emptyProgram(),
): VppModel {
  const { plant, dt } = problem;
  const horizon: Horizon = { program, steps: plant.load.length, dt, load: plant.load };
  const devices = devicesOf(plant).map((own) =>
    Object.assign(own, own.device.add(horizon, own.settings, own.start)),
  );
  const dataCenter =
    problem.dataCenter && addDataCenter(horizon, problem.dataCenter, dataCenterPrices(problem));
  for (const { lazyChoices } of devices) lazyChoices?.add(choiceSteps);

  const injections = [...devices, ...(dataCenter ? [dataCenter] : [])].map(({ injection }) => injection);
  const own = plant.load.map((_, t) => {
    // Several times faster than `flatMap`.
    const terms: Term[] = [];
    for (const injection of injections) for (const term of injection[t]) terms.push(term);
    return terms;
  });
  const { trade, bills } = addTrade(horizon, plant, offersOf(problem), own);
  weighCarbon(horizon, plant, devices);
  const balance = plant.load.map((load, t) => addRow(horizon.program, load, [...trade[t], ...own[t]], load));
  const fixedCost = sum(devices.map((device) => device.fixedCost ?? 0)) * horizon.steps * dt;
  return {
    program,
    steps: horizon.steps,
    dt,
    load: plant.load,
    fixedCost,
    devices,
    dataCenter,
    trade,
    bills,
    balance,
  };
}

/** The trade, then each device's injection. */
export function flowsOf({ trade, devices }: VppModel): Injection[] {
  return [trade, ...devices.map(({ injection }) => injection)];
}

/** The steps in which a solution needs lazy choices. */
export function stepsInNeed({ devices }: VppModel, values: readonly number[]): number[] {
  return devices.flatMap(({ lazyChoices }) => lazyChoices?.stepsInNeed(values) ?? []);
}

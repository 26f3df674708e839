import { times } from '../common/numbers.js';
import type { ProvenSolution } from '../solver/convex/convex.js';
import { prepareConvex, type PreparedProgram } from '../solver/convex/prepared.js';
import { emptyProgram } from '../solver/program/program.js';
import type { DeviceModel, Injection } from './devices/device.js';
import type { Installed } from './devices/list.js';
import { priceBill } from './devices/trade.js';
import { buildModel, dataCenterPrices, type DispatchProblem, flowsOf, type VppModel } from './model.js';
import { offersOf } from './offers.js';

/** What turns a solution and its flows into a dispatch. */
export interface Readers {
  devices: (Pick<Installed, 'device'> & Pick<DeviceModel, 'readStates'>)[];
  fixedCost: number;
  dataCenter?: VppModel['dataCenter'];
}

export interface PreparedPlant extends Readers {
  /** With the MW of `flowsOf`. Gives nothing where these prices need HiGHS. */
  solve(problem: DispatchProblem): { solution: ProvenSolution; flows: number[][] } | undefined;
}

function solverOf(
  solve: PreparedProgram,
  { bills, dataCenter, steps, dt }: Pick<VppModel, 'bills' | 'dataCenter' | 'steps' | 'dt'>,
): PreparedPlant['solve'] {
  return (problem) => {
    const solution = solve((cost, quadratic) => {
      offersOf(problem).forEach((offer, day) =>
        priceBill(bills[day], offer, dt, (column, perMegawatt, perSquare) => {
          cost[column] += perMegawatt;
          quadratic[column] += perSquare;
        }),
      );
      const price = dataCenterPrices(problem);
      dataCenter?.injection.forEach((terms, t) =>
        terms.forEach(([column, weight]) => (cost[column] += -weight * price[t] * dt)),
      );
    });
    if (!solution) return undefined;
    const { sums } = solution;
    return { solution, flows: times(sums.length / steps, (k) => sums.slice(k * steps, (k + 1) * steps)) };
  };
}

/** A plant's program in a few kB, for any rates of the same charges. A plant that may need integers has none. */
export function preparePlant(problem: DispatchProblem): PreparedPlant | null {
  const model = buildModel(problem);
  const { program, bills, dataCenter, dt, fixedCost } = model;
  if (program.columns.some((column) => column.integer)) return null;
  const priced = [
    ...bills.flatMap(({ purchases, sales, charges }) => [
      ...purchases,
      ...sales,
      ...charges.flatMap(({ own }) => own),
    ]),
    ...(dataCenter?.injection.flat().map(([column]) => column) ?? []),
  ];
  for (const column of priced) Object.assign(program.columns[column], { cost: 0, quadratic: 0 });
  return {
    fixedCost,
    dataCenter,
    // The model's own readers would keep all of it alive. Without integers they need no columns, so none are added.
    devices: model.devices.map(({ device, settings, start, readStates }) => ({
      device,
      readStates:
        readStates &&
        device.add({ program: emptyProgram(), steps: 0, dt, load: [] }, settings, start).readStates,
    })),
    solve: solverOf(prepareConvex(program, ([] as Injection).concat(...flowsOf(model))), model),
  };
}

import { times } from '../common/numbers.js';
import type { ProvenSolution } from '../solver/convex/convex.js';
import { prepareConvex, type PreparedProgram } from '../solver/convex/prepared.js';
import { emptyProgram } from '../solver/program/program.js';
import type { DeviceModel, Injection } from './devices/device.js';
import type { Installed } from './devices/list.js';
import { type Bill, priceBill } from './devices/trade.js';
import { buildModel, type DispatchProblem, type DispatchRequest, flowsOf, offersOf } from './model.js';

/** What turns a solution and its flows into a dispatch. */
export interface Readers {
  devices: (Pick<Installed, 'device'> & Pick<DeviceModel, 'readStates'>)[];
  fixedCost: number;
}

export interface PreparedPlant extends Readers {
  /** With the MW of `flowsOf`. Gives nothing where these prices need HiGHS. */
  solve(request: DispatchRequest): { solution: ProvenSolution; flows: number[][] } | undefined;
}

function solverOf(
  solve: PreparedProgram,
  bills: readonly Bill[],
  steps: number,
  dt: number,
): PreparedPlant['solve'] {
  return (request) => {
    const solution = solve((cost, quadratic) =>
      offersOf(request).forEach((offer, day) =>
        priceBill(bills[day], offer, dt, (column, perMegawatt, perSquare) => {
          cost[column] += perMegawatt;
          quadratic[column] += perSquare;
        }),
      ),
    );
    if (!solution) return undefined;
    const { sums } = solution;
    return { solution, flows: times(sums.length / steps, (k) => sums.slice(k * steps, (k + 1) * steps)) };
  };
}

/** A plant's program in a few kB, for any rates of the same charges. A plant that may need integers has none. */
export function preparePlant(problem: DispatchProblem): PreparedPlant | null {
  const model = buildModel(problem);
  const { program, bills, steps, dt, fixedCost } = model;
  if (program.columns.some((column) => column.integer)) return null;
  for (const { purchases, sales, charges } of bills)
    for (const column of [...purchases, ...sales, ...charges.flatMap(({ own }) => own)])
      Object.assign(program.columns[column], { cost: 0, quadratic: 0 });
  return {
    fixedCost,
    // The model's own readers would keep all of it alive. Without integers they need no columns, so none are added.
    devices: model.devices.map(({ device, settings, start, readStates }) => ({
      device,
      readStates:
        readStates &&
        device.add({ program: emptyProgram(), steps: 0, dt, load: [] }, settings, start).readStates,
    })),
    solve: solverOf(prepareConvex(program, ([] as Injection).concat(...flowsOf(model))), bills, steps, dt),
  };
}

import { explainCrowding } from '../../../agents/data-center/feasibility.js';
import { SolverError } from '../../../agents/solver/program/program.js';
import { explainInfeasibility } from '../../../agents/vpp/feasibility.js';
import { type OwnVpp, plantOf, type Scenario, workloadOf } from './schema.js';

function findFault(vpp: OwnVpp, field: string, dt: number): string | undefined {
  const workload = vpp.dataCenter && workloadOf(vpp.dataCenter);
  const unfit = (cause: string): string =>
    `${field}.dataCenter.tasks of ${vpp.dataCenter?.id} ${cause}. Remove or shorten tasks, or widen the limits`;
  try {
    const crowding = workload && explainCrowding(workload, vpp.load.length, dt);
    if (crowding) return unfit(crowding);
    const cause = explainInfeasibility({ plant: plantOf(vpp), dt, dataCenter: workload && { workload } });
    return cause && `${field} (${vpp.id}) is infeasible: ${cause}`;
  } catch (error) {
    if (workload && error instanceof SolverError) return unfit(`fit too tightly: ${error.message}`);
    throw error;
  }
}

/** The VPPs and data centers that no tariff could make feasible. */
export function feasibilityFaults({ vpps, stepMinutes }: Scenario): string[] {
  return vpps.flatMap((vpp, i) =>
    vpp.external ? [] : (findFault(vpp, `vpps[${i}]`, stepMinutes / 60) ?? []),
  );
}

import { zeros } from '../../../agents/common/numbers.js';
import { solveSchedule } from '../../../agents/data-center/schedule.js';
import { InfeasibleError, SolverError } from '../../../agents/solver/program/program.js';
import { explainInfeasibility } from '../../../agents/vpp/feasibility.js';
import { type OwnVpp, plantOf, type Scenario, workloadOf } from './schema.js';

function findFault(vpp: OwnVpp, field: string, dt: number): string | undefined {
  const workload = vpp.dataCenter && workloadOf(vpp.dataCenter);
  try {
    if (workload) solveSchedule({ workload, incentivePrice: zeros(vpp.load.length), dt });
    const cause = explainInfeasibility({ plant: plantOf(vpp), dt, dataCenter: workload && { workload } });
    return cause && `${field} (${vpp.id}) is infeasible: ${cause}`;
  } catch (error) {
    const tasks = `${field}.dataCenter.tasks of ${vpp.dataCenter?.id}`;
    const fix = 'Remove or shorten tasks, or widen the limits';
    if (workload && error instanceof InfeasibleError) {
      return `${tasks} cannot fit between minUtilization and maxUtilization in every step. ${fix}`;
    }
    if (workload && error instanceof SolverError) return `${tasks} fit too tightly: ${error.message}. ${fix}`;
    throw error;
  }
}

/** The VPPs and data centers that no tariff could make feasible. */
export function feasibilityFaults({ vpps, stepMinutes }: Scenario): string[] {
  return vpps.flatMap((vpp, i) =>
    vpp.external ? [] : (findFault(vpp, `vpps[${i}]`, stepMinutes / 60) ?? []),
  );
}

import { hasFeasiblePoint, STATUS, withModel } from '../../../agents/solver/program/highs.js';
import type { Linearized } from './squares.js';

/** HiGHS's `mipInterrupt` channel, which it calls all through a solve. */
const MIP_PROGRESS = 6;

export interface Master {
  /** No tariff earns more, in the objective's unit. */
  ceiling: number;
  values?: Float64Array;
  isSolved: boolean;
}

/** Solves the linearized KKT form, and reports each bound on the way, since the solve may be cut off. */
export function solveMaster(
  { linear, offset }: Linearized,
  start: Float64Array | undefined,
  limits: { seconds: number; gap: number },
  onCeiling: (ceiling: number) => void,
): Master {
  const options = {
    time_limit: limits.seconds,
    mip_rel_gap: 0,
    mip_abs_gap: limits.gap,
    mip_feasibility_tolerance: 1e-7,
  };
  return withModel(linear, options, (model) => {
    if (start) model.setSolution({ colValue: start });
    const { modelStatus } = model.run({
      [MIP_PROGRESS]: ({ data }) => void onCeiling(-((data.mip_dual_bound ?? -Infinity) + offset)),
    });
    const isSolved = modelStatus === STATUS.optimal;
    const values = hasFeasiblePoint(model) ? Float64Array.from(model.getSolution().colValue) : undefined;
    let bound = -Infinity;
    if (!linear.columns.some(({ integer }) => integer)) bound = isSolved ? model.getObjectiveValue() : bound;
    else if (isSolved || modelStatus === STATUS.timeLimit) bound = Number(model.info.get('mip_dual_bound'));
    return { ceiling: -(bound + offset), values, isSolved };
  });
}

import { solveConvex } from '../../agents/solver/convex/convex.js';
import { INTEGER_GAP } from '../../agents/solver/program/gaps.js';
import { STATUS, toMatrix, withModel } from '../../agents/solver/program/highs.js';
import { fixColumn } from '../../agents/solver/program/program.js';
import { addTaskSchedule } from '../../agents/solver/tasks/schedule.js';
import { incentivePrice } from '../../agents/vpp/devices/data-center.js';
import { buildModel } from '../../agents/vpp/model.js';
import { withTangents } from './tangents.js';

const MAX_MASTERS = 50;

/** The paper's MIQP, with one binary per task and step. */
function plainProgram({ plant, tariff, dt, dataCenter: { workload } }) {
  // A data center without tasks leaves power columns in the balance, which the plain schedule then sets.
  const model = buildModel({ plant, tariff, dt, dataCenter: { workload: { ...workload, tasks: [] } } });
  const drawn = model.dataCenter.injection.map(([[column]]) => column);
  const isBalance = new Set(model.balance);
  const program = {
    columns: model.program.columns.map((column) => (column.integer ? fixColumn(column, 0) : column)),
    rows: model.program.rows.filter(
      ({ terms }, i) => isBalance.has(i) || !terms.some(([j]) => model.program.columns[j].integer),
    ),
  };
  const { power } = addTaskSchedule(program, workload, incentivePrice(tariff, plant.wind), dt, 0);
  for (const j of drawn) program.columns[j] = fixColumn(program.columns[j], 0);
  model.balance.forEach((i, t) => {
    const row = model.program.rows[i];
    program.rows[program.rows.indexOf(row)] = { ...row, terms: [...row.terms, [power[t], -1]] };
  });
  return { columns: program.columns, rows: program.rows };
}

/**
 * Outer approximation as textbooks give it, with HiGHS's default options: tangents at the relaxed optimum,
 * then MILP masters and QPs in turn. Its QPs use the product's solver, which can only flatter it.
 */
export function solveByPlainOuterApproximation(problem) {
  const program = plainProgram(problem);
  const withIntegers = (replace) => ({
    columns: program.columns.map((column, j) => (column.integer ? replace(column, j) : column)),
    rows: program.rows,
  });
  const { linear, cutsAt } = withTangents(program);
  const relaxed = solveConvex(withIntegers((column) => ({ ...column, integer: false })));
  linear.rows.push(...cutsAt(relaxed.values, 0));

  return withModel(linear, {}, (model) => {
    let [objective, bound, gap] = [Infinity, relaxed.bound, Infinity];
    for (let master = 0; master < MAX_MASTERS; master++) {
      if (model.run().modelStatus !== STATUS.optimal) throw new Error('a plain master was not solved');
      bound = Math.max(bound, Number(model.info.get('mip_dual_bound')));
      const point = model.getSolution().colValue;
      const candidate = solveConvex(withIntegers((column, j) => fixColumn(column, Math.round(point[j]))));
      objective = Math.min(objective, candidate.objective);
      gap = Math.max(0, objective - bound) / Math.abs(objective);
      if (gap <= INTEGER_GAP) break;
      const cuts = [...cutsAt(candidate.values, 1e-9), ...cutsAt(point, 1e-9)];
      if (cuts.length === 0) break;
      model.addRows({
        lower: Float64Array.from(cuts, (row) => row.lower),
        upper: Float64Array.from(cuts, (row) => row.upper),
        matrix: toMatrix(cuts, model.getDimensions().numCols),
      });
    }
    const fixedCost = (problem.plant.turbine?.fixedCost ?? 0) * problem.plant.load.length * problem.dt;
    return { cost: objective + fixedCost, gap };
  });
}

// Hands a follower's program to SCIP, as a file in the LP format.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { INTEGER_GAP } from '../../agents/solver/program/gaps.js';
import { onPath } from '../../orchestrator/swarm/broker-sources.js';
import { writeTemporary } from '../support/cli.js';
import { fromCondaForge } from '../support/conda-forge.js';

export const SCIP_SECONDS = 3;

export const findScip = () => onPath('scip') ?? fromCondaForge('scip', 'scip');

const signed = (value) => `${value < 0 ? '-' : '+'} ${Math.abs(value)}`;
const linear = (terms) => terms.map(([j, coefficient]) => `${signed(coefficient)} x${j}`).join('\n  ');

/** With `splitsSquares`, each square has a variable of its own above it, which SCIP often solves faster. */
function lpFile({ columns, rows }, splitsSquares) {
  const squares = columns.flatMap(({ quadratic }, j) => (quadratic > 0 ? [[j, quadratic]] : []));
  const squareCosts = splitsSquares
    ? squares.map(([j, quadratic]) => `+ ${quadratic} s${j}`)
    : squares.length > 0
      ? ['+ [', ...squares.map(([j, quadratic]) => `+ ${2 * quadratic} x${j}^2`), '] / 2']
      : [];
  const sides = ({ lower, upper }) =>
    lower === upper
      ? [`= ${lower}`]
      : [`>= ${lower}`, `<= ${upper}`].filter((side) => !side.includes('Infinity'));
  return [
    'Minimize',
    linear(columns.map(({ cost }, j) => [j, cost])),
    ...squareCosts,
    'Subject To',
    ...rows.flatMap((row) =>
      row.terms.length > 0 ? sides(row).map((side) => `${linear(row.terms)} ${side}`) : [],
    ),
    ...(splitsSquares ? squares.map(([j]) => `- s${j} + [ x${j}^2 ] <= 0`) : []),
    'Bounds',
    ...columns.map(({ lower, upper }, j) => `${lower} <= x${j} <= ${upper}`),
    'Generals',
    ...columns.flatMap(({ integer }, j) => (integer ? [`x${j}`] : [])),
    'End\n',
  ].join('\n');
}

function solveOnce(scip, text) {
  const commands = [
    `set limits gap ${INTEGER_GAP}`,
    `set limits time ${SCIP_SECONDS}`,
    'set timing clocktype 1',
    `read ${writeTemporary(text, 'program.lp')}`,
    'optimize',
    'quit',
  ];
  const log = execFileSync(
    scip,
    commands.flatMap((command) => ['-c', command]),
    { encoding: 'utf8', timeout: 600_000 },
  );
  const textOf = (label) => new RegExp(`^${label} *: (\\S+)`, 'm').exec(log)?.[1];
  const figure = (label) => Number(textOf(label) ?? assert.fail(log));
  const isProven = /optimal solution found|gap limit reached/.test(log);
  return {
    objective: figure('Primal Bound'),
    // It prints none if it stops during a restart. Its best cost is then a bound only if it reached the gap.
    bound: textOf('Dual Bound') ? figure('Dual Bound') : isProven ? figure('Primal Bound') : NaN,
    milliseconds: 1000 * figure('Solving Time \\(sec\\)'),
    isProven,
  };
}

/** The quicker of two ways to write the squares. The time is SCIP's own processor time, without its start and the reading. */
export function solveByScip(scip, program) {
  const [first, second] = [false, true].map((splitsSquares) =>
    solveOnce(scip, lpFile(program, splitsSquares)),
  );
  const isSecond =
    first.isProven || second.isProven
      ? second.milliseconds < first.milliseconds
      : second.objective < first.objective;
  return isSecond ? second : first;
}

import { median } from 'simple-statistics';
import { times } from '../../agents/common/numbers.js';
import { randomStream } from '../../agents/common/random.js';
import { INTEGER_GAP } from '../../agents/solver/program/gaps.js';
import { solveDispatch } from '../../agents/vpp/dispatch.js';
import { buildModel } from '../../agents/vpp/model.js';
import { plantedWorkload } from '../support/planted-workload.js';
import { randomPlant } from '../support/random-plant.js';
import { measure, paperProblem } from './followers.js';
import { findScip, SCIP_SECONDS, solveByScip } from './scip.js';
import { printTable } from './table.js';

/** Each gives a random VPP of a few MW one kind of whole-number choice. */
const CHOICES = {
  'Unlike tasks': (problem, seed) => {
    problem.dataCenter = {
      workload: plantedWorkload(seed, { tasks: 4 + (seed % 9), isTight: seed % 3 === 2 }),
    };
    delete problem.plant.tradeLimit;
  },
  'A turbine that switches': ({ plant }, seed, money) => {
    const random = randomStream('switching', seed);
    const maxPower = 1 + 5 * random();
    plant.turbine = {
      maxPower,
      minPower: (0.2 + 0.4 * random()) * maxPower,
      quadraticCost: 0.05 * money * random(),
      linearCost: (0.2 + 0.6 * random()) * money,
      fixedCost: 0,
      startCost: money * random(),
      minUpHours: 1 + (seed % 4),
      minDownHours: 1 + (seed % 3),
    };
  },
  'Lossy storage': ({ plant }, seed, money) => {
    const random = randomStream('losses', seed);
    plant.storage = {
      maxPower: 0.5 + 1.5 * random(),
      capacity: 1 + 5 * random(),
      minSoc: 0.1,
      maxSoc: 0.9,
      initialSoc: 0.5,
      quadraticCost: 0.02 * money * random(),
      chargeEfficiency: 0.85 + 0.1 * random(),
      dischargeEfficiency: 0.85 + 0.1 * random(),
    };
  },
};

function randomVpp(seed, addChoices) {
  const { plant, tariff, money } = randomPlant(seed, { scale: 1 });
  const problem = { plant, tariff, dt: 1 };
  addChoices(problem, seed, money);
  return problem;
}

const KINDS = {
  "The paper's VPP 3": (seed) => paperProblem({ vpp: 2, seed, reach: seed % 2 ? 1 : 0.1 }),
  ...Object.fromEntries(Object.entries(CHOICES).map(([name, add]) => [name, (seed) => randomVpp(seed, add)])),
};
const EACH = 20;

function compare(scip, problem) {
  const { program, fixedCost } = buildModel(problem);
  const [own, peer] = [measure(solveDispatch, problem), solveByScip(scip, program)];
  // Both solvers count their gaps without the fixed costs.
  const relative = (value) => (own.cost - fixedCost - value) / Math.abs(value);
  return {
    own,
    peer,
    peerCost: peer.objective + fixedCost,
    excess: relative(peer.objective),
    overBound: relative(peer.bound),
  };
}

function summaryOf(name, pairs) {
  const middle = (of) => median(pairs.map(of));
  const count = (isTrue) => pairs.filter(isTrue).length;
  const excesses = pairs.map(({ excess }) => excess);
  return [
    name,
    pairs.length,
    middle(({ own }) => own.milliseconds).toFixed(1),
    middle(({ peer }) => peer.milliseconds).toFixed(0),
    middle(({ own, peer }) => peer.milliseconds / own.milliseconds).toFixed(1),
    count(({ own, peer }) => peer.milliseconds < own.milliseconds),
    `${Math.min(...excesses).toExponential(1)} to ${Math.max(...excesses).toExponential(1)}`,
    count(({ excess }) => excess > INTEGER_GAP),
    count(({ overBound }) => overBound < -INTEGER_GAP),
    count(({ peer }) => !peer.isProven),
  ];
}

export function benchPeer() {
  const scip = findScip();
  // A VPP answers many tariffs, so V8 has optimized its code for all but the first.
  for (const make of Object.values(KINDS))
    for (let seed = 1000; seed < 1040; seed++) solveDispatch(make(seed));
  const groups = Object.entries(KINDS).map(([name, make]) => [
    name,
    times(EACH, (seed) => compare(scip, make(seed))),
  ]);
  printTable(
    'Each reply beside SCIP',
    ['VPP', 'Seed', 'Cost', "SCIP's cost", 'Time, ms', "SCIP's time, ms"],
    groups.flatMap(([name, pairs]) =>
      pairs.map(({ own, peer, peerCost }, seed) => [
        name,
        seed,
        own.cost.toPrecision(8),
        peerCost.toPrecision(8),
        own.milliseconds.toFixed(1),
        peer.milliseconds.toFixed(0),
      ]),
    ),
  );
  printTable(
    `Medians beside SCIP, which gets ${SCIP_SECONDS} s (target: 10 times faster, and never dearer beyond the gap)`,
    [
      'VPP',
      'Replies',
      'Time, ms',
      "SCIP's time, ms",
      'Ratio',
      'SCIP quicker',
      "Cost against SCIP's",
      'Dearer',
      "Below SCIP's bound",
      'SCIP unproven',
    ],
    [...groups, ['All random VPPs', groups.slice(1).flatMap(([, pairs]) => pairs)]].map((group) =>
      summaryOf(...group),
    ),
  );
}

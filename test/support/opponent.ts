// Looks for trades within a feeder's limits that break it. It shares only the power flow with the code that sets them.
import { clamp, times } from '../../agents/common/numbers.js';
import { randomStream } from '../../agents/common/random.js';
import { createPowerFlow } from '../../agents/dso/network/power-flow.js';
import { randomFeeder } from './random-feeder.js';

const SAMPLES = 200;
/** The limits that came nearest to breaking are each followed from their best sample and from random ones. */
const [FOLLOWED, RANDOM_STARTS, MOVES] = [6, 2, 12];

/** By how many tolerances, of 1e-5 per unit or 0.01% of a rating, each limit is broken. */
function meterOf({ feeder, buses, loadScale, minVoltage, maxVoltage }, t) {
  const { solve } = createPowerFlow(feeder);
  const places = buses.map((id) => feeder.buses.findIndex(({ ids }) => ids.includes(id)));
  return (trades) => {
    const draws = feeder.buses.map(() => 0);
    places.forEach((place, i) => (draws[place] += trades[i]));
    const flow = solve(loadScale[t], draws);
    if (!flow) return [Infinity];
    const excesses = Array.from(flow.loading, (loading) => (loading - 1) / 1e-4);
    feeder.buses.forEach(({ slackAngle }, k) => {
      const voltage = flow.state[2 * k + 1];
      if (slackAngle === undefined)
        excesses.push((minVoltage - voltage) / 1e-5, (voltage - maxVoltage) / 1e-5);
    });
    return excesses;
  };
}

/** The worst that is found in one step, in tolerances: above 1 is a violation. */
export function attack(network, t, limits) {
  const meter = meterOf(network, t);
  const random = randomStream('opponent', t);
  let worst = -Infinity;
  /** A point is each VPP's share of the way from its least trade to its greatest. */
  function visit(shares) {
    const excesses = meter(
      limits.map(({ minTrade, maxTrade }, i) => minTrade[t] + shares[i] * (maxTrade[t] - minTrade[t])),
    );
    worst = Math.max(worst, ...excesses);
    return { shares, excesses };
  }
  const replaced = (shares, i, share) => shares.map((own, k) => (k === i ? share : own));

  /** Along the sensitivities, by finite differences, and where they lead no higher, by moving one VPP to an edge. */
  function follow(limit, start) {
    const highest = (points) => points.reduce((a, b) => (b.excesses[limit] > a.excesses[limit] ? b : a));
    let point = start;
    for (let move = 0; move < MOVES && worst <= 1; move++) {
      const { shares, excesses } = point;
      const slopes = shares.map((share, i) => {
        const nudge = share > 0.5 ? -1e-4 : 1e-4;
        const slope = (visit(replaced(shares, i, share + nudge)).excesses[limit] - excesses[limit]) / nudge;
        return share === Number(slope > 0) ? 0 : slope || 0;
      });
      const steepest = Math.max(...slopes.map(Math.abs));
      const along = (length) =>
        visit(shares.map((share, i) => clamp(share + (length * slopes[i]) / steepest, 0, 1)));
      let next = highest([point, ...(steepest > 0 ? [1e6, 3, 1, 0.3, 0.1, 0.02].map(along) : [])]);
      if (next === point)
        next = highest([point, ...shares.map((share, i) => visit(replaced(shares, i, Number(share < 0.5))))]);
      if (next === point) return;
      point = next;
    }
  }

  const draws = [random, () => Math.round(random()), () => clamp(2 * random() - 0.5, 0, 1)];
  const samples = [
    ...times(11, (k) => visit(limits.map(() => k / 10))),
    ...times(SAMPLES, (k) => visit(limits.map(draws[k % draws.length]))),
  ];
  if (worst > 1) return worst;
  const nearest = samples[0].excesses
    .map((_, limit) => ({
      limit,
      best: samples.reduce((a, b) => (b.excesses[limit] > a.excesses[limit] ? b : a)),
    }))
    .sort((a, b) => b.best.excesses[b.limit] - a.best.excesses[a.limit]);
  for (const { limit, best } of nearest.slice(0, FOLLOWED))
    for (const start of [best, ...times(RANDOM_STARTS, () => samples[Math.floor(random() * samples.length)])])
      follow(limit, start);
  return worst;
}

/** Limits in open mode for VPPs whose cost rises with the square of the way from their wish, which they can only reduce. */
function negotiate({ negotiateEnvelope }, { network, wishes }) {
  const grid = { buyPrice: network.loadScale.map(() => 60), sellPrice: network.loadScale.map(() => 40) };
  // Every fifth cannot reduce it by more than half, so that some feeders have no safe replies.
  const replyOf = ({ linear, quadratic }, i) =>
    wishes[i].map((wish, t) => {
      const [stiffness, least] = [50 / Math.abs(wish), i % 5 === 4 ? wish / 2 : 0];
      const trade = (2 * stiffness * wish - linear[t]) / (2 * stiffness + 2 * quadratic);
      return clamp(trade, Math.min(least, wish), Math.max(least, wish));
    });
  return negotiateEnvelope(network, grid, wishes, async (surcharges) => surcharges.map(replyOf));
}

/** Attacks both kinds of limits that `envelopes` sets on one random feeder, in each step that is safe when idle or called safe. */
export async function attackFeeder(envelopes, seed) {
  const drawn = randomFeeder(seed);
  const { network, kind } = drawn;
  const modes = { open: await negotiate(envelopes, drawn), private: envelopes.blindEnvelope(network) };
  return Object.entries(modes).flatMap(([mode, { limits, unsafeSteps }]) =>
    network.loadScale.flatMap((_, t) => {
      const isIdleSafe = Math.max(...meterOf(network, t)(limits.map(() => 0))) <= 1;
      if (!isIdleSafe && unsafeSteps.includes(t)) return [];
      // Room beyond a VPP's largest wish is of no use to it.
      const room = limits.reduce((total, { minTrade, maxTrade }, i) => {
        const reach = Math.max(...drawn.wishes[i].map(Math.abs));
        return total + clamp(maxTrade[t], -reach, reach) - clamp(minTrade[t], -reach, reach);
      }, 0);
      return [{ seed, kind, mode, t, isIdleSafe, room, isBroken: attack(network, t, limits) > 1 }];
    }),
  );
}

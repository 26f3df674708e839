import { square } from '../../common/numbers.js';
import { blockSystem } from './block-lu.js';
import { type Branch, type Feeder, isSlack, walkFromSlacks } from './feeder.js';

const MOST_ITERATIONS = 25;
/** Newton's method squares its error, so after a step this small it is far below 1e-10. */
const LAST_STEP = 1e-7;
/** Below this a voltage belongs to the collapsed solution, on which no feeder runs. */
const LEAST_VOLTAGE = 0.3;

/** A solved state. Voltages are per unit. */
export interface Flow {
  /** Per bus, its angle and then its magnitude. */
  state: Float64Array;
  /** Per branch and then per end, as a share of its rating; 0 without one. */
  loading: Float64Array;
  /** MW in all branches. */
  losses: number;
}

export interface PowerFlow {
  /** `draws` are MW per bus at unity power factor. Gives nothing if there is no solution. */
  solve(loadScale: number, draws: ArrayLike<number>, near?: Flow): Flow | undefined;
  /** How a bus's voltage, or the loading of a branch's end, changes per MW drawn at each bus. */
  sensitivity(flow: Flow, of: { bus: number } | { end: number }): Float64Array;
}

/** The current into one end of a branch is `(g + jb)·own + (mutualG + j·mutualB)·other`. */
interface End {
  own: number;
  other: number;
  g: number;
  b: number;
  mutualG: number;
  mutualB: number;
  /** Per unit; infinite without a rating. */
  rating: number;
  isCurrent: boolean;
}

function endsOf(
  { from, to, impedance: [r, x], shunts, ratio, shift, rating }: Branch,
  baseMva: number,
): End[] {
  const [g, b] = [r / (r * r + x * x), -x / (r * r + x * x)];
  return [0, 1].map((side) => {
    const [turns, angle] = side === 0 ? [square(ratio), shift] : [1, -shift];
    return {
      own: side === 0 ? from : to,
      other: side === 0 ? to : from,
      g: (g + shunts[side][0]) / turns,
      b: (b + shunts[side][1]) / turns,
      mutualG: -(g * Math.cos(angle) - b * Math.sin(angle)) / ratio,
      mutualB: -(g * Math.sin(angle) + b * Math.cos(angle)) / ratio,
      rating: (rating?.mva[side] ?? Infinity) / baseMva,
      isCurrent: rating?.isCurrent ?? false,
    };
  });
}

/** A bus's stored voltage, or else its parent's with each transformer's shift: Newton's method cannot cross 150°. */
function coldStart(feeder: Feeder): Float64Array {
  const state = new Float64Array(2 * feeder.buses.length);
  for (const { bus, via, parent = bus } of walkFromSlacks(feeder)) {
    const { slackAngle, setVoltage, start } = feeder.buses[bus];
    state[2 * bus] =
      slackAngle ?? start?.angle ?? state[2 * parent] + (via?.shift ?? 0) * (via?.to === bus ? -1 : 1);
    state[2 * bus + 1] = setVoltage ?? start?.magnitude ?? state[2 * parent + 1];
  }
  return state;
}

/** Balanced AC power flow by Newton's method in polar form, radial or meshed. Generators have no reactive limits. */
export function createPowerFlow(feeder: Feeder): PowerFlow {
  const { baseMva, buses, branches } = feeder;
  const ends = branches.flatMap((branch) => endsOf(branch, baseMva));
  const jacobian = blockSystem(
    buses.length,
    branches.map(({ from, to }) => [from, to]),
  );
  const diagonals = buses.map((_, bus) => jacobian.slot(bus, bus));
  const mutuals = ends.map(({ own, other }) => jacobian.slot(own, other));
  // Equation 2i balances a bus's active power and 2i + 1 its reactive power, unless that angle or magnitude is held.
  const isFree = Uint8Array.from(
    buses.flatMap((bus) => [Number(!isSlack(bus)), Number(bus.setVoltage === undefined)]),
  );
  const cold = coldStart(feeder);
  const outflow = new Float64Array(cold.length);
  /** Of one end: P and Q, their slopes in its own angle and magnitude, and in the other end's. */
  const terms = new Float64Array(10);
  let factoredAt: Flow | undefined;

  function evaluate({ own, other, g, b, mutualG, mutualB }: End, state: Float64Array): void {
    const v = state[2 * own + 1];
    const w = state[2 * other + 1];
    const angle = state[2 * own] - state[2 * other];
    const cos = Math.cos(angle);
    const sin = Math.sin(angle);
    const p = v * w * (mutualG * cos + mutualB * sin);
    const q = v * w * (mutualG * sin - mutualB * cos);
    terms[0] = v * v * g + p;
    terms[1] = q - v * v * b;
    terms[2] = -q;
    terms[3] = 2 * v * g + p / v;
    terms[4] = p;
    terms[5] = q / v - 2 * v * b;
    terms[6] = q;
    terms[7] = p / w;
    terms[8] = -p;
    terms[9] = q / w;
  }

  /** Factors the Jacobian at `state`, and leaves what flows out of each bus in `outflow`. */
  function linearize(state: Float64Array): void {
    const { values } = jacobian;
    values.fill(0);
    for (let bus = 0; bus < buses.length; bus++) {
      const { shunt } = buses[bus];
      const v = state[2 * bus + 1];
      outflow[2 * bus] = v * v * shunt[0];
      outflow[2 * bus + 1] = -v * v * shunt[1];
      values[diagonals[bus]] = 1 - isFree[2 * bus];
      values[diagonals[bus] + 1] = isFree[2 * bus] * 2 * v * shunt[0];
      values[diagonals[bus] + 3] = isFree[2 * bus + 1] ? -2 * v * shunt[1] : 1;
    }
    for (let e = 0; e < ends.length; e++) {
      const { own } = ends[e];
      evaluate(ends[e], state);
      outflow[2 * own] += terms[0];
      outflow[2 * own + 1] += terms[1];
      for (let k = 0; k < 4; k++) {
        if (!isFree[2 * own + (k >> 1)]) continue;
        values[diagonals[own] + k] += terms[2 + k];
        values[mutuals[e] + k] += terms[6 + k];
      }
    }
    jacobian.factor();
    factoredAt = undefined;
  }

  function capacityOf({ rating, isCurrent, own }: End, state: Float64Array): number {
    return isCurrent ? rating * state[2 * own + 1] : rating;
  }

  function flowAt(state: Float64Array): Flow {
    const loading = new Float64Array(ends.length);
    let losses = 0;
    for (let e = 0; e < ends.length; e++) {
      evaluate(ends[e], state);
      losses += terms[0] * baseMva;
      loading[e] = Math.sqrt(square(terms[0]) + square(terms[1])) / capacityOf(ends[e], state);
    }
    return { state, loading, losses };
  }

  function solve(loadScale: number, draws: ArrayLike<number>, near?: Flow): Flow | undefined {
    const state = (near?.state ?? cold).slice();
    for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      linearize(state);
      for (let k = 0; k < outflow.length; k++) {
        const { load, generation } = buses[k >> 1];
        const demand = loadScale * load[k & 1] - generation[k & 1] + (k & 1 ? 0 : draws[k >> 1]);
        outflow[k] = isFree[k] * (outflow[k] + demand / baseMva);
      }
      jacobian.solve(outflow);
      let [largest, lowest] = [0, Infinity];
      for (let k = 0; k < state.length; k++) {
        state[k] -= outflow[k];
        largest = Math.max(largest, Math.abs(outflow[k]));
        if (k & 1) lowest = Math.min(lowest, state[k]);
      }
      if (!(lowest > LEAST_VOLTAGE)) break;
      if (largest < LAST_STEP) return flowAt(state);
    }
    return near && solve(loadScale, draws);
  }

  function sensitivity(flow: Flow, of: { bus: number } | { end: number }): Float64Array {
    if (factoredAt !== flow) linearize(flow.state);
    factoredAt = flow;
    const slopes = new Float64Array(cold.length);
    if ('bus' in of) slopes[2 * of.bus + 1] = 1;
    else {
      const end = ends[of.end];
      const loading = flow.loading[of.end];
      evaluate(end, flow.state);
      const scale = 1 / (square(capacityOf(end, flow.state)) * (loading || 1));
      for (const k of [0, 1]) {
        slopes[2 * end.own + k] += scale * (terms[0] * terms[2 + k] + terms[1] * terms[4 + k]);
        slopes[2 * end.other + k] += scale * (terms[0] * terms[6 + k] + terms[1] * terms[8 + k]);
      }
      if (end.isCurrent) slopes[2 * end.own + 1] -= loading / flow.state[2 * end.own + 1];
    }
    jacobian.solve(slopes, true);
    const perDraw = new Float64Array(buses.length);
    for (let bus = 0; bus < perDraw.length; bus++)
      perDraw[bus] = (-isFree[2 * bus] * slopes[2 * bus]) / baseMva;
    return perDraw;
  }

  return { solve, sensitivity };
}

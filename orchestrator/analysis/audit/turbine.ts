import { clamp } from '../../../agents/common/numbers.js';
import { clustersOf, least, most } from './agreement.js';
import { type Estimates, unrevealed } from './record.js';
import type { Answer, Responses, StepResponse } from './responses.js';

/** A turbine's output rises by `slope` = 1 / (2·quadraticCost) between the prices `start` = linearCost and `full`. */
export interface Supply {
  slope: number;
  start: number;
  full: number;
}

export const outputAt = ({ slope, start, full }: Supply, price: number): number =>
  slope * (clamp(price, start, full) - start);

export interface TurbineFit {
  supply: Supply;
  estimates: Pick<Estimates, 'quadraticCost' | 'linearCost' | 'maxPower'>;
}

/** Two answers in one step: the trade falls by `drop` as the price goes from `low` to `high`. */
interface Secant {
  step: number;
  from: Answer;
  to: Answer;
  low: number;
  high: number;
  drop: number;
}

/** A long run is sampled, because every hypothesis is checked against every secant. */
const MOST_SECANTS = 15_000;
const SLOPES_TRIED = 8;
/** The part of the day, on either side of a step, in which storage is expected to make up for it. */
const NEARBY_SHARE = 1 / 8;
const KNEES_TRIED = 10;
const OUTER_SHARES = [0.01, 0.03, 0.06, 0.12, 0.25];
/** A drop must be this many tolerances to measure a slope. */
const CLEAR_DROP = 50;
/** Of the secants within a turbine's range, at least this share must have its slope. */
const LEAST_AGREEMENT = 0.1;

/** Neighbours in time and in price are the pairs most likely to find storage and ramps in the same state. */
function secantsOf({ steps }: Responses): Secant[] {
  const secants: Secant[] = [];
  for (const [step, points] of steps.entries()) {
    const join = (a: StepResponse, b: StepResponse): void => {
      if (a.price > b.price) join(b, a);
      else if (a.price < b.price)
        secants.push({
          step,
          from: a.answer,
          to: b.answer,
          low: a.price,
          high: b.price,
          drop: a.trade - b.trade,
        });
    };
    const byPrice = points.map((_, k) => k).sort((j, k) => points[j].price - points[k].price);
    for (let k = 1; k < points.length; k++) {
      join(points[k - 1], points[k]);
      if (Math.abs(byPrice[k] - byPrice[k - 1]) > 1) join(points[byPrice[k - 1]], points[byPrice[k]]);
    }
  }
  // Steps of the golden ratio sample evenly, whatever cycle the search has.
  return secants.filter((_, k) => (k * 0.6180339887) % 1 < MOST_SECANTS / secants.length);
}

/** What storage takes from one step it gives to another. So a drop is the turbine's if the curve explains the steps around it too. */
function isUndisturbed({ step, from, to }: Secant, supply: Supply, tolerance: number): boolean {
  const reach = Math.ceil(from.prices.length * NEARBY_SHARE);
  let unexplained = 0;
  for (let t = Math.max(0, step - reach); t <= Math.min(from.prices.length - 1, step + reach); t++) {
    const rise = to.trades[t] - from.trades[t];
    const isIdle = to.trades[t] === 0 || from.trades[t] === 0;
    if (!isIdle)
      unexplained += Math.abs(rise + outputAt(supply, to.prices[t]) - outputAt(supply, from.prices[t]));
  }
  return unexplained <= 0.05 * (from.trades[step] - to.trades[step]) + tolerance;
}

const countOf = (secants: readonly Secant[], key: 'step' | 'low' | 'high'): number =>
  new Set(secants.map((s) => s[key])).size;

/** Steps that share their prices repeat each other's accidents, so evidence must come from different prices. */
const isVaried = (secants: readonly Secant[]): boolean =>
  countOf(secants, 'low') > 1 && countOf(secants, 'high') > 1;

interface Hypothesis {
  supply: Supply;
  undisturbed: number;
  seesStart: boolean;
  seesFull: boolean;
}

/** The supply curve of a given slope that explains most secants exactly, if the secants bear that slope out. */
function testSlope(
  secants: readonly Secant[],
  rough: number,
  tolerance: number,
  toBeat: number,
): Hypothesis | undefined {
  const isClear = ({ drop }: Secant): boolean => drop > CLEAR_DROP * tolerance;
  const along = (slope: number, slack: number): Secant[] =>
    secants.filter((s) => isClear(s) && Math.abs(s.drop - slope * (s.high - s.low)) <= slack);
  const near = along(rough, 3 * tolerance);
  const slope = near.reduce((all, s) => all + s.drop, 0) / near.reduce((all, s) => all + s.high - s.low, 0);
  const sloped = along(slope, tolerance);
  if (sloped.length <= toBeat || !isVaried(sloped)) return undefined;

  const flat = secants.filter(
    (s) => Math.abs(s.drop) <= tolerance && slope * (s.high - s.low) > CLEAR_DROP * tolerance,
  );
  const bent = secants.filter(
    (s) => s.drop > 5 * tolerance && s.drop < slope * (s.high - s.low) - 5 * tolerance,
  );
  const countExplained = (supply: Supply, some: readonly Secant[]): number => {
    let count = 0;
    for (const { low, high, drop } of some)
      if (Math.abs(drop - outputAt(supply, high) + outputAt(supply, low)) <= 2 * tolerance) count++;
    return count;
  };
  const telling = [...sloped, ...flat, ...bent];
  let supply = { slope, start: least(sloped.map((s) => s.low)), full: most(sloped.map((s) => s.high)) };
  let explained = countExplained(supply, telling);
  const [flatBelow, flatAbove] = [least(flat.map((s) => s.high)), most(flat.map((s) => s.low))];
  const seen = { start: false, full: false };
  for (const knee of ['start', 'full', 'start'] as const) {
    const consider = (value: number, isSeen: boolean): void => {
      const trial = { ...supply, [knee]: value };
      const count = trial.start < trial.full ? countExplained(trial, telling) : 0;
      if (count > explained || (count === explained && isSeen && !seen[knee]))
        [supply, explained, seen[knee]] = [trial, count, isSeen];
    };
    // A ramp limit carries the slope past a knee in some steps, so the outermost secant is no safe bound.
    const ends = Float64Array.from(sloped, (s) => (knee === 'start' ? s.low : s.high)).sort();
    for (const share of OUTER_SHARES) {
      const skipped = Math.floor(share * ends.length);
      consider(ends[knee === 'start' ? skipped : ends.length - 1 - skipped], false);
    }
    // A secant across a knee says where it is: only the part beyond it has the slope.
    const placeOf = (s: Secant): number =>
      knee === 'start' ? s.high - s.drop / slope : s.low + s.drop / slope;
    const places = bent
      .map(placeOf)
      .filter((place) => (knee === 'start' ? place >= flatBelow : place <= flatAbove));
    const width = tolerance / slope;
    for (const { value } of clustersOf(places, width).slice(0, KNEES_TRIED)) {
      // A ramp limit or storage can shift the knee of one step.
      if (
        countOf(
          bent.filter((s) => Math.abs(placeOf(s) - value) <= width),
          'step',
        ) > 1
      )
        consider(value, true);
    }
  }
  // Storage repeats slopes too, but is idle or at its limit at the same prices in other steps.
  const within = (some: readonly Secant[]): number =>
    some.filter(
      (s) =>
        s.low >= supply.start && s.high <= supply.full && slope * (s.high - s.low) > CLEAR_DROP * tolerance,
    ).length;
  if (within(sloped) < Math.max(3, within(flat), LEAST_AGREEMENT * within(secants))) return undefined;
  const undisturbed = sloped.filter((s) => isUndisturbed(s, supply, tolerance)).length;
  if (undisturbed <= toBeat) return undefined;
  // A ramp limit starts a turbine early before a dear step, so a bound on the start must not rest on one step.
  const [first, ...others] = [...sloped].sort((a, b) => a.low - b.low);
  const { low } = others.find(({ step }) => step !== first.step) ?? first;
  if (!seen.start && low > supply.start && low < supply.full) supply = { ...supply, start: low };
  return { supply, undisturbed, seesStart: seen.start, seesFull: seen.full };
}

/** Without a quadratic cost a turbine jumps to full power at one price, by the same amount in every step. */
function findJump(secants: readonly Secant[], { steps, tolerance }: Responses): TurbineFit | undefined {
  const drops = secants.map(({ drop }) => drop).filter((drop) => drop > CLEAR_DROP * tolerance);
  for (const { value, votes } of clustersOf(drops, tolerance).slice(0, SLOPES_TRIED)) {
    const jumps = secants.filter(({ drop }) => Math.abs(drop - value) <= tolerance);
    const [start, full] = [most(jumps.map((s) => s.low)), least(jumps.map((s) => s.high))];
    const across = secants.filter((s) => s.low <= start && s.high >= full);
    const isEverywhere = countOf(jumps, 'step') >= Math.max(4, countOf(across, 'step') / 2);
    // Storage jumps too, but not at one price: somewhere the trade is the same on both sides of it.
    const isLevelAcross = (points: readonly StepResponse[]): boolean =>
      points.some(
        (a) =>
          a.price <= start && points.some((b) => b.price >= full && Math.abs(a.trade - b.trade) <= tolerance),
      );
    if (start >= full || !isEverywhere || !isVaried(jumps)) continue;
    if (votes < LEAST_AGREEMENT * across.length || steps.some(isLevelAcross)) continue;
    const reason = 'the output jumps between two of the prices played';
    return {
      supply: { slope: value / (full - start), start, full },
      estimates: {
        quadraticCost: unrevealed(`only an upper bound: ${reason}`, { atMost: (full - start) / (2 * value) }),
        linearCost: { estimate: (start + full) / 2, atLeast: start, atMost: full, reason },
        maxPower: { estimate: value },
      },
    };
  }
  return undefined;
}

export function noTurbine(reason: string): TurbineFit {
  const none = unrevealed(reason);
  return {
    supply: { slope: 0, start: 0, full: 0 },
    estimates: { quadraticCost: none, linearCost: none, maxPower: none },
  };
}

export function describeSupply(supply: Supply, seesStart: boolean, seesFull: boolean): TurbineFit {
  const { slope, start, full } = supply;
  const output = outputAt(supply, full);
  const unseen = (what: string): string => `the prices played do not show where the turbine ${what}`;
  return {
    supply,
    estimates: {
      quadraticCost: { estimate: 1 / (2 * slope) },
      linearCost: seesStart
        ? { estimate: start }
        : unrevealed(`only an upper bound: ${unseen('starts')}`, { atMost: start }),
      maxPower:
        seesStart && seesFull
          ? { estimate: output }
          : unrevealed(`only a lower bound: ${unseen(seesFull ? 'starts' : 'reaches its limit')}`, {
              atLeast: output,
            }),
    },
  };
}

/** Other devices disturb most secants, each differently. Those they leave alone agree to the watt. */
export function fitTurbine(responses: Responses): TurbineFit {
  const { tolerance } = responses;
  const secants = secantsOf(responses);
  if (secants.length === 0) return noTurbine('no step has trades at two different prices');
  const slopes = secants
    .filter(({ drop }) => drop > CLEAR_DROP * tolerance)
    .map(({ low, high, drop }) => Math.log(drop / (high - low)));
  let best: Hypothesis | undefined;
  for (const { value } of clustersOf(slopes, 1e-3).slice(0, SLOPES_TRIED))
    best = testSlope(secants, Math.exp(value), tolerance, best?.undisturbed ?? 1) ?? best;
  if (best) return describeSupply(best.supply, best.seesStart, best.seesFull);
  return findJump(secants, responses) ?? noTurbine('the prices played show no turbine on the margin');
}

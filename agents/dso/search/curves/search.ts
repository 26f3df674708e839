import { clamp, mean, sum, times, zeros } from '../../../common/numbers.js';
import type { SearchContext, SearchMethod } from '../method.js';
import { climb } from './climb.js';
import { fitCurves } from './fit.js';
import { marketOf, type Sample, sampleOf, toSample, toTariff } from './market.js';
import { splice } from './splice.js';
import { createSurrogate } from './surrogate.js';
import { termsOf } from './terms.js';
import { drawWindows, shake, sweepPrices } from './trials.js';
import { localWeights } from './weights.js';

const SWEEPS = 6;
/** Until this round every step moves at once; after it, a few windows at a time. */
const OPENING_ROUNDS = 20;
const OPENING_RADIUS = 0.3;
const SHAKE_CHANCE = 0.4;
/** A trial seldom lands where purchases equal sales, so it is corrected before it is judged. */
const CORRECTIONS = 2;
const CORRECTION_SHRINK = 0.4;
/** The model's likely error as a share of the response, in the opening and later. */
const OPENING_ERROR = 0.15;
const WINDOW_ERROR = 0.05;
/** A gain below this share of the gain so far is none. */
const NEGLIGIBLE = 2e-4;
/** The search stops after five times the rounds that its last gain took, within these limits. */
const PATIENCE = [40, 120] as const;
const MOST_SAMPLES = 400;
const CLOSING_ROUNDS = 2;

/** A generator that yields the prices to play, and is handed the round that they gave. */
type Strategy<Return = void> = Generator<Float64Array, Return, Sample>;

/** Fits monotone curves to the totals around the best tariff so far, and climbs the revenue that they predict. */
export function curvesSearch(context: SearchContext): SearchMethod {
  const { rounds, random } = context;
  const market = marketOf(context);
  const terms = termsOf(market);
  const samples: Sample[] = [];
  let best: Sample;
  let round = 0;
  let lastGain = { round: 0, total: -Infinity };
  let scale = 0;
  const negligible = (): number => NEGLIGIBLE * (best.total - samples[0].total) + 1e-9 * Math.abs(best.total);

  /** The best prices near `centre` by the model, with the response that it predicts. */
  function propose(centre: Sample, radii: readonly number[], error: number): Sample {
    const surrogate = createSurrogate(
      terms,
      fitCurves(terms, centre, samples, localWeights(centre, samples, market)),
      centre,
    );
    climb(market, surrogate, { radii, error: error * scale, scale }, random);
    return sampleOf(market, surrogate.prices, surrogate.quantities);
  }

  function gainAround(first: number, last: number, sample: Sample, centre: Sample): number {
    const margin = 2 * market.stepsPerHour;
    return sum(
      sample.rates.map((rate, t) => (t >= first - margin && t <= last + margin ? rate - centre.rates[t] : 0)),
    );
  }

  function* keepTheBestParts(tried: readonly Sample[]): Strategy {
    const { prices, expected } = splice(market, [best, ...tried.filter((sample) => sample !== best)]);
    if (expected > best.total + negligible()) yield prices;
  }

  function* opening(): Strategy {
    for (let sweep = 0; sweep < SWEEPS; sweep++) yield sweepPrices(market, sweep / (SWEEPS - 1), random);
    const responses = samples
      .slice(1)
      .flatMap(({ quantities }) =>
        [...quantities].map((power, node) => Math.abs(power - samples[0].quantities[node])),
      );
    scale = 2 * mean(responses);
    let radii = times(market.steps, () => 1);
    while (round < OPENING_ROUNDS) {
      const centre = best;
      const played = yield propose(centre, radii, OPENING_ERROR).prices;
      radii = radii.map((radius, t) =>
        Math.min(OPENING_RADIUS, radius * (gainAround(t, t, played, centre) < 0 ? 0.7 : 1.2)),
      );
      const corrected = yield propose(played, radii, OPENING_ERROR).prices;
      yield* keepTheBestParts([centre, played, corrected]);
    }
  }

  function* tryWindows(): Strategy {
    const centre = best;
    const windows = drawWindows(market, random);
    let radii = zeros(market.steps);
    for (const { steps, radius } of windows) for (const t of steps) radii[t] = radius;
    const proposal = propose(centre, radii, WINDOW_ERROR);
    for (const window of windows) {
      const promise = gainAround(window.steps[0], Math.max(...window.steps), proposal, centre);
      if (promise <= negligible() / 2 || random() < SHAKE_CHANCE)
        shake(market, centre, proposal.prices, window, random);
    }
    const tried = [centre, yield proposal.prices];
    const movedBy = (node: number): number =>
      Math.abs(tried[1].prices[node] - centre.prices[node]) / market.width[node >> 1];
    // Corrections may also rebalance the steps next to a window.
    radii = radii.map((radius, t, all) =>
      Math.max(radius, all[t - 1] ?? 0, all[t + 1] ?? 0, movedBy(2 * t), movedBy(2 * t + 1)),
    );
    for (let correction = 0; correction < CORRECTIONS; correction++) {
      radii = radii.map((radius) => radius * CORRECTION_SHRINK);
      tried.push(yield propose(tried[tried.length - 1], radii, WINDOW_ERROR).prices);
    }
    yield* keepTheBestParts(tried);
  }

  function* play(): Strategy {
    if (market.high.every((price, t) => price === market.low[t])) return;
    yield* opening();
    while (round - lastGain.round < clamp(5 * lastGain.round, ...PATIENCE)) yield* tryWindows();
  }

  /** A concession on which nobody trades earns nothing, but would lower the charges for imbalances. */
  function* takeBackIdleConcessions(): Strategy {
    // A data center's incentive follows sellPrice even without sales, so the second try leaves that side alone.
    for (const sides of [[0, 1], [0]]) {
      const { prices, quantities } = best;
      const edge = (node: number): number => (node % 2 === 0 ? market.high : market.low)[node >> 1];
      const plain = prices.map((price, node) =>
        quantities[node] === 0 && sides.includes(node % 2) ? edge(node) : price,
      );
      if (plain.every((price, node) => price === prices[node]) || (yield plain).total >= best.total) return;
    }
  }

  const [strategy, closing] = [play(), takeBackIdleConcessions()];
  return {
    ask() {
      const latest = samples[samples.length - 1];
      const isClosing = rounds > OPENING_ROUNDS && round >= rounds - CLOSING_ROUNDS;
      let next = isClosing ? strategy.return() : strategy.next(latest);
      if (next.done) next = closing.next(latest);
      return next.done ? undefined : toTariff(market, next.value);
    },
    tell(observation) {
      const sample = toSample(market, observation);
      samples.push(sample);
      // The opening stays, because only it spans the whole band.
      if (samples.length > MOST_SAMPLES) samples.splice(OPENING_ROUNDS, 1);
      if (round++ === 0 || sample.total > best.total) best = sample;
      if (best.total > lastGain.total + negligible()) lastGain = { round, total: best.total };
    },
  };
}

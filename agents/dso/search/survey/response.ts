import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import { dot, mean, square } from '../../../common/numbers.js';

/** The prior's shares that vary with the hour, the price level and the size of a concession, and how far each carries. */
const BASE = { share: 0.5, hours: 3 };
const BY_HOUR = { share: 0.15, hours: 4 };
const BY_LEVEL = { share: 0.15, widths: 0.4 };
const BY_SIZE = { share: 0.15, widths: 0.4 };
/** What other steps' prices do to a total, as a share of the response to a whole band. It counts as more noise. */
const COUPLING = 0.03;

/** One side of the market: purchases against `buyPrice`, or sales against `sellPrice`. */
export interface Side {
  gridPrices: readonly number[];
  /** The rounds at the grid's prices come first. */
  rounds: { prices: readonly number[]; totals: readonly number[] }[];
}

interface Place {
  hour: number;
  /** The concession, and the price halfway through it, in mean widths of the band. */
  size: number;
  level: number;
  /** 1 if the concession crosses zero, where curtailment makes a total jump. */
  jump: number;
}

/** A total's mean, and how it moves with two independent normal errors: the one at the grid's price, and its own. */
export interface Belief {
  mean: number;
  shared: number;
  own: number;
}

export type Response = (step: number, price: number) => Belief;

/** The mean square of values beyond what their noise explains. */
function powerOf(values: readonly number[], variance: number): number {
  return Math.max(mean(values.map(square)) - variance, variance / 9);
}

/** Kriging of one side's totals over hours and prices at once, so that every step learns from the others. */
export function fitResponse(
  { gridPrices, rounds }: Side,
  dt: number,
  width: number,
  noise: number,
): Response {
  const placeOf = (t: number, price: number): Place => ({
    hour: t * dt,
    size: Math.abs(price - gridPrices[t]) / width,
    level: (price + gridPrices[t]) / 2 / width,
    jump: Number(price < 0 !== gridPrices[t] < 0),
  });
  const seen = rounds.flatMap(({ prices, totals }) =>
    totals.map((total, t) => ({ ...placeOf(t, prices[t]), total, rise: total - rounds[0].totals[t] })),
  );
  const moved = seen.filter(({ size }) => size > 0).slice(0, gridPrices.length);
  const basePower = powerOf(rounds[0].totals, square(noise));
  const risePower =
    moved.length > 0
      ? powerOf(
          moved.map(({ rise }) => rise),
          2 * square(noise),
        ) / mean(moved.map(({ size }) => square(size)))
      : 0;

  function covariance(a: Place, b: Place): number {
    const hours = Math.abs(a.hour - b.hour);
    const slope =
      (1 +
        BY_HOUR.share * Math.exp(-hours / BY_HOUR.hours) +
        BY_LEVEL.share * Math.exp(-square((a.level - b.level) / BY_LEVEL.widths))) *
      (1 - BY_SIZE.share + BY_SIZE.share * Math.exp(-square((a.size - b.size) / BY_SIZE.widths)));
    const jumps = a.jump * b.jump * (1 + 2 * BY_HOUR.share * Number(hours === 0));
    return (
      basePower * (1 + BASE.share * Math.exp(-hours / BASE.hours)) +
      risePower * (a.size * b.size * slope + jumps)
    );
  }

  const variance = square(noise) + risePower * square(COUPLING) + 1e-9 * basePower;
  const matrix = new Matrix(seen.map((a) => seen.map((b) => covariance(a, b) + (a === b ? variance : 0))));
  const root = new CholeskyDecomposition(matrix).lowerTriangularMatrix.to2DArray();
  const whiten = (values: number[]): number[] => {
    const solved: number[] = [];
    values.forEach((value, i) => solved.push((value - dot(solved, root[i])) / root[i][i]));
    return solved;
  };
  const data = whiten(seen.map(({ total }) => total));
  const weightsAt = (place: Place): number[] => whiten(seen.map((other) => covariance(place, other)));
  const bases = gridPrices.map((price, t) => ({
    place: placeOf(t, price),
    weights: weightsAt(placeOf(t, price)),
  }));

  return (t, price) => {
    const [base, place] = [bases[t], placeOf(t, price)];
    const weights = weightsAt(place);
    const baseError = Math.sqrt(covariance(base.place, base.place) - dot(base.weights, base.weights));
    const shared = (covariance(place, base.place) - dot(weights, base.weights)) / baseError;
    const rest = covariance(place, place) - dot(weights, weights) - square(shared);
    return { mean: dot(weights, data), shared, own: Math.sqrt(Math.max(0, rest)) };
  };
}

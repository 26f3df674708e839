import { clamp, mean, square, sum, times } from '../../../agents/common/numbers.js';
import type { Trades } from '../../../protocol/tariff.js';
import type { Prices } from '../../../protocol/values.js';
import { least, median, most } from './agreement.js';
import { type Estimates, unrevealed } from './record.js';
import { describeSupply, noTurbine, outputAt, type Supply, type TurbineFit } from './turbine.js';

/** The trade of the average VPP, at the price that the average MW faced. */
interface MeanPoint {
  price: number;
  trade: number;
}

const KNEE_PLACES = 24;
/** A slope counts if it is this many standard errors above zero. */
const SIGNIFICANCE = 4;

function centred(values: readonly number[]): number[] {
  const centre = mean(values);
  return values.map((value) => value - centre);
}

/** Least squares with one level per step. A sum of many turbines has no sharp knees, so nothing agrees exactly. */
function fitMeanTurbine(steps: readonly MeanPoint[][]): TurbineFit {
  const prices = steps.flatMap((points) => points.map(({ price }) => price));
  const [lowest, highest] = [least(prices), most(prices)];
  const places = times(KNEE_PLACES + 1, (k) => lowest + ((highest - lowest) * k) / KNEE_PLACES);
  const trades = steps.flatMap((points) => centred(points.map(({ trade }) => trade)));
  let best: { supply: Supply; explained: number } | undefined;
  for (const [k, start] of places.entries()) {
    for (const full of places.slice(k + 1)) {
      const shape = steps.flatMap((points) => centred(points.map(({ price }) => clamp(price, start, full))));
      const [size, overlap] = [sum(shape.map((x) => x * x)), -sum(shape.map((x, j) => x * trades[j]))];
      const explained = size > 1e-12 * square(full - start) && overlap > 0 ? square(overlap) / size : 0;
      if (explained > (best?.explained ?? 0))
        best = { supply: { slope: overlap / size, start, full }, explained };
    }
  }
  const freedom = trades.length - steps.length - 3;
  const scatter = (sum(trades.map((trade) => square(trade))) - (best?.explained ?? 0)) / freedom;
  if (!best || freedom <= 0 || best.explained < square(SIGNIFICANCE) * scatter)
    return noTurbine('the totals show no clear response to the prices played');
  return describeSupply(best.supply, best.supply.start > lowest, best.supply.full < places[KNEE_PLACES]);
}

/** Totals do not say who is who, so every VPP gets the estimates of the average one. `noise` is that of the net total. */
export function fitAverageVpp(
  rounds: readonly (Prices & Trades)[],
  stepCount: number,
  fleetSize: number,
  noise: number,
): Omit<Estimates, 'windForecast'> {
  const steps = times(stepCount, (t) =>
    rounds.flatMap(({ buyPrice, sellPrice, purchases, sales }) => {
      const [bought, sold] = [Math.max(purchases[t], 0), Math.max(sales[t], 0)];
      const buyers = bought + sold > 0 ? bought / (bought + sold) : 0.5;
      const price = sellPrice[t] + buyers * (buyPrice[t] - sellPrice[t]);
      return sellPrice[t] < 0 ? [] : [{ price, trade: (purchases[t] - sales[t]) / fleetSize }];
    }),
  );
  const { supply, estimates } = fitMeanTurbine(steps);
  const rests = steps.map((points) => points.map(({ price, trade }) => trade + outputAt(supply, price)));
  const swings = rests.filter((some) => some.length > 1).map((some) => most(some) - least(some));
  // The range of n normal draws stays below about 2·sqrt(2·ln n) standard deviations.
  const noiseSwing = (2 * Math.sqrt(2 * Math.log(rounds.length + 1)) * noise) / fleetSize;
  const swing = swings.length > 0 ? median(swings) : 0;
  const netLoad = rests.map((some) => (some.length > 0 ? mean(some) : null));
  const hidden = 'negative prices hide the net load';
  return {
    ...estimates,
    storagePower:
      swing > 1.5 * noiseSwing
        ? { estimate: Math.sqrt(square(swing) - square(noiseSwing)) / 2 }
        : unrevealed('the totals show no swing of storage'),
    netLoad: netLoad.every((value) => value === null)
      ? unrevealed(hidden)
      : { estimate: netLoad, ...(netLoad.includes(null) && { reason: `in some steps ${hidden}` }) },
  };
}

import { clamp, sum } from '../../../agents/common/numbers.js';
import {
  addColumn,
  addRow,
  emptyProgram,
  type Program,
  type Term,
} from '../../../agents/solver/program/program.js';
import type { Prices } from '../../../protocol/values.js';
import { deriveCaps, widestSlacks } from './caps.js';
import { type FollowerProgram, type Market, transpose } from './follower.js';

/** A larger cap would drown in the solver's tolerances. Its binary is left out, which only loosens the bound. */
const LARGEST_CAP = 1e5;
/** A multiplier this small is rounding in the caps' arithmetic. */
const SMALLEST_CAP = 1e-9;
/** Caps that are met exactly invite the solver's presolve to cut off true points by rounding. */
const CAP_PADDING = 1e-4;
/** Revenue is counted in hundredths of a typical step's turnover, well above the solver's tolerances. */
const OBJECTIVE_SCALE = 100;

/** One side of an inequality: while `isTight` is 0 the multiplier is zero, and while it is 1 the slack is. */
export interface Switch {
  isTight: number;
  multiplier: number;
  /** The slack is `offset + Σ terms`. */
  offset: number;
  terms: Term[];
}

/** The game as one program that minimizes the negative of the revenue. */
export interface KktForm {
  program: Program;
  switches: Switch[];
  /** Per follower, the column of each variable. */
  dispatch: number[][];
  /** Currency per unit of the objective. */
  moneyUnit: number;
  /** The tariff at a point of the program, exactly within the band. */
  pricesAt(values: ArrayLike<number>): Prices;
}

type PriceColumns = Record<keyof Prices, number[]>;

export function intoBand(grid: Prices, prices: Prices): Prices {
  const buyPrice = prices.buyPrice.map((price, t) => clamp(price, grid.sellPrice[t], grid.buyPrice[t]));
  return {
    buyPrice,
    sellPrice: prices.sellPrice.map((price, t) => clamp(price, grid.sellPrice[t], buyPrice[t])),
  };
}

/**
 * Adds one follower's optimality conditions, and its payment times `weight` to the revenue. By strong duality
 * the payment is `Σ side·multiplier − Σ cost·x − 2·Σ quadratic·x²`, in which no price meets a quantity.
 */
function addFollower(
  { program, switches }: Pick<KktForm, 'program' | 'switches'>,
  follower: FollowerProgram,
  market: Market,
  prices: PriceColumns,
  weight: number,
): number[] {
  const { variables, constraints } = follower;
  const caps = deriveCaps(follower, market);
  const widest = widestSlacks(follower);
  const x = variables.map(({ lower, upper, cost, quadratic }) =>
    addColumn(program, { lower, upper, cost: weight * cost, quadratic: 2 * weight * quadratic }),
  );
  const atLowerBound = new Map<number, number>();

  const multipliers = constraints.map(({ kind, lower, upper, terms }, k): Term[] => {
    const activity = terms.map(([j, a]): Term => [x[j], a]);
    if (kind !== 'bounds') addRow(program, lower, activity, upper);
    const [least, most] = caps[k];
    if (lower === upper) {
      const [floor, ceiling] = [
        least < -LARGEST_CAP ? -Infinity : least,
        most > LARGEST_CAP ? Infinity : most,
      ];
      return [
        [
          addColumn(program, {
            lower: floor - CAP_PADDING,
            upper: ceiling + CAP_PADDING,
            cost: -weight * lower,
          }),
          1,
        ],
      ];
    }
    const binaries: Term[] = [];
    const sides = [
      { sign: 1, edge: lower, cap: most, width: widest[k][0] },
      { sign: -1, edge: upper, cap: -least, width: widest[k][1] },
    ].flatMap(({ sign, edge, cap, width }): Term[] => {
      if (cap <= SMALLEST_CAP) return [];
      const multiplier = addColumn(program, {
        upper: cap > LARGEST_CAP ? Infinity : cap + CAP_PADDING,
        cost: -weight * sign * edge,
      });
      if (cap <= LARGEST_CAP && width > 0) {
        const isTight = addColumn(program, { upper: 1, integer: true });
        const slack = activity.map(([j, a]): Term => [j, sign * a]);
        addRow(
          program,
          -Infinity,
          [
            [multiplier, 1],
            [isTight, -(cap + CAP_PADDING)],
          ],
          0,
        );
        addRow(program, -Infinity, [...slack, [isTight, width]], width + sign * edge);
        switches.push({ isTight, multiplier, offset: -sign * edge, terms: slack });
        binaries.push([isTight, 1]);
        if (sign > 0) atLowerBound.set(k, isTight);
      }
      return [[multiplier, sign]];
    });
    if (binaries.length === 2) addRow(program, -Infinity, binaries, 1);
    return sides;
  });

  transpose(follower).forEach((holders, j) => {
    const { cost, quadratic, trade } = variables[j];
    const terms = holders.flatMap(([k, a]) =>
      multipliers[k].map(([column, sign]): Term => [column, a * sign]),
    );
    if (quadratic > 0) terms.push([x[j], -2 * quadratic]);
    if (trade) terms.push([prices[trade.side][trade.step], -trade.sign]);
    addRow(program, cost, terms, cost);
  });

  // A VPP never buys and sells in one step.
  const idle = prices.buyPrice.map((): Term[] => []);
  for (const [j, isTight] of atLowerBound) {
    const trade = variables.at(j)?.trade;
    if (trade) idle[trade.step].push([isTight, 1]);
  }
  for (const terms of idle) if (terms.length === 2) addRow(program, 1, terms, Infinity);
  return x;
}

/** Settlement is linear in prices that are not negative. Across zero, the chord stands in for it. */
function addSettlement(program: Program, market: Market, prices: PriceColumns, moneyUnit: number): void {
  const { grid, dt, priceUnit, settlementRate } = market;
  if (!settlementRate) return;
  const weight = -dt / moneyUnit;
  let constant = 0;
  grid.sellPrice.forEach((low, t) => {
    const high = grid.buyPrice[t];
    const width = high - low || 1;
    const perBuy = (settlementRate(t, high, low) - settlementRate(t, low, low)) / width;
    const perSell = (settlementRate(t, high, high) - settlementRate(t, high, low)) / width;
    program.columns[prices.buyPrice[t]].cost += weight * perBuy * priceUnit;
    program.columns[prices.sellPrice[t]].cost += weight * perSell * priceUnit;
    constant += settlementRate(t, high, low) - perBuy * high - perSell * low;
  });
  addColumn(program, { lower: 1, upper: 1, cost: weight * constant });
}

export function buildKktForm(followers: readonly FollowerProgram[], market: Market): KktForm {
  const { grid, dt, priceUnit } = market;
  const program = emptyProgram();
  const switches: Switch[] = [];
  const band = grid.buyPrice.map((price, t) => ({
    lower: grid.sellPrice[t] / priceUnit,
    upper: price / priceUnit,
  }));
  const addPrices = (): number[] => band.map((range) => addColumn(program, range));
  const prices = { buyPrice: addPrices(), sellPrice: addPrices() };
  const fleetUnit = sum(followers.map(({ powerUnit }) => powerUnit));
  const net = band.map((): Term[] => []);
  const dispatch = followers.map((follower) => {
    const share = follower.powerUnit / fleetUnit;
    const x = addFollower({ program, switches }, follower, market, prices, share * OBJECTIVE_SCALE);
    follower.variables.forEach(({ trade }, j) => trade && net[trade.step].push([x[j], share * trade.sign]));
    return x;
  });
  band.forEach(({ lower, upper }, t) => {
    addRow(
      program,
      0,
      [
        [prices.buyPrice[t], 1],
        [prices.sellPrice[t], -1],
      ],
      Infinity,
    );
    const bought = addColumn(program, { upper: Infinity, cost: upper * OBJECTIVE_SCALE });
    const sold = addColumn(program, { upper: Infinity, cost: -lower * OBJECTIVE_SCALE });
    addRow(program, 0, [...net[t], [bought, -1], [sold, 1]], 0);
  });
  const moneyUnit = (priceUnit * fleetUnit * dt) / OBJECTIVE_SCALE;
  addSettlement(program, market, prices, moneyUnit);
  return {
    program,
    switches,
    dispatch,
    moneyUnit,
    pricesAt(values) {
      // Twelve digits drop the noise of scaling, and keep every nudge.
      const read = (columns: number[]): number[] =>
        columns.map((j) => Number((values[j] * priceUnit).toPrecision(12)));
      return intoBand(grid, { buyPrice: read(prices.buyPrice), sellPrice: read(prices.sellPrice) });
    },
  };
}

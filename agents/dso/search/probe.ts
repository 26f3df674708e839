import type { Prices } from '../../../protocol/values.js';
import { clamp, times } from '../../common/numbers.js';
import type { SearchContext, SearchMethod } from './method.js';

const SWEEP_ROUNDS = 7;
const ZIGZAG_PAIRS = 2;
/** Where the first sweeps lie in a band that is wider than they are: at its top, its bottom, its middle. */
const FIRST_ANCHORS = [1, 0, 0.5];
/** Its multiples spread evenly between whole numbers. */
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

/** Plays to learn, not to earn. Each step has one price for both directions, so it is every VPP's marginal price. */
export function probeSearch({ grid, random }: SearchContext): SearchMethod {
  const widths = grid.buyPrice.map((price, t) => price - grid.sellPrice[t]);
  const open = widths.filter((width) => width > 0).sort((a, b) => a - b);
  const reach = open.at(Math.floor(open.length / 10)) ?? 0;
  const room = widths.map((width) => Math.max(0, width - reach));

  function tariffOf(markup: (t: number) => number): Prices {
    const prices = grid.sellPrice.map((floor, t) => clamp(floor + markup(t), floor, grid.buyPrice[t]));
    return { buyPrice: prices, sellPrice: [...prices] };
  }

  /** All prices rise by the same amount. Storage lives on their differences and stays put, so only the turbine moves. */
  function sweep(anchor: number, stagger: number): Prices[] {
    const starts = room.map((spare, t) =>
      clamp(anchor * spare + stagger * (((t * GOLDEN_RATIO) % 1) - 0.5), 0, spare),
    );
    return times(SWEEP_ROUNDS, (k) => {
      const isEnd = k === 0 || k === SWEEP_ROUNDS - 1;
      const share = (k + (isEnd ? 0 : 0.6 * (random() - 0.5))) / (SWEEP_ROUNDS - 1);
      return tariffOf((t) => starts[t] + share * reach);
    });
  }

  /** Cheap and dear steps alternate, then swap, which drives storage to its power limit both ways. */
  function zigzags(pair: number): Prices[] {
    // The first pair is steep, for sluggish storage; the second may be gentle enough to spare the ramp limit.
    const [low, height] = [0.05 * random(), pair === 0 ? 0.95 - 0.1 * random() : 0.2 + 0.7 * random()];
    return [0, 1].map((parity) => tariffOf((t) => widths[t] * (low + (t % 2 === parity ? height : 0))));
  }

  const planned: Prices[] = [];
  let cycle = 0;
  return {
    ask() {
      if (reach === 0) return undefined;
      if (planned.length === 0) {
        const anchor = FIRST_ANCHORS.at(cycle++);
        // Later sweeps are staggered, so that steps with the same band try different prices.
        const rising = anchor === undefined ? sweep(random(), reach / (SWEEP_ROUNDS - 1)) : sweep(anchor, 0);
        planned.push(...rising, ...times(ZIGZAG_PAIRS, zigzags).flat());
      }
      return planned.shift();
    },
    tell: () => undefined,
  };
}

import { coefficient, priceRows, type Solution } from '../../program/program.js';
import type { Annealing } from '../hints.js';
import type { Incumbent } from '../incumbent.js';
import { type Modes, storeBound } from '../store/bound.js';
import { findCeilings, rangeUnder, type Span } from '../store/ceiling.js';
import { convolve, type Curve, flat, stretch, withCost } from '../store/curve.js';
import { fixedDraws } from './draws.js';
import type { Site } from './site.js';

/** The share of a ceiling's cost that one step is charged for rising above it, since others may rise with it. */
const RAISING_SHARE = 0.3;

export interface Guide {
  /** The point to start from. */
  values: ArrayLike<number>;
  rowDuals: ArrayLike<number>;
  modes: Modes;
  /** The cost per square by which devices that link steps stray from `values`: their prices hold only nearby. */
  stiffness: number;
}

export interface Scheduler {
  /** Offers the schedule in `values` with the store's best modes for it. */
  offer(values: ArrayLike<number>, rowDuals: ArrayLike<number>): Solution | undefined;
  /** Offers a schedule that annealing finds. */
  anneal(guide: Guide, annealing: Annealing): void;
}

export function createScheduler(site: Site, incumbent: Incumbent): Scheduler {
  const { program, positions, layout, restore } = site.scaled;
  const { columns, rows } = program;
  const kept = new Set(site.steps.flatMap(({ balance, link }) => [balance, link]));
  rows.forEach(({ terms }, i) => terms.some(([j]) => columns[j].integer) && kept.add(i));
  const ceilings = findCeilings(program);
  const capRows = new Set(ceilings.flatMap(({ caps }) => [...caps.values()].map(({ row }) => row)));
  const linking = new Set(
    rows.flatMap(({ terms }, i) => (kept.has(i) || capRows.has(i) ? [] : terms.map(([j]) => j))),
  );
  const candidate = new Float64Array(columns.length);
  const bestPath = storeBound(program, site.steps, fixedDraws(site, candidate));

  /** Prices at which a ceiling is free up to where `values` have it, and dear beyond. It gives a copy. */
  const nearCeilings = (
    values: ArrayLike<number>,
    rowDuals: ArrayLike<number>,
  ): { duals: Float64Array; spans?: Span[] } => {
    const duals = Float64Array.from(rowDuals);
    if (ceilings.length === 0) return { duals };
    const spans = ceilings.map((ceiling) => {
      const { cost, upper } = columns[ceiling.column];
      for (const { row, weight, ratio } of ceiling.caps.values())
        duals[row] -= (RAISING_SHARE * cost) / (weight * ratio);
      return { ceiling, lower: values[ceiling.column], upper };
    });
    return { duals, spans };
  };

  /** What each step's power costs once the other devices have made room for it. */
  const costsOfPower = ({ values, rowDuals, modes, stiffness }: Guide): Curve[] => {
    const { duals, spans } = nearCeilings(values, rowDuals);
    const { prices } = priceRows(program, duals, kept);
    return site.steps.map(({ power, balance, charge, discharge }, t) => {
      const barred = modes[t] === undefined ? -1 : modes[t] ? charge : discharge;
      let rest = flat(0, 0);
      for (const [j, a] of rows[balance].terms) {
        if (j === power || j === barred) continue;
        const { lower, upper, quadratic } = columns[j];
        const pull = linking.has(j) ? stiffness : 0;
        const own = withCost(
          rangeUnder(program, j, duals, spans) ?? flat(lower, upper),
          prices[j] - 2 * pull * values[j],
          quadratic + pull,
        );
        rest = convolve(rest, stretch(own, a));
      }
      const a = coefficient(rows[balance], power);
      const served = withCost(stretch(rest, -1 / a, rows[balance].lower / a), prices[power], 0);
      return stretch(served, layout.units[site.tasks.power[t]]);
    });
  };

  const offer: Scheduler['offer'] = (values, rowDuals) => {
    candidate.set(values);
    for (const { power, link } of site.steps) {
      const { lower, terms } = rows[link];
      const drawn = terms.reduce((sum, [j, a]) => (j === power ? sum : sum + a * Math.round(values[j])), 0);
      candidate[power] = (lower - drawn) / coefficient(rows[link], power);
    }
    // A copy, because curves are remembered by their multipliers and the power has changed.
    const { duals, spans } = nearCeilings(values, rowDuals);
    const path = bestPath(duals, [], spans);
    site.steps.forEach(({ isDischarging, discharge, charge }, t) => {
      candidate[isDischarging] = Number(path?.modes[t] ?? values[discharge] > values[charge]);
    });
    return incumbent.offer(candidate);
  };

  return {
    offer,
    anneal(guide, annealing) {
      const { values } = restore({ values: Array.from(guide.values), objective: 0, bound: 0 });
      const scheduled = site.tasks.reschedule(values, costsOfPower(guide), annealing);
      const scaled = scheduled?.flatMap((value, j) => (positions[j] < 0 ? [] : [value / layout.units[j]]));
      if (scaled) offer(scaled, guide.rowDuals);
    },
  };
}

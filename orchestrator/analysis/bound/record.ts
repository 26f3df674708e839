import { z } from 'zod';
import { listSome } from '../../../protocol/errors.js';
import { type Prices, tariffSchema } from '../../../protocol/values.js';

/** The relative gap at which the search for the optimum ends. */
export const CLOSED_GAP = 1e-3;

export const boundSchema = z.strictObject({
  version: z.literal(1),
  scenario: z.string(),
  currency: z.string(),
  /** The revenue at the grid's prices, without the wind incentive and with it (round 1). */
  baseline: z.number(),
  incentiveOnly: z.number(),
  /** The revenue of the tariff below against the real followers. */
  bestKnown: z.number(),
  /** No tariff in the band earns more. Where it is null, `reason` says why. */
  upperBound: z.number().nullable(),
  /** `upperBound − bestKnown`, relative to the larger of the two in size. */
  gap: z.number().nullable(),
  closed: z.boolean(),
  reason: z.string().optional(),
  assumptions: z.array(z.string()),
  ...tariffSchema.shape,
});
export type Bound = z.infer<typeof boundSchema>;

/** What is known at some moment of the solve. */
export interface Findings extends Prices, Pick<Bound, 'baseline' | 'incentiveOnly' | 'bestKnown'> {
  /** The KKT form's bound, infinite until there is one. */
  ceiling: number;
  /** What rounding can add to it. */
  allowance: number;
  /** The VPPs with whole-number choices. */
  frozen: string[];
}

export function isClosed({ ceiling, bestKnown, allowance }: Findings): boolean {
  return ceiling - bestKnown <= CLOSED_GAP * Math.abs(bestKnown) + allowance;
}

const ASSUMPTIONS = [
  'Every VPP answers with a cheapest dispatch; the upper bound breaks ties in favour of the DSO.',
  "The caps on multipliers are derived, not assumed. The bound holds up to HiGHS's tolerances, and includes an allowance for them and for rounding to watts.",
];

function withoutBound(bound: Bound, reason: string): Bound {
  return { ...bound, upperBound: null, gap: null, closed: false, reason, assumptions: [] };
}

/** Withdraws an upper bound that a revenue really earned contradicts. */
export function checkAgainst(bound: Bound, revenue: number): Bound {
  if (bound.upperBound === null || revenue <= bound.upperBound) return bound;
  return withoutBound(
    bound,
    `it is withdrawn, because a tariff that was played earned ${revenue}, more than the solver allowed`,
  );
}

export function conclude(
  heading: Pick<Bound, 'scenario' | 'currency' | 'windIncentive'>,
  findings: Findings,
): Bound {
  const { baseline, incentiveOnly, bestKnown, buyPrice, sellPrice, ceiling, allowance, frozen } = findings;
  const upperBound = ceiling + allowance;
  const bound: Bound = {
    version: 1,
    ...heading,
    baseline,
    incentiveOnly,
    bestKnown,
    upperBound,
    gap: (upperBound - bestKnown) / (Math.max(Math.abs(upperBound), Math.abs(bestKnown)) || 1),
    closed: isClosed(findings),
    assumptions: ASSUMPTIONS,
    buyPrice,
    sellPrice,
  };
  if (frozen.length > 0) {
    return withoutBound(
      bound,
      `the KKT conditions do not describe whole-number choices, which a data center, storage with losses and a turbine that switches bring, and there are some in ${listSome(frozen)}`,
    );
  }
  if (!Number.isFinite(upperBound))
    return withoutBound(bound, 'the solver proved none; it may with more time');
  return checkAgainst(bound, bestKnown);
}

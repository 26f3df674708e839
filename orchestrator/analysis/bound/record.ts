import { z } from 'zod';
import { OBJECTIVE_NAMES } from '../../../agents/dso/objectives/list.js';
import { listSome } from '../../../protocol/errors.js';
import { tariffSchema } from '../../../protocol/tariff.js';
import type { Prices } from '../../../protocol/values.js';

/** The relative gap at which the search for the optimum ends. */
export const CLOSED_GAP = 1e-3;

export const boundSchema = z.strictObject({
  version: z.literal(1),
  scenario: z.string(),
  currency: z.string(),
  /** What the figures below are values of. Under `cooperative` a value is minus the system's cost. */
  objective: z.enum(OBJECTIVE_NAMES).default('dayAhead'),
  /** The value at the grid's prices, without the wind incentive and with it (round 1). */
  baseline: z.number(),
  incentiveOnly: z.number(),
  /** The value of the tariff that a run found. */
  found: z.number().optional(),
  /** The value of the tariff below against the real followers. */
  bestKnown: z.number(),
  /** Present where no price removed a tie: what the VPPs' equally cheap dispatches were seen to take from `bestKnown`. */
  tieLoss: z.number().optional(),
  /** No tariff in the band earns more. Where it is null, `reason` says why. */
  upperBound: z.number().nullable(),
  /** `upperBound − bestKnown`, relative to the larger of the two in size. */
  gap: z.number().nullable(),
  closed: z.boolean(),
  reason: z.string().optional(),
  assumptions: z.array(z.string()),
  /** The least possible system cost lies between these two. */
  cooperative: z.strictObject({ systemCost: z.number(), lowerBound: z.number() }).optional(),
  ...tariffSchema.shape,
});
export type Bound = z.infer<typeof boundSchema>;

/** What is known at some moment of the solve. */
export interface Findings
  extends
    Prices,
    Pick<Bound, 'baseline' | 'incentiveOnly' | 'bestKnown' | 'tieLoss' | 'found' | 'cooperative'> {
  /** The KKT form's bound, infinite until there is one. */
  ceiling: number;
  /** What rounding can add to it. */
  allowance: number;
  /** The bound that follows from the least system cost. */
  looseCeiling?: number;
  /** Objective `settled`: whether mean imbalances are sampled or may change with the tariff. */
  isInexact?: boolean;
  /** The VPPs with whole-number choices. */
  frozen: string[];
}

export function isClosed({ ceiling, bestKnown, allowance }: Findings): boolean {
  return ceiling - bestKnown <= CLOSED_GAP * Math.abs(bestKnown) + allowance;
}

const ASSUMPTIONS = {
  kkt: [
    'Every VPP answers with a cheapest dispatch; the upper bound breaks ties in favour of the DSO.',
    "The caps on multipliers are derived, not assumed. The bound holds up to HiGHS's tolerances, and includes an allowance for them and for rounding to watts.",
  ],
  loose: [
    "This upper bound is loose: it is the fleet's baseline cost less the least system cost, as if the DSO could keep the whole saving.",
  ],
  settled: [
    'The means follow from the distribution of the wind, not from samples. The upper bound covers the tariffs under which no wind is curtailed.',
  ],
};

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

function findReasonForNone(
  { frozen, isInexact, looseCeiling }: Findings,
  upperBound: number,
): string | undefined {
  if (isInexact)
    return 'wind may be curtailed or cut off at zero, so that the mean imbalances have no closed form';
  if (frozen.length > 0 && looseCeiling === undefined)
    return `the KKT conditions do not describe whole-number choices, which a data center, storage with losses and a turbine that switches bring, and there are some in ${listSome(frozen)}`;
  return Number.isFinite(upperBound) ? undefined : 'the solver proved none; it may with more time';
}

export function conclude(
  heading: Pick<Bound, 'scenario' | 'currency' | 'objective' | 'windIncentive'>,
  findings: Findings,
): Bound {
  const { baseline, incentiveOnly, found, bestKnown, tieLoss, cooperative, buyPrice, sellPrice } = findings;
  const { ceiling, allowance, looseCeiling = Infinity } = findings;
  const upperBound = Math.min(ceiling + allowance, looseCeiling);
  const assumptions = [
    ...(heading.objective === 'cooperative' ? [] : ASSUMPTIONS[upperBound < looseCeiling ? 'kkt' : 'loose']),
    ...(heading.objective === 'settled' ? ASSUMPTIONS.settled : []),
  ];
  const bound: Bound = {
    version: 1,
    ...heading,
    baseline,
    incentiveOnly,
    found,
    bestKnown,
    ...(tieLoss && { tieLoss }),
    upperBound,
    gap: (upperBound - bestKnown) / (Math.max(Math.abs(upperBound), Math.abs(bestKnown)) || 1),
    closed: isClosed({ ...findings, ceiling: upperBound - allowance }),
    assumptions,
    cooperative,
    buyPrice,
    sellPrice,
  };
  const reason = findReasonForNone(findings, upperBound);
  return reason ? withoutBound(bound, reason) : checkAgainst(bound, Math.max(bestKnown, found ?? bestKnown));
}

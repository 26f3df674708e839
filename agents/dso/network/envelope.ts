import { z } from 'zod';
import { LIMITS } from '../../../protocol/limits.js';
import { tradeLimitsSchema } from '../../../protocol/personal.js';
import { type Prices, toMegawatts, toWatts } from '../../../protocol/values.js';
import { clamp, times, zeros } from '../../common/numbers.js';
import { approachOf } from './approach.js';
import { type Constraints, constraintsOf, isSafe, type Network } from './network.js';
import { createProjection } from './projection.js';
import { growRoom } from './room.js';
import { across, findSafePoint, MARGIN, type Question, sizesOf } from './safe-point.js';

/** Each VPP's limits for the day, known in the field as a dynamic operating envelope. */
export const envelopeSchema = z.strictObject({
  limits: z.array(tradeLimitsSchema),
  /** By VPP and step, per MWh. The private modes find none. */
  congestionPrices: z.array(z.array(z.number())).optional(),
  /** Whether the questions ran out, as they may with whole-number choices. */
  isUnsettled: z.boolean().optional(),
  /** The steps for which no safe trades were found. */
  unsafeSteps: z.array(z.int()),
});
export type Envelope = z.infer<typeof envelopeSchema>;

/** The dispatch behind a reply may lie this far from it, and still be rounded to the same watt. */
const ROUNDING_WATTS = 0.49;

function envelopeAround(constraints: Constraints, trades: number[][], sizes: readonly number[]): Envelope {
  const boxes = trades[0].map((_, t) => growRoom(constraints, t, across(trades, t), sizes));
  const edges = (side: number, i: number): number[] =>
    boxes.map((box, t) => {
      const safe = toWatts(trades[i][t]);
      const room = Math.trunc(
        clamp(box[side][i] - trades[i][t], -LIMITS.megawatts, LIMITS.megawatts) / toMegawatts(1),
      );
      return Number(toMegawatts(safe + room + (side ? ROUNDING_WATTS : -ROUNDING_WATTS)).toFixed(8));
    });
  const unsafeSteps = times(boxes.length, (t) => t).filter(
    (t) => !isSafe(constraints.check(t, across(trades, t))),
  );
  return { limits: trades.map((_, i) => ({ minTrade: edges(0, i), maxTrade: edges(1, i) })), unsafeSteps };
}

/** Limits around the safe trades that cost the fleet least. */
export async function negotiateEnvelope(
  network: Network,
  grid: Prices,
  unlimited: number[][],
  ask: Question,
): Promise<Envelope> {
  const constraints = constraintsOf(network);
  const { trades, congestionPrices, isSettled } = await findSafePoint(constraints, grid, unlimited, ask);
  const rounded = congestionPrices.map((own) => own.map((price) => Number(price.toFixed(6)) + 0));
  return {
    ...envelopeAround(constraints, trades, sizesOf(unlimited)),
    congestionPrices: rounded,
    isUnsettled: !isSettled,
  };
}

/** Limits from the network and the buses alone: equal shares of the room around the safe trades nearest to zero. */
export function blindEnvelope(network: Network): Envelope {
  const constraints = constraintsOf(network);
  const equal = network.buses.map(() => 1);
  const nearest = network.loadScale.map((_, t) => {
    const [approach, idle] = [approachOf(constraints, t, equal.length), zeros(equal.length)];
    return approach.isIdleSafe
      ? idle
      : createProjection(constraints, t, equal, approach).project(idle, MARGIN);
  });
  return envelopeAround(
    constraints,
    equal.map((_, i) => across(nearest, i)),
    equal,
  );
}

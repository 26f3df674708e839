import { z } from 'zod';
import { seriesSetting } from '../../common/series.js';
import { type Bus, busIndex, feederSchema, isPlainRadial, isSlack } from './feeder.js';
import { createPowerFlow, type Flow } from './power-flow.js';

export const networkSettingsSchema = z.strictObject({
  loadScale: seriesSetting({
    quantity: 'ratio',
    least: 0,
    most: 1000,
    fallback: 1,
    meaning: "Multiplies the file's own loads",
  }),
  minVoltage: z
    .number()
    .min(0)
    .max(2)
    .optional()
    .describe("Per unit, at every bus but a slack; else the file's, else 0.9"),
  maxVoltage: z.number().min(0).max(2).optional().describe("Likewise; else the file's, else 1.1"),
  control: z
    .enum(['limits', 'none'])
    .default('limits')
    .describe('limits: each VPP gets a least and a greatest trade; none only reports'),
});

/** The DSO's feeder on one day, with the bus of each of the game's VPPs. */
export const networkSchema = networkSettingsSchema.extend({ feeder: feederSchema, buses: z.array(z.int()) });
export type Network = z.infer<typeof networkSchema>;

/** A tenth of a branch's rating counts like a hundredth of the voltage. */
const LOADING_WEIGHT = 0.1;
/** A breach below this, in per unit of voltage, is rounding. */
export const BREACH_TOLERANCE = 1e-5;

export function voltageLimitsOf(
  network: Pick<Network, 'minVoltage' | 'maxVoltage'>,
  bus: Bus,
): [least: number, most: number] {
  if (isSlack(bus) || bus.ids.length === 0) return [-Infinity, Infinity];
  // Network files hold 0, or 2 and more, where no limit was set.
  const { minVoltage: least = 0, maxVoltage: most = 0 } = bus;
  return [
    network.minVoltage ?? (least > 0 ? least : 0.9),
    network.maxVoltage ?? (most > 0 && most < 2 ? most : 1.1),
  ];
}

/** The feeder under some trades. */
export interface Check {
  flow: Flow;
  /** By how much each limit is broken, or less than 0: two for each bus's voltage, then two for each branch's ends. */
  breaches: Float64Array;
}

/** The network's limits, as functions of the VPPs' trades. */
export interface Constraints {
  isPlainRadial: boolean;
  /** Limits from this one on are ratings. */
  firstRating: number;
  check(step: number, trades: ArrayLike<number>, near?: Check): Check | undefined;
  /** How a breach changes with each VPP's trade. */
  slopes(check: Check, limit: number): number[];
}

export function worstOf({ breaches }: Check): number {
  let worst = -Infinity;
  for (const breach of breaches) if (breach > worst) worst = breach;
  return worst;
}

export function isSafe(check: Check | undefined): boolean {
  return check !== undefined && worstOf(check) <= BREACH_TOLERANCE;
}

export function constraintsOf(network: Network): Constraints {
  const { feeder, loadScale } = network;
  const powerFlow = createPowerFlow(feeder);
  const index = busIndex(feeder);
  const places = network.buses.map((id) => index.get(id) ?? 0);
  const edges = feeder.buses.flatMap((bus) => voltageLimitsOf(network, bus));
  const isRated = feeder.branches.map(({ rating }) => rating !== undefined);
  const firstRating = edges.length;
  // A bus's two limits share one sensitivity.
  let latest: { flow: Flow; subject: number; perDraw: Float64Array } | undefined;
  return {
    isPlainRadial: isPlainRadial(feeder),
    firstRating,
    check(step, trades, near) {
      const draws = new Float64Array(feeder.buses.length);
      places.forEach((bus, i) => (draws[bus] += trades[i]));
      const flow = powerFlow.solve(loadScale[step], draws, near?.flow);
      if (!flow) return undefined;
      const breaches = new Float64Array(firstRating + flow.loading.length);
      for (let k = 0; k < firstRating; k++) breaches[k] = (k & 1 ? 1 : -1) * (flow.state[k | 1] - edges[k]);
      for (let end = 0; end < flow.loading.length; end++)
        breaches[firstRating + end] = isRated[end >> 1]
          ? LOADING_WEIGHT * (flow.loading[end] - 1)
          : -Infinity;
      return { flow, breaches };
    },
    slopes({ flow }, limit) {
      const isVoltage = limit < firstRating;
      const subject = isVoltage ? limit | 1 : limit;
      if (latest?.flow !== flow || latest.subject !== subject) {
        const of = isVoltage ? { bus: limit >> 1 } : { end: limit - firstRating };
        latest = { flow, subject, perDraw: powerFlow.sensitivity(flow, of) };
      }
      const { perDraw } = latest;
      const factor = isVoltage ? (limit & 1 ? 1 : -1) : LOADING_WEIGHT;
      return places.map((bus) => factor * perDraw[bus]);
    },
  };
}

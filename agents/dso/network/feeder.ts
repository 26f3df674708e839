import { z } from 'zod';

const complexSchema = z.tuple([z.number(), z.number()]);
const indexSchema = z.int().min(0);

const busSchema = z.strictObject({
  /** The file's numbers for it: several where closed switches join buses, and none at a line's open end. */
  ids: z.array(z.int()),
  /** MW and Mvar. `loadScale` multiplies the load alone. */
  load: complexSchema,
  generation: complexSchema,
  /** Conductance and susceptance, per unit. */
  shunt: complexSchema,
  /** The magnitude that a generator or the grid holds here, per unit. */
  setVoltage: z.number().positive().optional(),
  /** In radians. Only a slack has one. */
  slackAngle: z.number().optional(),
  minVoltage: z.number().optional(),
  maxVoltage: z.number().optional(),
  /** The file's stored voltage, per unit and in radians, where the power flow needs it to start from. */
  start: z.strictObject({ magnitude: z.number().positive(), angle: z.number() }).optional(),
});
export type Bus = z.infer<typeof busSchema>;

/** A π section behind an ideal transformer at its `from` end, per unit, as in MATPOWER. */
const branchSchema = z.strictObject({
  from: indexSchema,
  to: indexSchema,
  /** Resistance and reactance. */
  impedance: complexSchema,
  /** Conductance and susceptance at each end. */
  shunts: z.tuple([complexSchema, complexSchema]),
  ratio: z.number().positive(),
  /** In radians. A positive shift makes the `to` end lag. */
  shift: z.number(),
  /** MVA at each end. A rating of current is given as the MVA that it carries at 1 per unit. */
  rating: z
    .strictObject({ mva: z.tuple([z.number().positive(), z.number().positive()]), isCurrent: z.boolean() })
    .optional(),
});
export type Branch = z.infer<typeof branchSchema>;

/** What is in service of a network. Every bus is connected to a slack. */
export const feederSchema = z
  .strictObject({
    baseMva: z.number().positive(),
    buses: z.array(busSchema).min(1),
    branches: z.array(branchSchema),
  })
  .refine(
    ({ buses, branches }) => branches.every(({ from, to }) => Math.max(from, to) < buses.length),
    'has a branch to a bus that is not there',
  );
export type Feeder = z.infer<typeof feederSchema>;

export function isSlack({ slackAngle }: Bus): boolean {
  return slackAngle !== undefined;
}

/** How a bus is reached from a slack. */
export interface Visit {
  bus: number;
  via?: Branch;
  parent?: number;
}

/** The buses that a slack feeds, nearest first. */
export function walkFromSlacks({ buses, branches }: Pick<Feeder, 'buses' | 'branches'>): Visit[] {
  const attached = buses.map((): Branch[] => []);
  for (const branch of branches) for (const end of [branch.from, branch.to]) attached[end].push(branch);
  const isSeen = buses.map(isSlack);
  const visits = buses.flatMap((_, bus): Visit[] => (isSeen[bus] ? [{ bus }] : []));
  for (const { bus: parent } of visits) {
    for (const via of attached[parent]) {
      const bus = via.from === parent ? via.to : via.from;
      if (!isSeen[bus]) visits.push({ bus, via, parent });
      isSeen[bus] = true;
    }
  }
  return visits;
}

/** Whether power reaches each bus on one path, and only slacks hold their voltage. */
export function isPlainRadial({ buses, branches }: Feeder): boolean {
  return (
    branches.length === buses.filter((bus) => bus.setVoltage === undefined).length &&
    buses.every((bus) => isSlack(bus) || bus.setVoltage === undefined)
  );
}

/** Each bus's place, by the file's numbers. */
export function busIndex({ buses }: { buses: readonly Pick<Bus, 'ids'>[] }): Map<number, number> {
  return new Map(buses.flatMap(({ ids }, index) => ids.map((id) => [id, index] as const)));
}

export function busName({ ids }: Bus): string {
  return String(ids[0] ?? 'an open end');
}

// Single VPPs' totals in a sweep, with and without capital.
import { z } from 'zod';
import { sum } from '../../agents/common/numbers.js';
import { keysOf } from '../input/scenario/paths.js';
import type { Period } from '../results/period.js';
import { type Field, money } from '../results/table.js';

/** Of a larger fleet, a sweep keeps only the VPPs whose settings it varies. */
export const MOST_KEPT_VPPS = 20;

export const OUTCOMES = ['baseline', 'optimized'] as const;

/** Over all days, whether or not the search saw them. */
export const fleetCostsSchema = z.strictObject({
  size: z.int(),
  capitalCost: z.number(),
  /** `baseline` and `optimized` are costs without capital. `place` is that in the scenario's list. */
  vpps: z.array(
    z.strictObject({
      id: z.string(),
      place: z.int(),
      capitalCost: z.number(),
      baseline: z.number(),
      optimized: z.number(),
    }),
  ),
});
export type FleetCosts = z.infer<typeof fleetCostsSchema>;
export type VppCosts = FleetCosts['vpps'][number];

/** The one VPP whose setting a path names. As in `--set`, an id comes before a place. */
export function ownerOf(path: string, { size, vpps }: FleetCosts): string | undefined {
  const [list, key] = keysOf(path);
  if (list !== 'vpps') return undefined;
  if (key === '*') return size === 1 ? vpps.at(0)?.id : undefined;
  return (vpps.find(({ id }) => id === key) ?? vpps.find(({ place }) => place === Number(key)))?.id;
}

/** Nothing unless every VPP's cost is known. */
export function fleetCostsOf(period: Period, paths: readonly string[]): FleetCosts | undefined {
  const vpps = period.vpps.flatMap(({ id, baseline: { cost, capitalCost = 0 }, optimized }, place) =>
    cost === undefined || optimized.cost === undefined
      ? []
      : [{ id, place, capitalCost, baseline: cost, optimized: optimized.cost }],
  );
  if (vpps.length < period.vpps.length) return undefined;
  const all = { size: vpps.length, capitalCost: sum(vpps.map(({ capitalCost }) => capitalCost)), vpps };
  const varied = paths.map((path) => ownerOf(path, all));
  return all.size > MOST_KEPT_VPPS ? { ...all, vpps: vpps.filter(({ id }) => varied.includes(id)) } : all;
}

/** The last columns of `sweep.csv`. */
export function fleetCostFields<Row>(
  rows: readonly Row[],
  fleetOf: (row: Row) => FleetCosts | undefined,
): Field<Row>[] {
  const ids = new Set(rows.flatMap((row) => fleetOf(row)?.vpps.map(({ id }) => id) ?? []));
  const ofVpp = (id: string, name: string, meaning: string, of: (vpp: VppCosts) => number): Field<Row> =>
    money(`${name}.${id}`, meaning, (row: Row) => {
      const vpp = fleetOf(row)?.vpps.find((other) => other.id === id);
      return vpp && of(vpp);
    });
  return [
    money(
      'vppCapitalCost',
      `The capital cost of all VPPs. Of more than ${MOST_KEPT_VPPS} VPPs, only those that are varied have columns of their own; each run's vpp-totals.csv or costs.csv has all`,
      (row: Row) => fleetOf(row)?.capitalCost,
    ),
    ...[...ids].flatMap((id) =>
      OUTCOMES.flatMap((outcome) => {
        const meaning = `The cost of ${id} under the ${outcome} tariff, day ahead`;
        return [
          ofVpp(id, `${outcome}Cost`, `${meaning}, without capital`, (vpp) => vpp[outcome]),
          ofVpp(
            id,
            `${outcome}TotalCost`,
            `${meaning}, with capital`,
            (vpp) => vpp[outcome] + vpp.capitalCost,
          ),
        ];
      }),
    ),
  ];
}

import { mean, sum } from '../../agents/common/numbers.js';
import { DETAILS } from '../../agents/dso/game.js';
import { OBJECTIVE_NAMES } from '../../agents/dso/objectives/list.js';
import { describePath } from '../input/scenario/paths.js';
import { figureField, FIGURES, type Figures } from '../results/figures.js';
import type { Period } from '../results/period.js';
import { count, defineTable, type Field, fieldsOfType, money, type Table, text } from '../results/table.js';
import type { Bound } from './bound/record.js';
import { fleetCostFields, fleetCostsOf, fleetCostsSchema } from './sweep-vpps.js';
import { z } from 'zod';

export const figuresSchema = z
  .partialRecord(z.enum(FIGURES), z.number())
  .transform((figures) => figures as Figures);
export const pointFolderSchema = z.string().regex(/^points\/[0-9a-f]{16}$/);
const valueSchema = z.union([z.number(), z.string()]);

const pointSchema = z.strictObject({
  /** In the order of the sweep's `paths`. */
  values: z.array(valueSchema),
  seed: z.int(),
  /** The run's own folder, within the sweep's. Its name is a hash of the scenario that it plays. */
  folder: pointFolderSchema,
  /** Present once it is played. Of a period, the figures are its totals. */
  played: z
    .strictObject({
      baseline: figuresSchema,
      optimized: figuresSchema,
      /** With `--search-to`: the totals of the days after it. */
      unseen: z.strictObject({ baseline: figuresSchema, optimized: figuresSchema }).optional(),
      objective: z.enum(OBJECTIVE_NAMES).optional(),
      isSheet: z.literal(true).optional(),
      rounds: z.int(),
      excessBound: z.number().optional(),
      bestKnown: z.number().optional(),
      upperBound: z.number().optional(),
      notes: z.array(z.string()),
      fleet: fleetCostsSchema.optional(),
    })
    .optional(),
  error: z.string().optional(),
});
export type SweepPoint = z.infer<typeof pointSchema>;
export type Played = NonNullable<SweepPoint['played']>;

/** A sweep's `sweep.json`. */
export const sweepSchema = z.strictObject({
  version: z.literal(1),
  scenario: z.string(),
  currency: z.string(),
  period: z.string().optional(),
  detail: z.enum(DETAILS).optional(),
  paths: z.array(z.string()),
  points: z.array(pointSchema),
});
export type Sweep = z.infer<typeof sweepSchema>;

export function playedOf(period: Period, bound?: Bound, paths: readonly string[] = []): Played {
  const { totals, days, notes, objective, search, unseen, sheet } = period;
  const excesses = days.flatMap(({ excessBound }) => excessBound ?? []);
  return {
    ...totals,
    unseen: unseen && { baseline: unseen.baseline, optimized: unseen.optimized },
    objective,
    isSheet: sheet && true,
    // A round of a standing sheet is played on all days.
    rounds: search?.objectiveHistory.length ?? sum(days.map(({ rounds }) => rounds)),
    excessBound: excesses.length === days.length ? sum(excesses) : undefined,
    bestKnown: bound?.bestKnown,
    upperBound: bound?.upperBound ?? undefined,
    notes,
    fleet: fleetCostsOf(period, paths),
  };
}

export const playsSheets = ({ points }: Sweep): boolean => points.some(({ played }) => played?.isSheet);

export function labelOf(
  paths: readonly string[],
  { values, seed }: Pick<SweepPoint, 'values'> & { seed?: number },
): string {
  const settings = paths.map((path, k) => `${path}=${values[k]}`);
  return [...settings, ...(seed === undefined ? [] : [`seed ${seed}`])].join(', ');
}

/** A figure's two columns, under the baseline and under the optimized tariff. */
export function figureFields<Row>(
  key: keyof Figures,
  outcomesOf: (row: Row) => Pick<Played, 'baseline' | 'optimized'> | undefined,
  isUnseen: boolean = false,
): Field<Row>[] {
  return (['baseline', 'optimized'] as const).map((outcome) => {
    const field = figureField<Row>(key, (row) => outcomesOf(row)?.[outcome]);
    const name = key === 'dsoRevenue' ? 'Revenue' : key[0].toUpperCase() + key.slice(1);
    return {
      ...field,
      name: outcome + name + (isUnseen ? 'Unseen' : ''),
      description: `${field.description}, under the ${outcome} tariff${isUnseen ? ', on the days after --search-to' : ''}`,
    };
  });
}

const totalFields = (key: keyof Figures): Field<SweepPoint>[] =>
  figureFields(key, ({ played }: SweepPoint) => played);
const unseenFields = (key: keyof Figures): Field<SweepPoint>[] =>
  figureFields(key, ({ played }: SweepPoint) => played?.unseen, true);

/** The columns of format version 1 keep their places, and these follow them. */
const LATE_FIGURES: (keyof Figures)[] = ['peak', 'emissions'];

export function sweepTable({ paths, points }: Sweep): Table {
  const settings = paths.map((path, k): Field<SweepPoint> => {
    const isNumeric = points.every(({ values }) => typeof values[k] === 'number');
    const meaning = ['The setting that is varied', describePath(path)].filter(Boolean).join('. ');
    const kind = isNumeric ? fieldsOfType('number', 'as in the scenario') : text;
    return kind(path, meaning, ({ values }: SweepPoint) => values[k]);
  });
  const hasUnseen = points.some(({ played }) => played?.unseen);
  return defineTable<SweepPoint>(
    'sweep',
    'A row for each run. One that is not finished has no figures',
    () => points,
    [
      ...settings,
      count('seed', "The scenario's seed, for the search and the wind's errors", ({ seed }) => seed),
      ...FIGURES.filter((key) => !LATE_FIGURES.includes(key)).flatMap(totalFields),
      count('rounds', 'The rounds that the search played', ({ played }) => played?.rounds),
      money(
        'excessBound',
        'Objective cooperative: the most by which the system cost exceeds the least',
        ({ played }) => played?.excessBound,
      ),
      money(
        'bestKnown',
        "With --bound: the objective's best value found with full information",
        ({ played }) => played?.bestKnown,
      ),
      money(
        'upperBound',
        "With --bound: the proven limit of the objective's value",
        ({ played }) => played?.upperBound,
      ),
      text('folder', "The run's own folder, with its report and tables", ({ folder }) => folder),
      text('error', 'Why the run failed, if it did', ({ error }) => error),
      ...LATE_FIGURES.flatMap(totalFields),
      ...(hasUnseen ? (['dsoRevenue', 'peak'] as const).flatMap(unseenFields) : []),
      ...fleetCostFields(points, ({ played }) => played?.fleet),
    ],
  );
}

/** The runs that differ only in their seed. */
export interface SeedGroup {
  values: SweepPoint['values'];
  played: Played[];
}

/** With `--search-to`, the figures are those of the unseen days. */
export function groupBySettings({ points }: Sweep): SeedGroup[] {
  const groups = new Map<string, SeedGroup>();
  for (const { values, played } of points) {
    const group = groups.get(JSON.stringify(values)) ?? { values, played: [] };
    groups.set(JSON.stringify(values), group);
    if (played) group.played.push({ ...played, ...played.unseen });
  }
  return [...groups.values()];
}

export interface Spread {
  mean: number;
  least: number;
  most: number;
}

export function spreadOf(
  { played }: SeedGroup,
  valueOf: (played: Played) => number | undefined,
): Spread | null {
  const values = played.flatMap((own) => valueOf(own) ?? []);
  return values.length > 0
    ? { mean: mean(values), least: Math.min(...values), most: Math.max(...values) }
    : null;
}

/** The optimized figure less the baseline's. */
export function changeIn(key: keyof Figures): (played: Played) => number | undefined {
  return ({ baseline, optimized }) => {
    const [before, after] = [baseline[key], optimized[key]];
    return before === undefined || after === undefined ? undefined : after - before;
  };
}

import { z } from 'zod';
import { findBoundsFault, snapToBand } from '../../../agents/dso/forms/band.js';
import { unknownsOf } from '../../../agents/dso/forms/sheet/rates.js';
import { openSheetSchema, type Sheet, sheetSchema } from '../../../agents/dso/forms/sheet/schema.js';
import { InputError } from '../../../protocol/errors.js';
import { type Tariff, tariffOf, tariffSchema } from '../../../protocol/tariff.js';
import { costSchema, moneySchema, perStep, type Prices } from '../../../protocol/values.js';
import { readDocument } from '../files/document.js';
import { parseOrExplain, refuseFaults } from '../files/explain.js';
import type { Scenario } from './schema.js';
import { sheetFaults } from './sheet-faults.js';

const tariffAmongOtherFields = z.object(tariffSchema.shape);

/** A run's result and a bound each stand for their tariff. */
const holderSchema = z.union([
  z.object({ optimized: tariffAmongOtherFields }).transform(({ optimized }) => optimized),
  z
    .looseObject({ bestKnown: z.number() })
    .transform((bound): unknown => bound)
    .pipe(tariffAmongOtherFields),
]);

function tariffIn(document: unknown): unknown {
  return holderSchema.safeParse(document).data ?? document;
}

/** Refuses a user's tariff unless it keeps the grid's band but for rounding. `source` names it in the error. */
export function tariffInBand(grid: Prices, tariff: Tariff, source: string): Tariff {
  const prices = snapToBand(grid, tariff);
  const fault = findBoundsFault(grid, prices);
  if (fault) throw new InputError(`${source}: ${fault}`);
  return tariffOf({ ...tariff, ...prices });
}

/** Reads a tariff for `scenario`. */
export function loadTariff(file: string, { grid, dso }: Scenario): Tariff {
  const price = z.union([
    moneySchema.transform((value) => grid.buyPrice.map(() => value)),
    perStep(moneySchema),
  ]);
  const schema = tariffSchema.extend({
    version: z.literal(1).optional(),
    buyPrice: price,
    sellPrice: price,
    windIncentive: costSchema.default(dso.windIncentive),
  });
  const written = parseOrExplain(schema, tariffIn(readDocument(file)), file);
  return tariffInBand(grid, written, file);
}

/** A sheet's file may name its version. A run's result and a period's summary each stand for their sheet. */
function sheetIn(document: unknown): unknown {
  const { data } = z
    .looseObject({ version: z.literal(1), sheet: z.unknown().optional() })
    .safeParse(document);
  if (!data) return document;
  return data.sheet ?? Object.fromEntries(Object.entries(data).filter(([key]) => key !== 'version'));
}

/** Checks a user's sheet for these days. `source` names it in errors. */
export function parseSheet(document: unknown, source: string, days: readonly Scenario[]): Sheet {
  const [unknown] = unknownsOf(parseOrExplain(openSheetSchema, sheetIn(document), source));
  if (unknown)
    throw new InputError(
      `${source}: ${unknown.name} is a range, but a sheet that is evaluated needs numbers. To search it, make it the scenario's dso.sheet, and use run`,
    );
  const sheet = parseOrExplain(sheetSchema, sheetIn(document), source);
  for (const day of days) refuseFaults(source, sheetFaults(sheet, 'sheet', day));
  return sheet;
}

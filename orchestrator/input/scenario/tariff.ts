import { z } from 'zod';
import { findBoundsFault, snapToBand } from '../../../agents/dso/forms/band.js';
import { InputError } from '../../../protocol/errors.js';
import { type Tariff, tariffSchema } from '../../../protocol/tariff.js';
import { costSchema, moneySchema, perStep, type Prices } from '../../../protocol/values.js';
import { readDocument } from '../files/document.js';
import { parseOrExplain } from '../files/explain.js';
import type { Scenario } from './schema.js';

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
  return { ...prices, windIncentive: tariff.windIncentive };
}

/** Reads a tariff for `scenario`. */
export function loadTariff(file: string, { grid, dso }: Scenario): Tariff {
  const price = z.union([
    moneySchema.transform((value) => grid.buyPrice.map(() => value)),
    perStep(moneySchema),
  ]);
  const schema = z.strictObject({
    version: z.literal(1).optional(),
    buyPrice: price,
    sellPrice: price,
    windIncentive: costSchema.default(dso.windIncentive),
  });
  const written = parseOrExplain(schema, tariffIn(readDocument(file)), file);
  return tariffInBand(grid, written, file);
}

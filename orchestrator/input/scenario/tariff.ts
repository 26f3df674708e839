import { z } from 'zod';
import { clamp } from '../../../agents/common/numbers.js';
import { findBoundsFault } from '../../../agents/dso/revenue.js';
import { InputError } from '../../../protocol/errors.js';
import { costSchema, moneySchema, perStep, type Tariff, tariffSchema } from '../../../protocol/values.js';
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

/** Reads a tariff for `scenario`. A price that leaves its band only by rounding is put on the band's edge. */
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
  const snap = (price: number, low: number, high: number): number => {
    const inside = clamp(price, low, high);
    return Math.abs(inside - price) <= 1e-9 * Math.max(1, Math.abs(price)) ? inside : price;
  };
  const buyPrice = written.buyPrice.map((price, t) => snap(price, grid.sellPrice[t], grid.buyPrice[t]));
  const sellPrice = written.sellPrice.map((price, t) => snap(price, grid.sellPrice[t], buyPrice[t]));
  const fault = findBoundsFault(grid, { buyPrice, sellPrice });
  if (fault) throw new InputError(`${file}: ${fault}`);
  return { buyPrice, sellPrice, windIncentive: written.windIncentive };
}

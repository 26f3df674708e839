import { clamp } from '../../../agents/common/numbers.js';
import { InputError } from '../../../protocol/errors.js';
import type { Reading } from './reading.js';
import type { FileSeries } from './settings.js';

/** Applies the series' scale, offset, min and max. */
export function adjust(
  { values, ...reading }: Reading,
  { scale, offset, min = -Infinity, max = Infinity }: FileSeries,
): Reading {
  if (min > max) throw new InputError(`min is ${min}, which is above max, ${max}. Swap the two`);
  // Fifteen digits drop the binary noise of a conversion, so that 1150 kW is 1.15 MW.
  const isConverted = reading.unit.factor !== 1 || scale !== 1 || offset !== 0 || reading.unit.isEnergy;
  const scaled = values
    .map((value) => (isConverted ? Number((value * scale + offset).toPrecision(15)) : value))
    // A step in which no row of levels ends asks for none.
    .map((value) => (Number.isNaN(value) && reading.isLevel ? 0 : value));
  return {
    ...reading,
    values: scaled.map((value) => clamp(value, min, max)),
    clipped: scaled.filter((value) => value < min || value > max).length,
  };
}

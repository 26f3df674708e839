import type { z } from 'zod';
import { powerSeries } from '../../common/series.js';
import { addColumn } from '../../solver/program/program.js';
import type { Device } from './device.js';

/** `0 ≤ output ≤ forecast`, free of cost. */
function renewable<Name extends string>(
  name: Name,
  label: string,
  preference: number,
): Device<z.ZodArray<z.ZodNumber>, Name, never> {
  return {
    schema: powerSeries('Forecast in MW'),
    power: { name, label },
    add: ({ program }, forecast) => ({
      injection: forecast.map((upper) => [[addColumn(program, { upper, preference }), 1]]),
    }),
  };
}

// The tie rule: at equal cost, use renewables rather than curtail them, and curtail wind before solar.
export const wind = renewable('wind', 'Wind', 1);
export const solar = renewable('solar', 'Solar', 2);

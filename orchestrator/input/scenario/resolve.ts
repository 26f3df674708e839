import { times } from '../../../agents/common/numbers.js';
import { InputError } from '../../../protocol/errors.js';
import { LIMITS } from '../../../protocol/limits.js';
import { refuseFaults } from '../files/explain.js';
import type { SeriesReader } from '../series/reader.js';
import type { Quantity } from '../series/units.js';
import type { Scenario, ScenarioFile, Series } from './schema.js';

const RANGES: Record<Quantity, [least: number, most: number]> = {
  price: [-LIMITS.money, LIMITS.money],
  power: [0, LIMITS.megawatts],
};

interface Field {
  name: string;
  series: Series;
  quantity: Quantity;
  values: number[];
}

/** Loads the libraries for tables only when a scenario names a file. */
export function lazySeriesReader(folder: string): SeriesReader {
  let reader: SeriesReader | undefined;
  return async (...request) => {
    reader ??= (await import('../series/reader.js')).createSeriesReader(folder);
    return reader(...request);
  };
}

/** The number of steps, and what sets it. */
async function countSteps(
  { date, timeZone, stepMinutes }: ScenarioFile,
  fields: Field[],
): Promise<[number, string]> {
  if (timeZone !== undefined) {
    const { boundsOf, zoneNamed } = await import('../series/zones.js');
    const zone = zoneNamed(timeZone);
    if (date !== undefined) {
      const [start, end] = boundsOf(date, zone);
      const minutes = (end - start) / 60_000;
      if (minutes % stepMinutes === 0) return [minutes / stepMinutes, `${date} in ${timeZone}`];
      throw new InputError(`${date} in ${timeZone} has ${minutes / 60} hours. Use a smaller stepMinutes`);
    }
  }
  for (const { name, series } of fields) if (Array.isArray(series)) return [series.length, name];
  return [(24 * 60) / stepMinutes, 'the day'];
}

async function naming<T>(prefix: string, work: Promise<T>): Promise<T> {
  try {
    return await work;
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${prefix}: ${error.message}`) : error;
  }
}

/** Turns every series into one number per step. */
export async function resolveSeries(
  file: ScenarioFile,
  source: string,
  read: SeriesReader,
): Promise<Scenario> {
  const fields: Field[] = [];
  const declare = (name: string, series: Series, quantity: Quantity): number[] => {
    const values: number[] = [];
    fields.push({ name, series, quantity, values });
    return values;
  };
  const settings = { ...file };
  delete settings.$schema;
  const scenario: Scenario = {
    ...settings,
    grid: {
      buyPrice: declare('grid.buyPrice', file.grid.buyPrice, 'price'),
      sellPrice: declare('grid.sellPrice', file.grid.sellPrice, 'price'),
    },
    vpps: file.vpps.map((vpp, i) => {
      if (vpp.external) return vpp;
      const load = declare(`vpps[${i}].load`, vpp.load, 'power');
      const [wind, solar] = (['wind', 'solar'] as const).map((kind) =>
        vpp[kind] === undefined ? undefined : declare(`vpps[${i}].${kind}`, vpp[kind], 'power'),
      );
      return { ...vpp, load, wind, solar };
    }),
  };

  const [steps, origin] = await naming(source, countSteps(file, fields));
  const { date, timeZone, stepMinutes, currency } = file;
  const day = { date, timeZone, stepMinutes, currency, steps };
  const faults: string[] = [];
  for (const { name, series, quantity, values } of fields) {
    const isFile = typeof series === 'object' && !Array.isArray(series);
    const numbers = isFile ? await naming(`${source}: ${name}`, read(series, quantity, day)) : series;
    values.push(
      ...(Array.isArray(numbers) ? numbers : times(steps, () => numbers)).map((value) => value + 0),
    );
    if (values.length !== steps) {
      faults.push(`${name} has ${values.length} values, but ${origin} has ${steps}. Give one per step`);
    }
    const [least, most] = RANGES[quantity];
    const t = values.findIndex((value) => !(value >= least && value <= most));
    const hint = isFile ? `. Check ${series.file}, unit, scale and offset` : '';
    if (t >= 0) faults.push(`${name}[${t}] is ${values[t]}, but must be from ${least} to ${most}${hint}`);
  }
  refuseFaults(source, faults);
  return scenario;
}

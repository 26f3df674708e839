import { times } from '../../../agents/common/numbers.js';
import { plantSchema } from '../../../agents/vpp/spec.js';
import { InputError } from '../../../protocol/errors.js';
import { refuseFaults } from '../files/explain.js';
import type { SeriesReader } from '../series/reader.js';
import { gridSchema, type Scenario, type ScenarioFile } from './schema.js';
import { replaceSeries, type SeriesField } from './written.js';

interface Field extends SeriesField {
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
  const declare = (field: SeriesField): number[] => {
    const values: number[] = [];
    fields.push({ ...field, values });
    return values;
  };
  const settings = { ...file };
  delete settings.$schema;
  const scenario: Scenario = {
    ...settings,
    grid: replaceSeries(gridSchema, file.grid, 'grid', declare),
    vpps: file.vpps.map((vpp, i) =>
      vpp.external ? vpp : replaceSeries(plantSchema, vpp, `vpps[${i}]`, declare),
    ),
  };

  const [steps, origin] = await naming(source, countSteps(file, fields));
  const { date, timeZone, stepMinutes, currency } = file;
  const day = { date, timeZone, stepMinutes, currency, steps };
  const faults: string[] = [];
  for (const { name, series, quantity, least, most, values } of fields) {
    const isFile = typeof series === 'object' && !Array.isArray(series);
    const numbers = isFile ? await naming(`${source}: ${name}`, read(series, quantity, day)) : series;
    values.push(
      ...(Array.isArray(numbers) ? numbers : times(steps, () => numbers)).map((value) => value + 0),
    );
    if (values.length !== steps) {
      faults.push(`${name} has ${values.length} values, but ${origin} has ${steps}. Give one per step`);
    }
    const t = values.findIndex((value) => !(value >= least && value <= most));
    const hint = isFile ? `. Check ${series.file}, unit, scale and offset` : '';
    if (t >= 0) faults.push(`${name}[${t}] is ${values[t]}, but must be from ${least} to ${most}${hint}`);
  }
  refuseFaults(source, faults);
  return scenario;
}

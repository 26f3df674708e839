import { times } from '../../../agents/common/numbers.js';
import { networkSettingsSchema } from '../../../agents/dso/network/network.js';
import { InputError } from '../../../protocol/errors.js';
import { refuseFaults } from '../files/explain.js';
import type { SeriesReader } from '../series/reader.js';
import type { Reading } from '../series/reading.js';
import type { FileSeries } from '../series/settings.js';
import type { DateRange } from './period.js';
import { pinDay } from './pinned-day.js';
import { gridSchema, type OwnVpp, ownVppSchema, type Scenario, type ScenarioFile } from './schema.js';
import { replaceSeries, type Series, type SeriesField } from './written.js';

interface Field extends SeriesField {
  values: number[];
}

/** Hears how each series from a file was read. */
export type ReadingListener = (field: SeriesField & { series: FileSeries }, reading: Reading) => void;

const isFromFile = (series: Series): series is FileSeries =>
  typeof series === 'object' && !Array.isArray(series);

/** The scenario with an empty list for each series, and the fields that own those lists. */
function outline(file: ScenarioFile): { scenario: Scenario; fields: Field[] } {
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
      vpp.external ? vpp : replaceSeries<OwnVpp>(ownVppSchema, vpp, `vpps[${i}]`, declare),
    ),
    network: replaceSeries(networkSettingsSchema, file.network, 'network', declare) as Scenario['network'],
  };
  if (!file.network) delete scenario.network;
  return { scenario, fields };
}

export function readsTables(file: ScenarioFile): boolean {
  return outline(file).fields.some(({ series }) => isFromFile(series));
}

/** A reader for the scenario's tables on these days. It loads their libraries only when a file is named. */
export function lazySeriesReader(file: ScenarioFile, folder: string, period?: DateRange): SeriesReader {
  let reader: SeriesReader | undefined;
  return async (...request) => {
    reader ??= (await import('../series/reader.js')).createSeriesReader(folder, {
      series: outline(file)
        .fields.map(({ series }) => series)
        .filter(isFromFile),
      period: period ?? (file.date === undefined ? undefined : { from: file.date, to: file.date }),
    });
    return reader(...request);
  };
}

/** The number of steps, and what sets it. */
async function countSteps(
  { date, timeZone, stepMinutes }: ScenarioFile,
  fields: Field[],
): Promise<[number, string]> {
  if (timeZone !== undefined) {
    const { boundsOf, zoneNamed } = await import('../series/time/zones.js');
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
  onReading?: ReadingListener,
): Promise<Scenario> {
  const { scenario, fields } = outline(file);
  const [steps, origin] = await naming(source, countSteps(file, fields));
  const { date, timeZone, stepMinutes, currency } = file;
  const day = { date, timeZone, stepMinutes, currency, steps };
  const faults: string[] = [];
  for (const field of fields) {
    const { name, series, least, most, values } = field;
    let numbers: number | number[];
    if (isFromFile(series)) {
      const reading = await naming(`${source}: ${name}`, read(series, field, day));
      if (reading.clock?.date) pinDay(values, { date: reading.clock.date, timeZone });
      onReading?.({ ...field, series }, reading);
      numbers = reading.values;
    } else numbers = series;
    values.push(
      ...(Array.isArray(numbers) ? numbers : times(steps, () => numbers)).map((value) => value + 0),
    );
    if (values.length !== steps) {
      faults.push(`${name} has ${values.length} values, but ${origin} has ${steps}. Give one per step`);
    }
    const t = values.findIndex((value) => !(value >= least && value <= most));
    const clip = values[t] < least ? `min: ${least}` : `max: ${most}`;
    const hint = isFromFile(series)
      ? `. Check ${series.file}, unit, scale and offset, or clip the series with ${clip}`
      : '';
    if (t >= 0) faults.push(`${name}[${t}] is ${values[t]}, but must be from ${least} to ${most}${hint}`);
  }
  refuseFaults(source, faults);
  return scenario;
}

import { networkSettingsSchema } from '../../../agents/dso/network/network.js';
import { InputError } from '../../../protocol/errors.js';
import { refuseFaults } from '../files/explain.js';
import type { SeriesReader } from '../series/reader.js';
import type { Rows } from './fleets.js';
import { lazyList } from './lazy-list.js';
import { isFromFile, naming, openLists, type ReadingListener } from './lists.js';
import type { DateRange } from './period.js';
import { noteDates, pinDay } from './pinned-day.js';
import { gridSchema, type OwnVpp, ownVppSchema, type Scenario, type ScenarioFile } from './schema.js';
import { replaceSeries, type SeriesField } from './written.js';

/** The scenario with each series as `listFor` makes it. */
function withLists(file: ScenarioFile, listFor: (field: SeriesField) => number[]): Scenario {
  const settings = { ...file };
  delete settings.$schema;
  const scenario: Scenario = {
    ...settings,
    grid: replaceSeries(gridSchema, file.grid, 'grid', listFor),
    vpps: file.vpps.map((vpp, i) =>
      vpp.external ? vpp : replaceSeries<OwnVpp>(ownVppSchema, vpp, `vpps[${i}]`, listFor),
    ),
    network: replaceSeries(networkSettingsSchema, file.network, 'network', listFor) as Scenario['network'],
  };
  if (!file.network) delete scenario.network;
  return scenario;
}

function fieldsIn(visit: (listFor: (field: SeriesField) => number[]) => unknown): SeriesField[] {
  const fields: SeriesField[] = [];
  visit((field) => (fields.push(field), []));
  return fields;
}

/** A large table's rows are there by one of each kind. */
function fieldsOf(file: ScenarioFile, rows?: Rows): SeriesField[] {
  return fieldsIn((listFor) => withLists({ ...file, vpps: [...file.vpps, ...(rows?.kinds ?? [])] }, listFor));
}

export function readsTables(file: ScenarioFile, rows?: Rows): boolean {
  return fieldsOf(file, rows).some(({ series }) => isFromFile(series));
}

/** A reader for the scenario's tables on these days. It loads their libraries only when a file is named. */
export function lazySeriesReader(
  file: ScenarioFile,
  folder: string,
  period?: DateRange,
  rows?: Rows,
): SeriesReader {
  let reader: SeriesReader | undefined;
  return async (...request) => {
    reader ??= (await import('../series/reader.js')).createSeriesReader(folder, {
      series: fieldsOf(file, rows)
        .map(({ series }) => series)
        .filter(isFromFile),
      period: period ?? (file.date === undefined ? undefined : { from: file.date, to: file.date }),
    });
    return reader(...request);
  };
}

/** The number of steps, and what sets it. */
async function countSteps(
  { date, timeZone, stepMinutes }: ScenarioFile,
  fields: SeriesField[],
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

/** So that a change to a VPP which is worked out anew each time fails, and is not lost. */
function frozen(vpp: OwnVpp): OwnVpp {
  for (const part of Object.values(vpp)) if (!Array.isArray(part)) Object.freeze(part);
  return Object.freeze(vpp);
}

/** Turns every series into one number per step. */
export async function resolveSeries(
  file: ScenarioFile,
  source: string,
  read: SeriesReader,
  { onReading, rows }: { onReading?: ReadingListener; rows?: Rows } = {},
): Promise<Scenario> {
  const [steps, origin] = await countSteps(file, fieldsOf(file, rows)).catch((error: unknown) =>
    naming(source, error),
  );
  const { date, timeZone, stepMinutes, currency } = file;
  const { check, listOf, readingOf, dateOf, dates } = openLists(
    { date, timeZone, stepMinutes, currency, steps },
    origin,
    source,
    read,
  );
  const listed = file.vpps.length;
  const rowWith = (row: number, listFor: (field: SeriesField) => number[]): OwnVpp =>
    replaceSeries<OwnVpp>(ownVppSchema, rows?.vpps[row], `vpps[${listed + row}]`, listFor);
  const faults: string[] = [];
  for (const field of fieldsOf(file)) faults.push(...(await check(field)));
  for (let row = 0; row < (rows?.vpps.length ?? 0); row++) {
    for (const field of fieldsIn((listFor) => rowWith(row, listFor))) {
      faults.push(...(await check(field)));
      if (isFromFile(field.series)) onReading?.({ ...field, series: field.series }, () => readingOf(field));
    }
  }
  const scenario = withLists(file, (field) => {
    const [{ series }, values] = [field, [...listOf(field)]];
    if (!isFromFile(series)) return values;
    const pinned = dateOf(field);
    if (pinned) pinDay(values, { date: pinned, timeZone });
    onReading?.({ ...field, series }, () => readingOf(field));
    return values;
  });
  refuseFaults(source, faults);
  noteDates(scenario, dates);
  if (!rows) return scenario;
  const { vpps } = scenario;
  return {
    ...scenario,
    vpps: lazyList(listed + rows.vpps.length, (place) =>
      place < listed ? vpps[place] : frozen(rowWith(place - listed, listOf)),
    ),
  };
}

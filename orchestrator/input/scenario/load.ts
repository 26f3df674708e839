import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { readDocument } from '../files/document.js';
import { parseOrExplain, refuseFaults } from '../files/explain.js';
import type { SeriesReader } from '../series/reader.js';
import { consistencyFaults } from './consistency.js';
import { feasibilityFaults } from './feasibility.js';
import { withFeeder } from './network.js';
import { type DateRange, datesOf } from './period.js';
import { copyPins, refuseOtherDay } from './pinned-day.js';
import { lazySeriesReader, type ReadingListener, resolveSeries } from './resolve.js';
import { type Scenario, type ScenarioFile, scenarioFileSchema } from './schema.js';

export const PAPER_CASE = fileURLToPath(new URL('../../../../examples/paper.json', import.meta.url));

async function checkDay(
  written: ScenarioFile,
  source: string,
  read: SeriesReader,
  onReading?: ReadingListener,
): Promise<Scenario> {
  const scenario = await resolveSeries(written, source, read, onReading);
  refuseFaults(source, [...consistencyFaults(scenario)]);
  refuseFaults(source, feasibilityFaults(scenario));
  return scenario;
}

function readScenarioFile(file: string): ScenarioFile {
  return withFeeder(parseOrExplain(scenarioFileSchema, readDocument(file), file), file, dirname(file));
}

/** The schema puts the keys in order, so a day has the same bytes wherever its date came from. */
function onDate(written: ScenarioFile, date: string, source: string): ScenarioFile {
  return parseOrExplain(scenarioFileSchema, { ...written, date }, source);
}

/**
 * Checks a scenario that is already in memory, and fills in its defaults. `source` names it in errors.
 * Its tables are relative to `folder`, by default the working directory.
 */
export async function parseScenario(
  document: unknown,
  source: string = 'scenario',
  { folder = '.' }: { folder?: string } = {},
): Promise<Scenario> {
  const written = withFeeder(parseOrExplain(scenarioFileSchema, document, source), source, folder);
  refuseOtherDay(document, written, source);
  const scenario = await checkDay(written, source, lazySeriesReader(written, folder));
  copyPins(document, scenario);
  return scenario;
}

/**
 * Loads a scenario as `loadScenario` does, and tells how each series from a file was read.
 * @internal Its types would make the library's users need those of the table reader's dependencies.
 */
export async function inspectScenario(
  file: string,
  date?: string,
  onReading?: ReadingListener,
): Promise<Scenario> {
  const written = readScenarioFile(file);
  const dated = date === undefined ? written : onDate(written, date, file);
  return checkDay(dated, file, lazySeriesReader(dated, dirname(file)), onReading);
}

/** Reads and checks a YAML or JSON scenario; without a file, the paper's case. `date` replaces the file's. */
export async function loadScenario(
  file: string = PAPER_CASE,
  { date }: { date?: string } = {},
): Promise<Scenario> {
  return inspectScenario(file, date);
}

/** One checked scenario for each day of a period, both ends included. Each table is read once. */
export async function loadDays(file: string, period: DateRange): Promise<Scenario[]> {
  const dates = datesOf(period);
  const written = readScenarioFile(file);
  const read = lazySeriesReader(written, dirname(file), period);
  const days: Scenario[] = [];
  for (const date of dates)
    days.push(await checkDay(onDate(written, date, file), `${file} on ${date}`, read));
  return days;
}

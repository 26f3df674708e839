import { dirname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { snap } from '../../../agents/common/numbers.js';
import { formOf } from '../../../agents/dso/forms/list.js';
import { InputError, listSome } from '../../../protocol/errors.js';
import { LIMITS } from '../../../protocol/limits.js';
import { readDocument } from '../files/document.js';
import { parseOrExplain, refuseFaults } from '../files/explain.js';
import { sourceOf } from '../files/stdin.js';
import type { SeriesReader } from '../series/reader.js';
import { consistencyFaults } from './consistency.js';
import { feasibilityFaults } from './feasibility.js';
import type { OpenedFleets, Rows } from './fleets.js';
import { filesNamedIn, inputsOf, noteInputs } from './inputs.js';
import { isLazy } from './lazy-list.js';
import type { ReadingListener } from './lists.js';
import { withFeeder } from './network.js';
import { keysOf } from './paths.js';
import { type DateRange, datesOf } from './period.js';
import { copyPins, refuseOtherDay } from './pinned-day.js';
import { lazySeriesReader, readsTables, resolveSeries } from './resolve.js';
import { formerProfiles, keepDraws } from './same-draws.js';
import { type Scenario, type ScenarioFile, writtenOutSchema } from './schema.js';
import { type Settings, withSettings } from './set.js';
import { resolveTaskWindows } from './task-windows.js';

export const PAPER_CASE = fileURLToPath(new URL('../../../../examples/paper.json', import.meta.url));

async function checkDay(
  written: ScenarioFile,
  source: string,
  read: SeriesReader,
  options: { onReading?: ReadingListener; rows?: Rows },
): Promise<Scenario> {
  const scenario = await resolveSeries(written, source, read, options);
  const { buyPrice, sellPrice } = scenario.grid;
  // One price, worked out in two ways, is a band of no width.
  sellPrice.forEach((price, t) => (sellPrice[t] = snap(price, -Infinity, buyPrice[t])));
  refuseFaults(source, [...resolveTaskWindows(scenario)]);
  refuseFaults(source, [...consistencyFaults(scenario)]);
  refuseFaults(source, feasibilityFaults(scenario));
  return scenario;
}

/** A tariff form may have a number of rounds of its own, for a scenario that names none. */
function parseFile(document: unknown, source: string, rows?: Rows): ScenarioFile {
  const written = parseOrExplain(writtenOutSchema, document, source);
  if (written.vpps.length === 0 && !rows)
    refuseFaults(source, ['vpps has 0 entries, but must have at least 1']);
  const given = (document as { dso?: { rounds?: number } }).dso?.rounds;
  written.dso.rounds = given ?? formOf(written.dso).rounds ?? written.dso.rounds;
  return written;
}

/** Puts the tasks themselves in place of their tables, whose libraries are loaded only if there is one. */
async function withTasks(written: ScenarioFile, folder: string): Promise<ScenarioFile> {
  for (const vpp of written.vpps) {
    if (vpp.external || !vpp.dataCenter || Array.isArray(vpp.dataCenter.tasks)) continue;
    vpp.dataCenter.tasks = await (
      await import('./task-table.js')
    ).readTaskTable(vpp.dataCenter.tasks, folder);
  }
  return written;
}

/** Does `work` on a document without its `fleets`, whose libraries are loaded only if it has any. */
async function withFleets<T>(
  document: unknown,
  options: { source: string; folder: string; days: number; paths: readonly string[] },
  work: (opened: Omit<OpenedFleets, 'nameRows'>) => T | Promise<T>,
): Promise<T> {
  if ((document as { fleets?: unknown } | null)?.fleets === undefined) return work({ document, files: [] });
  const { nameRows, ...opened } = await (await import('./fleets.js')).openFleets(document, options);
  try {
    return await work(opened);
  } catch (error) {
    throw error instanceof InputError ? new InputError(nameRows(error.message)) : error;
  }
}

/** The schema puts the keys in order, so a day has the same bytes wherever its date came from. */
function onDate(written: ScenarioFile, date: string, source: string): ScenarioFile {
  return parseOrExplain(writtenOutSchema, { ...written, date }, source);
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
  const { vpps } = (document ?? {}) as Partial<Scenario>;
  // The VPPs of a large table were checked when it was loaded, and cannot have changed.
  if (isLazy(vpps) && vpps.length > LIMITS.singleVpps) {
    const rest = await parseScenario({ ...(document as Scenario), vpps: vpps.slice(0, 2) }, source, {
      folder,
    });
    const whole = { ...rest, vpps } as Scenario;
    refuseFaults(source, [...consistencyFaults(whole)]);
    return whole;
  }
  return withFleets(document, { source, folder, days: 1, paths: [] }, async ({ document: opened, rows }) => {
    const written = await withTasks(withFeeder(parseFile(opened, source, rows), source, folder), folder);
    refuseOtherDay(opened, written, source);
    const scenario = await checkDay(written, source, lazySeriesReader(written, folder, undefined, rows), {
      rows,
    });
    copyPins(opened, scenario);
    noteInputs(scenario, [
      ...inputsOf([document as Scenario]),
      ...filesNamedIn([document, opened, rows?.kinds], folder),
    ]);
    return scenario;
  });
}

export interface LoadOptions {
  /** Replaces the file's date. */
  date?: string;
  set?: Settings;
}

/** The day that `date` or the file names, or else each day of `period`. Each table is read once. */
async function readDays(
  file: string,
  { date, set = {}, period }: LoadOptions & { period?: DateRange },
  onReading?: ReadingListener,
): Promise<Scenario[]> {
  const dates = period ? datesOf(period) : [date];
  const paths = Object.keys(set);
  if (dates[0] !== undefined && 'date' in set)
    throw new InputError('the date is given twice: as a setting, and by --date or a period');
  const [document, folder] = [readDocument(file), dirname(file)];
  const source = sourceOf(file) + (paths.length > 0 ? ` with ${listSome(paths)} set` : '');
  const [ofFleets, others] = [true, false].map((isOfFleets) =>
    Object.fromEntries(Object.entries(set).filter(([path]) => (keysOf(path)[0] === 'fleets') === isOfFleets)),
  );
  const options = { source, folder, days: dates.length, paths };
  return withFleets(withSettings(document, ofFleets), options, async ({ document: opened, rows, files }) => {
    const edited = parseFile(withSettings(opened, others), source, rows);
    const inputs = [resolve(file), ...files, ...filesNamedIn([edited, rows?.kinds], folder)];
    const parsed = await withTasks(withFeeder(edited, source, folder), folder);
    const written = date === undefined ? parsed : onDate(parsed, date, source);
    const { date: ownDate } = document as Partial<ScenarioFile>;
    if ('date' in set && ownDate && written.date !== ownDate && !readsTables(written, rows))
      throw new InputError(
        `${file} holds plain numbers for ${ownDate}, so another date would only rename that day`,
      );
    const isTemplateSet = Object.keys(ofFleets).length > 0 && !rows;
    const before = isTemplateSet
      ? await withFleets(document, options, (own) => own.document).catch(() => opened)
      : opened;
    const former = paths.length > 0 ? formerProfiles(before, written) : undefined;
    const [read, readFormer] = [written, former ?? written].map((own) =>
      lazySeriesReader(own, folder, period, rows),
    );
    const days: Scenario[] = [];
    for (const own of dates) {
      const day = await (period && own
        ? checkDay(onDate(written, own, source), `${source} on ${own}`, read, { rows })
        : checkDay(written, source, read, { onReading, rows }));
      if (former) await keepDraws(day, former, readFormer);
      noteInputs(day, inputs);
      days.push(day);
    }
    return days;
  });
}

/**
 * Loads a scenario as `loadScenario` does, and tells how each series from a file was read.
 * @internal Its types would make the library's users need those of the table reader's dependencies.
 */
export async function inspectScenario(
  file: string,
  { date, set }: LoadOptions,
  onReading?: ReadingListener,
): Promise<Scenario> {
  return (await readDays(file, { date, set }, onReading))[0];
}

/**
 * Reads and checks a YAML or JSON scenario; without a file, the paper's case.
 * @example const scenario = await loadScenario('town.yaml', { set: { 'vpps.farm.storage.capacity': 4 } });
 */
export async function loadScenario(file: string = PAPER_CASE, options: LoadOptions = {}): Promise<Scenario> {
  return inspectScenario(file, options);
}

/** One checked scenario for each day of a period, both ends included. */
export async function loadDays(
  file: string,
  { from, to, set }: DateRange & Pick<LoadOptions, 'set'>,
): Promise<Scenario[]> {
  return readDays(file, { set, period: { from, to } });
}

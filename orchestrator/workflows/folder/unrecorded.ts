// A folder without a record, as a release wrote it or a user copied it, must prove by its content what it is.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { headOf, namesIn } from '../../../agents/common/files.js';
import { JOURNAL_FILE } from '../../../agents/dso/journal.js';
import { STATUS_FILE } from '../../../agents/dso/status.js';
import { InputError } from '../../../protocol/errors.js';
import { readSweep } from '../../analysis/sweep-file.js';
import {
  AUDIT_FILE,
  backtestDates,
  BOUND_FILE,
  PACKAGE_FILES,
  PACKAGE_NAME,
  REPORT_FILE,
  RESULT_FILE,
  SHEET_FILE,
  SUMMARY_FILE,
  SWEEP_FILE,
} from '../../results/folder.js';
import { isFinished, readRunJournal } from '../../results/record.js';
import { searchesSheet, sheetOf, sheetText } from '../../results/sheet-file.js';
import { PRIVATE_FOLDER, SEATS_FOLDER } from '../../swarm/record.js';
import { type Cast, idsIn, partiesNamedIn } from './parties.js';
import { digestOf, type Entry, portable } from './record.js';

/** What a file of stackelgrid's has among its first bytes, by the file's name. */
type Marks = Record<string, RegExp | string>;

const HEAD_BYTES = 65_536;

const TABLE_STARTS = {
  prices: 'outcome,step,hour,gridBuyPrice,gridSellPrice,',
  trades: 'outcome,vpp,step,hour,trade',
  dispatch: 'outcome,vpp,step,hour,load,dataCenter,',
  'fleet-dispatch': 'outcome,step,hour,load,dataCenter,',
  tasks: 'outcome,vpp,task,step,hour,running',
  costs: 'outcome,vpp,cost,incentiveCost,',
  history: 'round,dsoRevenue',
  samples: 'outcome,sample,dsoRevenue',
  network: 'outcome,step,hour,minVoltage,maxVoltage,',
  voltages: 'outcome,bus,minVoltage,maxVoltage',
  limits: 'vpp,bus,step,hour,minTrade,maxTrade',
};

const tableMarks = (before: string): Marks =>
  Object.fromEntries(
    Object.entries(TABLE_STARTS).map(([name, start]) => [`${name}.csv`, new RegExp(`^${before}${start}`)]),
  );

const COMMON_MARKS: Marks = {
  [REPORT_FILE]: /^<!doctype html>\n[^]* · stackelgrid<\/title>/,
  ...Object.fromEntries(PACKAGE_FILES.map((name) => [name, `"name": "${PACKAGE_NAME}"`])),
};

const startOf = (scenario: string): string => JSON.stringify({ version: 1, scenario }).slice(0, -1);

function provenFiles(folder: string, day: string, marks: Marks): Record<string, string> {
  const paths = Object.entries(marks).flatMap(([name, mark]) => {
    const head = headOf(join(folder, day, name), HEAD_BYTES)?.toString() ?? '';
    return (typeof mark === 'string' ? head.includes(mark) : mark.test(head)) ? [join(day, name)] : [];
  });
  return Object.fromEntries(paths.map((path) => [portable(path), digestOf(join(folder, path))]));
}

function unlessForeign<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** The run whose journals are in these days' folders, with the results that it can have written. */
function provenRun(folder: string, dates: readonly string[]): Entry[] {
  const cast: Cast = { days: [], vpps: [], pools: [], dataCenters: [], seats: [] };
  const files: Record<string, string> = {};
  let name: string | undefined;
  let isWhole = true;
  for (const day of dates) {
    const journal = unlessForeign(() => readRunJournal(join(folder, day), () => false));
    const fingerprint = journal?.fingerprint;
    if (!fingerprint || (day && journal.game.date !== day)) continue;
    ({ scenario: name, vpps: cast.vpps } = journal.game);
    cast.days.push({ fingerprint, folder: day || undefined });
    isWhole &&= isFinished(journal);
    const marks: Marks = isFinished(journal)
      ? { ...COMMON_MARKS, ...tableMarks(''), [RESULT_FILE]: `${startOf(name)},"seed":${journal.game.seed},` }
      : {};
    for (const analysis of [BOUND_FILE, AUDIT_FILE]) {
      const file = join(folder, day, analysis);
      if (headOf(file, 0) && readFileSync(file).includes(`"fingerprint":"${fingerprint}"`))
        marks[analysis] = startOf(name);
    }
    Object.assign(files, provenFiles(folder, day, marks));
    if (searchesSheet(journal.game) && isFinished(journal))
      Object.assign(files, provenFiles(folder, '', { [SHEET_FILE]: sheetText(sheetOf(journal)) }));
  }
  if (name === undefined) return [];
  if (dates[0] && isWhole) {
    const marks = {
      ...COMMON_MARKS,
      ...tableMarks('date,'),
      'days.csv': /^date,hours,rounds,outcome,/,
      'vpp-totals.csv': /^outcome,vpp,cost,bill,peak/,
    };
    Object.assign(
      files,
      provenFiles(folder, '', { ...marks, [SUMMARY_FILE]: `${startOf(name)},"currency":` }),
    );
  }
  cast.seats = idsIn(namesIn(folder, SEATS_FOLDER), /^(.+)\.json$/).filter((id) => cast.vpps.includes(id));
  const names = [...new Set(['', ...dates])].flatMap((day) => namesIn(folder, PRIVATE_FOLDER, day));
  return [{ kind: 'run', cast: { ...cast, ...partiesNamedIn(names, cast.vpps) }, files }];
}

/** Users name folders by dates too, so a backtest must also have left something beside its days. */
function provenDates(folder: string): string[] {
  const marks = { [STATUS_FILE]: /^{"version":1,"scenario":/, [SUMMARY_FILE]: /^{"version":1,"scenario":/ };
  const hasTraces = Object.keys(provenFiles(folder, '', marks)).length > 0;
  return backtestDates(folder).filter((day) => hasTraces || existsSync(join(folder, PRIVATE_FOLDER, day)));
}

/** The record that the folder would have if this version had written it. */
export function provenEntries(folder: string): Entry[] {
  const run = provenRun(folder, headOf(join(folder, JOURNAL_FILE), 0) ? [''] : provenDates(folder));
  if (run.length > 0) return run;
  const sweep = unlessForeign(() => readSweep(folder));
  if (sweep) {
    const marks = { [SWEEP_FILE]: '"paths":', 'sweep.csv': /^(.*,)?seed,baselineRevenue,optimizedRevenue,/ };
    const runs = sweep.points.map((point) => point.folder);
    return [{ kind: 'sweep', runs, files: provenFiles(folder, '', { ...COMMON_MARKS, ...marks }) }];
  }
  const study = provenFiles(folder, '', {
    ...COMMON_MARKS,
    'study.csv': /^vpps,seed,mode,epsilon,baselineRevenue,/,
    'study.json': /^{"version":1,"description":/,
  });
  const isStudy = 'study.csv' in study && Object.keys(study).length > 1;
  return isStudy ? [{ kind: 'study', files: study }] : [];
}

import { square, sum } from '../../agents/common/numbers.js';
import { type ObjectiveName, OBJECTIVES } from '../../agents/dso/objectives/list.js';
import { InputError } from '../../protocol/errors.js';
import { type DsoCapital, dsoCapitalOf } from './dso-capital.js';
import { addComparisons, compared, type Compared, figuresOf, type NewName } from './figures.js';
import { detailNotes, feederNotes, gapWarnings, horizonNotes, privacyNotes, strategyNotes } from './notes.js';
import type { PartialGameResult, Result } from './result.js';
import { gatherSheet, type SheetPart } from './sheet-period.js';
import { addVppDay, type VppFigures } from './vpp-totals.js';
import { isDeepStrictEqual } from 'node:util';

export type PeriodDay<Name extends NewName = 'optimized'> = Compared<Name> & {
  date: string;
  hours: number;
  rounds: number;
  excessBound?: number;
  walkedAway?: true;
  /** Of the revenues, where they are the DSO's estimates under noise. */
  standardError?: number;
};

interface PeriodOf<Name extends NewName> extends SheetPart<Name> {
  version: 1;
  scenario: string;
  currency: string;
  from: string;
  to: string;
  /** `peak` is the highest of the days, and every other figure their sum. */
  totals: Compared<Name>;
  /** 95%, of the change in `meanRevenue`. The days' wind errors are independent. */
  confidenceInterval?: [number, number];
  /** Whether states cross midnight, so that only the totals can be compared. */
  carryOver?: true;
  /** With `dso.capitalCost`. */
  dsoCapital?: DsoCapital;
  days: PeriodDay<Name>[];
  notes: string[];
  /** If present, the file lists no `vpps`. */
  detail?: 'totals';
  vpps: ({ id: string } & Compared<Name, VppFigures>)[];
}

/** A backtest's `summary.json`. */
export interface Period extends PeriodOf<'optimized'> {
  objective: ObjectiveName;
}

/** The `summary.json` of a sheet that was evaluated on a period. */
export interface EvaluatedPeriod extends PeriodOf<'evaluated'> {
  objective?: undefined;
}

export type AnyPeriod = Period | EvaluatedPeriod;

export function newNameOf({ totals }: AnyPeriod): NewName {
  return 'evaluated' in totals ? 'evaluated' : 'optimized';
}

/** What all days of one period have in common. */
function settingsOf(result: Result): unknown[] {
  const { scenario, currency, seed, privacy, baseline, sheet, baselineSheet, searchTo } = result;
  const search = 'evaluated' in result ? [] : [result.objective, result.method];
  const ids = baseline?.vpps.map(({ id }) => id);
  const capital = [result.dsoCapital?.investment, result.dsoCapital?.annuity];
  return [scenario, currency, seed, privacy, ids, sheet, baselineSheet, searchTo, search, capital];
}

function incentiveNotes({ objective, uncertainty, baseline, optimized, sheet }: PartialGameResult): string[] {
  const { seeks } = OBJECTIVES[objective];
  const gain = seeks === 'meanRevenue' ? uncertainty?.gain.mean : optimized.dsoRevenue - baseline.dsoRevenue;
  const isTruthful = optimized.vpps.every(({ markup }) => !markup);
  return !sheet && seeks && isTruthful && (gain ?? 0) < 0 && optimized.windIncentive > 0
    ? [
        'Only the optimized tariff has the wind incentive, which can itself cost the DSO revenue. Each day’s report shows it apart.',
      ]
    : [];
}

function openPeriod<Name extends NewName>(
  name: Name,
  dates: readonly string[],
  first: Result,
): { add(date: string, result: Result): void; close(): PeriodOf<Name> & { objective?: ObjectiveName } } {
  const { scenario, currency, carryOver, dsoCapital, searchTo } = first;
  const objective = 'evaluated' in first ? undefined : first.objective;
  const settings = settingsOf(first);
  const notes = new Set<string>();
  const halfWidths: number[] = [];
  const days: PeriodDay<Name>[] = [];
  const sheet = gatherSheet(name);
  let vpps: PeriodOf<Name>['vpps'] = [];

  function add(date: string, result: Result): void {
    const { baseline: before, history, grid, stepMinutes } = result;
    if (!before) throw new InputError(`${date} holds the evaluation of a tariff, not a day of a period`);
    if (!isDeepStrictEqual(settingsOf(result), settings))
      throw new InputError(`${date} and ${dates[0]} come from different scenarios or settings`);
    const [after, game] = 'evaluated' in result ? [result.evaluated] : [result.optimized, result];
    for (const note of [
      ...horizonNotes(result),
      // A daily search may walk away from some days alone, which are counted.
      ...(game?.walkedAway && !game.sheet ? [] : strategyNotes(result)),
      ...privacyNotes(result),
      ...detailNotes(result),
      ...(game ? incentiveNotes(game) : []),
    ])
      notes.add(note);
    if (result.sheet && after.windIncentive > 0)
      notes.add('Only the new sheet comes with the wind incentive, so a part of each change is due to that.');
    for (const warning of [...feederNotes(result), ...gapWarnings(result)])
      notes.add(date ? `${date}: ${warning}` : warning);
    const { uncertainty, excessBound } = game ?? {};
    const { mean = 0, confidenceInterval } = uncertainty?.gain ?? {};
    if (confidenceInterval) halfWidths.push(confidenceInterval[1] - mean);
    const figures = compared(
      name,
      figuresOf(before, uncertainty?.baseline),
      figuresOf(after, uncertainty?.optimized),
    );
    const hours = (grid.buyPrice.length * stepMinutes) / 60;
    days.push({
      date,
      hours,
      rounds: history.length,
      excessBound,
      walkedAway: game?.walkedAway,
      standardError: after.standardError,
      ...figures,
    });
    sheet.add(date, result, { before, after }, figures);
    const dt = stepMinutes / 60;
    vpps = before.vpps.map((vpp, i) => ({
      id: vpp.id,
      ...compared(
        name,
        addVppDay(vpps.at(i)?.baseline, { vpp, played: before, dt }),
        addVppDay(vpps.at(i)?.[name], { vpp: after.vpps[i], played: after, dt }),
      ),
    }));
  }

  return {
    add,
    close() {
      const totals = addComparisons(name, days);
      const gain = (totals[name].meanRevenue ?? 0) - (totals.baseline.meanRevenue ?? 0);
      const left = days.filter(({ walkedAway }) => walkedAway).length;
      if (left > 0 && !first.sheet)
        notes.add(`The DSO walked away on ${left} of ${days.length} days, and kept the baseline's tariff.`);
      const halfWidth = Math.sqrt(sum(halfWidths.map(square)));
      return {
        version: 1,
        scenario,
        currency,
        from: dates[0],
        to: dates[dates.length - 1],
        objective,
        totals,
        confidenceInterval: halfWidths.length > 0 ? [gain - halfWidth, gain + halfWidth] : undefined,
        ...sheet.part(),
        ...(carryOver && { carryOver }),
        ...(dsoCapital && {
          dsoCapital: dsoCapitalOf(
            dsoCapital,
            days.map((day) => ({ ...day, before: day.baseline, after: day[name] })),
            searchTo,
          ),
        }),
        days,
        notes: [...notes],
        ...(first.detail === 'totals' && { detail: first.detail }),
        vpps,
      };
    },
  };
}

/** Takes one day's result at a time, so that a long period never holds them all. */
export function buildPeriod(dates: readonly string[], resultOf: (date: string) => Result): AnyPeriod {
  let period: ReturnType<typeof openPeriod<NewName>> | undefined;
  for (const date of dates) {
    const result = resultOf(date);
    period ??= openPeriod<NewName>('evaluated' in result ? 'evaluated' : 'optimized', dates, result);
    period.add(date, result);
  }
  return period?.close() as AnyPeriod;
}

/** A single day as a period of its own. */
export function periodOfDay(result: Result): AnyPeriod {
  return buildPeriod([result.date ?? ''], () => result);
}

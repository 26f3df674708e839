import type { Bound } from '../../analysis/bound/record.js';
import {
  detailNotes,
  excessNotes,
  gapWarnings,
  horizonNotes,
  privacyNotes,
  strategyNotes,
} from '../../results/notes.js';
import { isSettled, type PartialGameResult, type Result } from '../../results/result.js';
import { summarizeBound } from '../bound.js';
import { capitalParagraphs, dayCapital } from '../capital.js';
import { feederTable, limitsNotes, summarizeFeeder } from '../feeder/tables.js';
import { headlineOf, headlineTable, lossNotes } from '../headline.js';
import { summarizeSheet } from '../sheet/page.js';
import { viewOfDay } from '../sheet/view.js';
import { alignColumns, printable } from '../terminal.js';
import { dayAnswer } from './answer.js';
import { dayAheadTable, riskTable, savingsTable } from './comparison.js';

const FEW_ROUNDS = 20;

function gameParts(title: string, result: PartialGameResult, bound?: Bound): string[] {
  const { history, method, objective, seed, bestRound } = result;
  const headline = headlineOf(result);
  const isCutShort = result.privacy.mode !== 'noisy' && bestRound === 1 && history.length < FEW_ROUNDS;
  return [
    `${title}: ${history.length} rounds of method ${method}, seed ${seed}; round ${bestRound} was ${result.walkedAway ? 'the best' : 'chosen'} for the objective ${objective}`,
    dayAnswer(result).sentence,
    alignColumns(headlineTable(headline)),
    [...lossNotes(headline), ...excessNotes(result)].join('\n'),
    summarizeFeeder(result),
    isSettled(result) ? alignColumns(dayAheadTable(result)) : '',
    result.savings ? alignColumns(savingsTable(result)) : '',
    isSettled(result) ? alignColumns(riskTable(result)) : '',
    bound ? summarizeBound(bound) : '',
    isCutShort ? `No tariff beat round 1. A search needs about ${FEW_ROUNDS} rounds to get going.` : '',
  ];
}

/** Without the feeder's notes, which are among a sheet's own. */
function feederParts(result: Result): string[] {
  const table = feederTable(result);
  return [...(table.length > 0 ? [alignColumns(table)] : []), ...limitsNotes(result)];
}

/** A result for the terminal. */
export function summarize(result: Result, bound?: Bound, isInPeriod = false): string {
  const capital = capitalParagraphs(dayCapital(result, isInPeriod));
  if (result.sheet)
    return summarizeSheet(viewOfDay(result, isInPeriod), [...feederParts(result), ...capital]);
  const title = [result.scenario, result.date].filter(Boolean).join(', ');
  const parts =
    'evaluated' in result
      ? [title, dayAnswer(result).sentence, alignColumns(dayAheadTable(result)), summarizeFeeder(result)]
      : gameParts(title, result, bound);
  return printable(
    [
      ...parts,
      ...capital,
      [
        ...strategyNotes(result),
        ...horizonNotes(result),
        ...privacyNotes(result),
        ...gapWarnings(result),
        ...detailNotes(result),
      ].join('\n'),
    ]
      .filter(Boolean)
      .join('\n\n'),
  );
}

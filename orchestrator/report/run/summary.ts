import type { Bound } from '../../analysis/bound/record.js';
import { gapWarnings, privacyNotes } from '../../results/notes.js';
import type { Result } from '../../results/result.js';
import { summarizeBound } from '../bound.js';
import { alignColumns, printable } from '../terminal.js';
import { dayAheadTable, riskTable } from './comparison.js';

const FEW_ROUNDS = 20;

/** A result for the terminal. */
export function summarize(result: Result, bound?: Bound): string {
  const title = [result.scenario, result.date].filter(Boolean).join(', ');
  const isCutShort = 'method' in result && result.bestRound === 1 && result.history.length < FEW_ROUNDS;
  const hints = isCutShort
    ? [`No tariff beat round 1. A search needs about ${FEW_ROUNDS} rounds to get going.`]
    : [];
  const parts =
    'evaluated' in result
      ? [title, alignColumns(dayAheadTable(result))]
      : [
          `${title}: ${result.history.length} rounds of method ${result.method}, seed ${result.seed}; round ${result.bestRound} was chosen`,
          alignColumns(dayAheadTable(result)),
          alignColumns(riskTable(result)),
          ...(bound ? [summarizeBound(bound, result.optimized.dsoRevenue)] : []),
        ];
  return printable(
    [...parts, [...hints, ...privacyNotes(result), ...gapWarnings(result)].join('\n')].join('\n\n').trimEnd(),
  );
}

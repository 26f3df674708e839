import type { Bound } from '../bound/record.js';
import { privacyNotes } from '../privacy/notes.js';
import { summarizeBound } from './bound.js';
import { dayAheadTable, gapWarnings, riskTable } from './comparison.js';
import type { Result } from './result.js';
import { alignColumns, printable } from './text.js';

/** A result for the terminal. */
export function summarize(result: Result, bound?: Bound): string {
  const title = [result.scenario, result.date].filter(Boolean).join(', ');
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
    [...parts, [...privacyNotes(result), ...gapWarnings(result)].join('\n')].join('\n\n').trimEnd(),
  );
}

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { writeAtomically } from '../../agents/common/files.js';
import { InputError } from '../../protocol/errors.js';
import { type Bound, boundSchema, checkAgainst } from '../bound/record.js';
import { readDocument } from '../scenario/document.js';
import { parseOrExplain } from '../scenario/explain.js';
import { BOUND_FILE } from './folder.js';
import { readRunJournal } from './record.js';
import type { GameResult } from './result.js';
import { alignColumns, formatAmount, formatAmounts, formatShare, printable } from './text.js';

const boundFileSchema = boundSchema.extend({ fingerprint: z.string() });

/** Saves a bound beside the journal that it belongs to. */
export function saveBound(folder: string, bound: Bound): void {
  const { fingerprint } = readRunJournal(folder);
  writeAtomically(join(folder, BOUND_FILE), JSON.stringify({ ...bound, fingerprint }) + '\n');
}

/** The bound in a run's folder, if there is one, checked against what that run earned. */
export function readBound(
  folder: string,
  journalFingerprint: string | undefined,
  result: GameResult,
): Bound | undefined {
  const file = join(folder, BOUND_FILE);
  if (!existsSync(file)) return undefined;
  const { fingerprint, ...bound } = parseOrExplain(boundFileSchema, readDocument(file), file);
  if (fingerprint !== journalFingerprint) {
    throw new InputError(`${file} comes from another run than the journal. Remove or replace it`);
  }
  return checkAgainst(bound, result.optimized.dsoRevenue);
}

/** Revenues and their gains over the baseline, with the search's if it is given. */
export function boundTable(bound: Bound, found?: number): string[][] {
  const lines: [string, number | null | undefined][] = [
    ['Baseline', bound.baseline],
    ['Incentive only', bound.windIncentive > 0 ? bound.incentiveOnly : undefined],
    ['Found by the search', found],
    ['Best known', bound.bestKnown],
    ['Upper bound', bound.upperBound],
  ];
  const known = lines.filter((line): line is [string, number] => typeof line[1] === 'number');
  const amounts = formatAmounts(known.flatMap(([, revenue]) => [revenue, revenue - bound.baseline]));
  return [
    [`Full information, ${bound.currency}`, 'DSO revenue', 'Gain'],
    ...known.map(([label], k) => [label, amounts[2 * k], k > 0 ? amounts[2 * k + 1] : '']),
  ];
}

export function boundNotes({ gap, closed, reason, assumptions }: Bound): string[] {
  if (gap === null)
    return [`There is no upper bound: ${reason}. A better tariff than the best known may exist.`];
  const width = `${(100 * gap).toFixed(2)}%`;
  return [
    closed
      ? `The gap is closed to ${width}.`
      : `The gap is still ${width}: the optimum lies between the best known revenue and the upper bound.`,
    ...assumptions,
  ];
}

/** What share of the attainable gain the search captured, and how much of that is the wind incentive's. */
export function shareNotes(bound: Bound, found: number): string[] {
  const { baseline, incentiveOnly, upperBound, closed, currency } = bound;
  const best = Math.max(bound.bestKnown, found);
  const shareOver = (from: number, to: number): string | undefined =>
    to - from > 1e-6 * Math.max(Math.abs(from), Math.abs(to))
      ? formatShare((found - from) / (to - from))
      : undefined;
  const share = shareOver(baseline, best);
  const proven = upperBound === null ? undefined : shareOver(baseline, upperBound);
  const notes = [
    share
      ? `The search captured ${share} of the ${closed ? 'attainable' : 'best known'} gain over the baseline` +
        (proven ? `, and at least ${proven} by the upper bound.` : '.')
      : 'No known tariff earns more than the baseline, so there is no gain to capture.',
  ];
  if (bound.windIncentive === 0) return notes;
  const ofPrices = shareOver(incentiveOnly, best);
  return [
    ...notes,
    `The wind incentive alone changes revenue by ${formatAmount(incentiveOnly - baseline)} ${currency}; ` +
      (ofPrices
        ? `of what prices add to that, the search captured ${ofPrices}.`
        : 'no known prices add to that.'),
  ];
}

/** A bound for the terminal, beside the revenue that a search `found`, or else with its tariff. */
export function summarizeBound(bound: Bound, found?: number): string {
  const notes = [...(found === undefined ? [] : shareNotes(bound, found)), ...boundNotes(bound)];
  const parts = [alignColumns(boundTable(bound, found)), notes.join('\n')];
  if (found !== undefined) return printable(parts.join('\n\n'));
  const [buy, sell] = [bound.buyPrice, bound.sellPrice].map(formatAmounts);
  const tariff = alignColumns([
    ['Step', 'buyPrice', 'sellPrice'],
    ...buy.map((price, t) => [String(t), price, sell[t]]),
  ]);
  return printable([bound.scenario, tariff, ...parts].join('\n\n'));
}

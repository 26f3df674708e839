import type { AnyPeriod } from '../../results/period.js';
import { aimOf, WHAT_SHEET_REVENUE_IS } from '../answer.js';
import { capitalSections, periodCapital } from '../capital.js';
import { daysBlock } from '../days.js';
import type { Page, Section } from '../page.js';
import { alignColumns, printable } from '../terminal.js';
import { sheetAnswer, sheetCards, stretchTable, verdictsOf } from './answer.js';
import { peakCharts, searchChart } from './charts.js';
import { customerBlocks, customersNote, customerTables } from './customers.js';
import { type SheetView, viewOfPeriod } from './view.js';
import { sheetLegend, sheetTables } from './wording.js';

function figureTables(view: SheetView): string[][][] {
  const { stretches, whole } = view;
  return [...new Set([...stretches, whole])]
    .map((stretch) => stretchTable(view, stretch))
    .filter((table) => table.length > 1);
}

function searchNote({ period: { search, objective }, stretches, partNote }: SheetView): string | undefined {
  if (!search || partNote) return undefined;
  return (
    `The search played ${search.objectiveHistory.length} rounds on ${stretches[stretches.length - 1].name}, for the objective ${objective}. ` +
    `Round 1 is today's sheet, and round ${search.bestRound} ${search.walkedAway ? "was the best, but the DSO kept today's" : 'gave the new one'}, which is in sheet.json. A better sheet may exist.`
  );
}

/** The sheet, what it achieves, and for whom. */
export function sheetSections(view: SheetView): Section[] {
  const { sheets, period } = view;
  const charts = peakCharts(view);
  return [
    {
      heading: 'The sheet',
      blocks: [
        ...sheetTables(sheets.before, sheets.after, period.currency).map((table) => ({ table })),
        { text: sheetLegend(sheets.before, sheets.after) },
      ],
    },
    {
      heading: 'The figures',
      blocks: [
        { cards: sheetCards(view) },
        ...verdictsOf(view).map((text) => ({ text })),
        ...figureTables(view).map((table) => ({ table })),
        { text: WHAT_SHEET_REVENUE_IS },
        ...(period.notes.length > 0 ? [{ text: period.notes.join(' ') }] : []),
      ],
    },
    ...(charts.length > 0 ? [{ heading: 'The peak', blocks: [{ charts }] }] : []),
    { heading: 'Who pays more, and who less', blocks: customerBlocks(view) },
  ];
}

export function sheetSearchSections(view: SheetView): Section[] {
  const { period } = view;
  const text = searchNote(view);
  if (!text || !period.objective || !period.search) return [];
  const charts = [searchChart(period, period.search)];
  return [{ heading: 'The search', blocks: [{ text }, { charts }] }];
}

export function sheetPeriodPage(period: AnyPeriod): Page {
  const { scenario, from, to, objective } = period;
  const view = viewOfPeriod(period);
  return {
    title: scenario,
    subtitle: `One sheet from ${from} to ${to} · ${objective ? `objective ${objective}` : 'evaluated'}`,
    answer: sheetAnswer(view),
    sections: [
      ...sheetSections(view),
      ...capitalSections(periodCapital(period)),
      ...sheetSearchSections(view),
      {
        heading: 'Day by day',
        blocks: [daysBlock(period, aimOf(objective ?? 'peak', period.currency), ['Today', 'New'])],
      },
    ],
  };
}

/** For the terminal. `more` stands before the notes. */
export function summarizeSheet(view: SheetView, more: readonly string[] = []): string {
  const { period, sheets, stretches, whole } = view;
  const parts = [
    [period.scenario, whole.dates].filter(Boolean).join(', '),
    sheetAnswer(view).sentence,
    ...sheetTables(sheets.before, sheets.after, period.currency).map(alignColumns),
    sheetLegend(sheets.before, sheets.after),
    ...figureTables(view).slice(0, stretches.length).map(alignColumns),
    verdictsOf(view).join('\n'),
    ...customerTables(view).map(alignColumns),
    customersNote(view),
    searchNote(view),
    ...more,
    period.notes.join('\n'),
  ];
  return printable(parts.filter(Boolean).join('\n\n'));
}

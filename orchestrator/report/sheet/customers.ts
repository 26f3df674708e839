// Who pays more under the new sheet, and who less.
import { formatAmounts, formatChange } from '../../results/amounts.js';
import { afterOf } from '../../results/figures.js';
import type { VppFigures } from '../../results/vpp-totals.js';
import { type Block, type Chart, seriesOf } from '../page.js';
import { MOST_VPPS } from '../run/comparison.js';
import { histogram } from '../run/market-charts.js';
import type { SheetView } from './view.js';

type Name = keyof VppFigures;
type Known = { id: string; before: number; after: number };

function known({ period }: SheetView, name: Name): Known[] {
  return period.vpps.flatMap((vpp) => {
    const [before, after] = [vpp.baseline[name], afterOf(vpp)[name]];
    return before === undefined || after === undefined ? [] : [{ id: vpp.id, before, after }];
  });
}

/** A bill can fall because a VPP burns its own fuel, so the cost decides wherever it is known as widely. */
function measureOf(view: SheetView): Name {
  return known(view, 'cost').length < known(view, 'bill').length ? 'bill' : 'cost';
}

export function customersNote(view: SheetView): string {
  const name = measureOf(view);
  const [vpps, all] = [known(view, name), view.period.vpps.length];
  if (vpps.length === 0) return "Who pays more and who less is unknown without the VPPs' private files.";
  const count = (sign: number): number =>
    vpps.filter(({ before, after }) => sign * (after - before) > 1e-6 * Math.max(1, Math.abs(before))).length;
  return [
    `Over ${view.whole.name}, the ${name} rises for ${count(1)} of ${vpps.length} VPPs and falls for ${count(-1)}.`,
    name === 'cost'
      ? "A VPP's cost is its bill from the DSO plus what its own devices cost."
      : 'The bill from the DSO leaves out what their own devices cost, which only their private files hold.',
    ...(vpps.length < all ? [`Nothing is known of the other ${all - vpps.length}.`] : []),
  ].join(' ');
}

/** Of a small fleet. */
export function customerTables(view: SheetView): string[][][] {
  const { vpps, currency } = view.period;
  const titles: [Name, string][] = [
    ['cost', `cost, ${currency}`],
    ['bill', `bill, ${currency}`],
    ['peak', 'highest purchase, MW'],
  ];
  const rows = titles.flatMap(([name, title]) =>
    known(view, name).map(({ id, before, after }) => [
      `${id}: ${title}`,
      ...formatAmounts([before, after]),
      formatChange(before, after),
    ]),
  );
  if (vpps.length > MOST_VPPS || rows.length === 0) return [];
  return [[[`Each VPP over ${view.whole.name}`, 'Today', 'New', 'Change'], ...rows]];
}

function changeChart(view: SheetView, name: Name, label: string, unit: string): Chart[] {
  const vpps = known(view, name);
  if (vpps.length === 0) return [];
  const [id, title] = [`vpp-${name}-changes`, `Each VPP's change in ${label}`];
  const changes = vpps.map(({ before, after }) => after - before);
  if (vpps.length > MOST_VPPS) return [histogram(id, title, unit, changes)];
  const x = { name: '', labels: vpps.map((vpp) => vpp.id), labelEvery: 1 };
  return [{ id, title, x, y: { name: unit }, series: seriesOf('New less today', 'bars', 'blue', changes) }];
}

export function customerBlocks(view: SheetView): Block[] {
  const name = measureOf(view);
  const charts = [
    ...changeChart(view, name, name, view.period.currency),
    ...changeChart(view, 'peak', 'its highest purchase', 'MW'),
  ];
  return [
    { text: customersNote(view) },
    ...(charts.length > 0 ? [{ charts }] : []),
    ...customerTables(view).map((table) => ({ table })),
  ];
}

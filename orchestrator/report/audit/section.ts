import { type Audit, QUANTITIES, type Quantity } from '../../analysis/audit/record.js';
import { type Block, type Chart, type Color, type Section, seriesOf } from '../page.js';
import {
  findingsTable,
  hiddenNotes,
  LABELS,
  leakNote,
  summaryTable,
  totalsNotes,
  unnamedTable,
} from './tables.js';

const MOST_VPPS_LISTED = 12;

/** The wind forecast is absent: imbalances come after the last round. */
const LINE_COLORS: Partial<Record<Quantity, Color>> = {
  quadraticCost: 'blue',
  linearCost: 'vermilion',
  maxPower: 'green',
  storagePower: 'purple',
  netLoad: 'orange',
};

/** In percent. With no estimate, the error would be the guess's, which is 0 where the VPPs do not differ. */
function revealedErrors({ byRound, summary }: Audit, quantity: Quantity): (number | null)[] {
  return byRound.map(({ errors, estimated }) => {
    const [error, final] = [errors[quantity], summary[quantity]];
    const isRevealed = estimated
      ? estimated[quantity] > 0
      : final.estimated > 0 && error !== final.guessError;
    return isRevealed && error !== null ? 100 * error : null;
  });
}

function errorChart(audit: Audit): Chart {
  const { byRound, followed, vpps } = audit;
  return {
    id: 'audit-error',
    title: `Error of the DSO's estimates by round${followed < vpps.length ? `, first ${followed} VPPs` : ''}`,
    x: { name: 'Round', labels: byRound.map(({ round }) => String(round)) },
    y: { name: 'Fleet error, %', min: 0 },
    series: QUANTITIES.flatMap((quantity) => {
      const [color, values] = [LINE_COLORS[quantity], revealedErrors(audit, quantity)];
      return color && values.some((value) => value !== null)
        ? seriesOf(LABELS[quantity], 'marked', color, values)
        : [];
    }),
  };
}

export function auditSection(audit: Audit): Section {
  const method =
    'The estimates come from the journal alone. Errors are shares of the truth. The guess without the journal is ' +
    "the fleet's true average, which in the fleet error also stands in for what is not revealed. " +
    'The chart has a point only where at least one VPP has an estimate.';
  const finds = audit.unnamed ? unnamedTable(audit.unnamed) : [];
  const chart = errorChart(audit);
  const hidden = hiddenNotes(audit);
  const blocks: (Block | false)[] = [
    { text: `${leakNote(audit)} ${method}` },
    { text: totalsNotes(audit).join(' ') },
    { table: summaryTable(audit) },
    hidden.length > 0 && { text: hidden.join(' ') },
    chart.series.length > 0 && { charts: [chart] },
    audit.vpps.length <= MOST_VPPS_LISTED
      ? { table: findingsTable(audit) }
      : { text: 'The findings for each VPP are in audit.json.' },
    finds.length > 1 && { table: finds },
  ];
  return { heading: 'What the DSO can infer', blocks: blocks.filter((block) => block !== false) };
}

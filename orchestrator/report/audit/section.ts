import { type Audit, QUANTITIES, type Quantity } from '../../analysis/audit/record.js';
import { type Block, type Chart, type Color, type Section, seriesOf } from '../page.js';
import {
  findingsTable,
  hiddenNotes,
  LABELS,
  leakNote,
  summaryTable,
  unnamedNote,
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

function errorChart({ byRound, followed, vpps, summary }: Audit): Chart {
  return {
    id: 'audit-error',
    title: `Error of the DSO's estimates by round${followed < vpps.length ? `, first ${followed} VPPs` : ''}`,
    x: { name: 'Round', labels: byRound.map(({ round }) => String(round)) },
    y: { name: 'Fleet error, %', min: 0 },
    series: QUANTITIES.flatMap((quantity) => {
      const color = LINE_COLORS[quantity];
      const values = byRound.map(({ errors }) => errors[quantity]).map((error) => error && 100 * error);
      return color && summary[quantity].present > 0
        ? seriesOf(LABELS[quantity], 'marked', color, values)
        : [];
    }),
  };
}

export function auditSection(audit: Audit): Section {
  const method =
    'The estimates come from the journal alone. Errors are shares of the truth. The guess without the journal is ' +
    "the fleet's true average, which in the fleet error also stands in for what is not revealed.";
  const { unnamed } = audit;
  const hidden = hiddenNotes(audit);
  const blocks: (Block | false)[] = [
    { text: `${leakNote(audit)} ${method}` },
    { text: unnamedNote(audit) },
    { table: summaryTable(audit) },
    hidden.length > 0 && { text: hidden.join(' ') },
    audit.byRound.length > 0 && { charts: [errorChart(audit)] },
    audit.vpps.length <= MOST_VPPS_LISTED
      ? { table: findingsTable(audit) }
      : { text: 'The findings for each VPP are in audit.json.' },
    unnamed !== undefined && unnamed.turbines.length > 0 && { table: unnamedTable(unnamed) },
  ];
  return { heading: 'What the DSO can infer', blocks: blocks.filter((block) => block !== false) };
}

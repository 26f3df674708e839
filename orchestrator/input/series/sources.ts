import { FixedOffsetZone } from 'luxon';
import type { InputTable } from './table/table.js';
/** What a publisher's files mean but do not spell out. A series' own settings come before all of it. */
export interface Source {
  name: string;
  /** Patterns that each fit a header. */
  headers?: RegExp[];
  /** Fits a line above or below the table. */
  note?: RegExp;
  /** The zone of times that name none. */
  zone: (table: InputTable) => string | undefined;
  unit?: (header: string, table: InputTable) => string | undefined;
  /** A time lies somewhere in its interval, as 13:10 does in the hour from 13:00. */
  stampsInside?: boolean;
  /** The column that has Y in the second pass of a repeated hour. */
  repeatFlag?: RegExp;
}

/** Columns that say when a row was issued, not when its power is delivered. */
export const PUBLICATION_TIME =
  /publi(sh|cat)|creat(ed|ion)|update|modified|issue|evaluated|last.?changed|^run.?(date)?time|as.?of\b/i;

/** A field of the first two lines, of which one has names and the other values. */
function metadata({ rows: [names, values] }: InputTable, name: string): string | undefined {
  return values[names.indexOf(name)]?.toString();
}

function nsrdbZone(table: InputTable): string | undefined {
  const hours = Number(metadata(table, 'Time Zone'));
  return Number.isNaN(hours) ? undefined : FixedOffsetZone.instance(hours * 60).name;
}

const SOURCES: Source[] = [
  {
    name: 'AEMO',
    headers: [/^(SETTLEMENTDATE|INTERVAL_DATETIME)$/i, /^(REGION(ID)?|DUID|RRP|TOTALDEMAND)$/],
    zone: () => 'UTC+10',
  },
  {
    name: 'CAISO',
    headers: [/^OPR_DT$/, /^OPR_HR$/],
    zone: () => 'America/Los_Angeles',
    // OASIS calls its column of values MW even where they are prices.
    unit: (header, { headers }) => (header === 'MW' && headers.includes('LMP_TYPE') ? 'USD/MWh' : undefined),
  },
  {
    name: 'Elexon',
    headers: [/^Settlement ?Date$/i, /^Settlement ?Period$/i, /^(Dataset|DataProvider|PublishTime)$/i],
    zone: () => 'Europe/London',
  },
  { name: 'Energinet', headers: [/^(Hour|Time|Minutes\d+)DK$/], zone: () => 'Europe/Copenhagen' },
  {
    name: 'ERCOT',
    headers: [/^(Delivery ?Date|Oper ?Day)$/i, /^(DST ?Flag|Repeated ?Hour ?Flag)$/i],
    zone: () => 'America/Chicago',
    repeatFlag: /^(DST ?Flag|Repeated ?Hour ?Flag)$/i,
  },
  {
    name: 'IESO',
    headers: [/^(Delivery ?)?Date$/i, /^(Delivery ?)?Hour$/i, /^(Ontario Demand|HOEP)\b/i],
    zone: () => 'UTC-5',
  },
  { name: 'IESO', note: /^\\+Created at \d/i, zone: () => 'UTC-5' },
  { name: 'JEPX', headers: [/^(受渡日|年月日)$/, /^時刻コード$/], zone: () => 'Asia/Tokyo' },
  { name: 'MISO', note: /Hours-Ending are Eastern Standard Time/i, zone: () => 'UTC-5' },
  { name: 'Nord Pool', note: /^Elspot (Prices|Volumes)/i, zone: () => 'Europe/Oslo' },
  {
    name: 'Nord Pool',
    headers: [/^Delivery Start \(CET\)$/],
    zone: () => 'Europe/Oslo',
    unit: (header) => /Price \(([A-Z]{3})\)$/.exec(header)?.[1].concat('/MWh'),
  },
  {
    name: 'NSRDB',
    note: /^Source, Location ID, .*Time Zone/,
    zone: nsrdbZone,
    unit: (header, table) => metadata(table, `${header} Units`),
    stampsInside: true,
  },
  { name: 'NYISO', headers: [/^Time Stamp$/, /^PTID$/], zone: () => 'America/New_York' },
  { name: 'OMIE', note: /^OMIE - /, zone: () => 'Europe/Madrid' },
  { name: 'PJM', headers: [/^datetime_(beginning|ending)_ept$/], zone: () => 'America/New_York' },
  {
    name: 'PVGIS',
    headers: [/^time(\(UTC\))?$/, /^(H_sun|G[bdr]?\([hin]\))$/],
    zone: () => 'UTC',
    unit: (header) => (header === 'P' ? 'W' : undefined),
    stampsInside: true,
  },
];

export function sourceOf(table: InputTable): Source | undefined {
  return SOURCES.find(
    ({ headers = [], note }) =>
      headers.every((pattern) => table.headers.some((header) => pattern.test(header))) &&
      (!note || [...table.preamble, ...table.footer].some((line) => note.test(line))),
  );
}

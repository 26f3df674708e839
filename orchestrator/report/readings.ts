import { mean } from '../../agents/common/numbers.js';
import type { Quantity } from '../../agents/common/series.js';
import type { SeriesField } from '../input/scenario/written.js';
import type { Reading } from '../input/series/reading.js';
import type { FileSeries } from '../input/series/settings.js';

const PLAYED_UNITS: Record<Quantity, string> = {
  power: 'MW',
  price: 'per MWh',
  ratio: 'pu',
  carbon: 'kg/MWh',
};

const figure = (value: number): string => String(Number(value.toPrecision(6)));
const quoted = (names: string[]): string => names.map((name) => JSON.stringify(name)).join(', ');
const withOrigin = (fact: string, origin: string | undefined, setting: string): string =>
  `${fact} (${origin ?? `ASSUMED; set ${setting} if it is not`})`;

function timeLines({ clock }: Reading): string[][] {
  if (!clock) return [['times', 'none (ASSUMED to be one day, in order from midnight)']];
  const {
    columns,
    marks,
    date = 'the same for every date',
    zone = "the scenario's clock",
    zoneOrigin,
    read,
  } = clock;
  const lengths =
    read && read.hours !== read.playedHours ? `, so ${read.hours} hours become ${read.playedHours}` : '';
  const day = read && read.date !== date ? `${read.date}, played by the clock as ${date}${lengths}` : date;
  return [
    ['times', `${quoted(columns)}, as the ${marks} of each interval; ${day}`],
    ['zone', withOrigin(zone, zoneOrigin, "the series' timeZone")],
  ];
}

/** How a series was read from its file, laid out so that a misread stands out. */
export function describeReading(
  { name, series, quantity }: SeriesField & { series: FileSeries },
  reading: Reading,
): string {
  const { values, column, rows, unit, clipped } = reading;
  const choices = Object.entries(series.where ?? {}).map(
    ([key, value]) => `${key} is ${[value].flat().join(' or ')}`,
  );
  const changes = [
    series.scale !== 1 && `scale ${series.scale}`,
    series.offset !== 0 && `offset ${series.offset}`,
    clipped > 0 && `${clipped} of ${values.length} steps clipped`,
  ].filter(Boolean);
  const lines = [
    ['column', column ? quoted([column]) : 'the only one'],
    [
      'rows',
      `${rows.count}, from row ${rows.first} to ${rows.last}${choices.length > 0 ? `, where ${choices.join(' and ')}` : ''}`,
    ],
    ['unit', withOrigin(unit.text, unit.origin, 'unit')],
    ...timeLines(reading),
    [
      'values',
      `least ${figure(Math.min(...values))}, mean ${figure(mean(values))}, greatest ${figure(Math.max(...values))} ${PLAYED_UNITS[quantity]}${changes.length > 0 ? ` (${changes.join(', ')})` : ''}`,
    ],
  ];
  return [`${name} from ${series.file}`, ...lines.map(([label, text]) => `  ${label.padEnd(8)}${text}`)].join(
    '\n',
  );
}

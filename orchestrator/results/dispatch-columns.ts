import { OUTPUT_NAMES, POWERS, STATES } from '../../agents/vpp/devices/list.js';
import { type Field, fieldsOfType, share } from './table.js';

type Row = { lists: Partial<Record<string, unknown>>; t: number };

/** The columns of format version 1, which keep their places. */
const FIRST_NAMES = [
  ...['load', 'dataCenter', 'trade', 'turbine', 'storage', 'interrupted'],
  ...['wind', 'windForecast', 'solar', 'solarForecast', 'soc'],
  ...['turbineOn', 'evFleet', 'evFleetSoc', 'heatPump', 'heatPumpSoc'],
];

export const TRADE_MEANING = 'Bought from the DSO; a sale is negative';

const POWER_MEANINGS: Record<string, string> = {
  load: 'The load before any interruption, without the devices',
  dataCenter: 'Drawn by the data center',
  trade: TRADE_MEANING,
  windForecast: 'The wind that was forecast',
  solarForecast: 'The solar power that was forecast',
  ...Object.fromEntries(
    POWERS.map(({ name, label, isDrawn }) => [
      name,
      `${label}: the power that it ${isDrawn ? 'draws' : 'supplies'}`,
    ]),
  ),
  storage: 'Storage: the power that it supplies; charging is negative',
  interrupted: 'The load that is interrupted',
};

const valueOf = ({ lists, t }: Row, name: string): number | undefined =>
  (lists[name] as number[] | undefined)?.[t];

/** A device that is not there has no power, and no state. */
function fieldOf(name: string): Field<Row> {
  const state = STATES.find((other) => other.name === name);
  if (state && !state.unit)
    return share(name, `${state.label}, from 0 to 1, at the step's end`, (row) => valueOf(row, name));
  const kind = fieldsOfType('number', state?.unit ?? 'MW');
  return kind(name, state?.label ?? POWER_MEANINGS[name], (row: Row) => valueOf(row, name) ?? 0);
}

/** Any other device has columns only where some row has it, since they move the time's. */
export function dispatchFields(rows: readonly Row['lists'][]): Field<Row>[] {
  const others = OUTPUT_NAMES.filter(
    (name) => !FIRST_NAMES.includes(name) && rows.some((lists) => lists[name]),
  );
  return [...FIRST_NAMES, ...others].map(fieldOf);
}

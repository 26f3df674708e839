import { OUTPUT_NAMES, POWERS, STATES } from '../../agents/vpp/devices/list.js';
import { type Field, fieldsOfType, power, share } from './table.js';

type Row = { lists: Partial<Record<string, unknown>>; t: number };

/** The columns of format version 1 keep their places, and each later device follows them. */
const NAMES = [
  ...new Set([
    ...['load', 'dataCenter', 'trade', 'turbine', 'storage', 'interrupted'],
    ...['wind', 'windForecast', 'solar', 'solarForecast', 'soc'],
    ...OUTPUT_NAMES,
  ]),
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
export const DISPATCH_FIELDS = NAMES.map((name): Field<Row> => {
  const state = STATES.find((other) => other.name === name);
  if (state?.unit)
    return fieldsOfType('number', state.unit)(name, state.label, (row: Row) => valueOf(row, name) ?? 0);
  return state
    ? share(name, `${state.label}, from 0 to 1, at the step's end`, (row) => valueOf(row, name))
    : power(name, POWER_MEANINGS[name], (row) => valueOf(row, name) ?? 0);
});

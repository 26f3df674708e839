import type { Branch, Bus, Feeder } from '../../../agents/dso/network/feeder.js';
import { InputError } from '../../../protocol/errors.js';
import { addTo, assemble, emptyBus, RADIANS_PER_DEGREE, storeVoltage } from './assemble.js';
import { type Matrix, readMatlabCase } from './matlab.js';

const [PQ, PV, SLACK, OUT_OF_SERVICE] = [1, 2, 3, 4];

/** A case in MATPOWER's format 2, with the conventions of its own power flow. */
export function readMatpower(text: string): Feeder {
  const fields = readMatlabCase(text);
  function table(name: string, columns: number): Matrix {
    const rows = fields.get(name);
    if (!rows) throw new InputError(`it has no mpc.${name}. Only MATPOWER's case format 2 is read`);
    if (rows.some(({ length }) => length < columns))
      throw new InputError(`mpc.${name} has ${rows[0].length} columns, but needs ${columns}`);
    return rows;
  }
  if (fields.get('dcline')?.some(([, , status]) => status > 0))
    throw new InputError('it has a DC line in mpc.dcline, which is not modelled');
  const baseMva = table('baseMVA', 1)[0]?.[0];
  const busRows = table('bus', 13);
  const places = new Map(busRows.map(([id], place) => [id, place]));
  const twice = busRows.find(([id], place) => places.get(id) !== place);
  if (twice) throw new InputError(`mpc.bus has bus ${twice[0]} twice`);
  function placeOf(id: number, name: string): number {
    const place = places.get(id);
    if (place === undefined) throw new InputError(`mpc.${name} names bus ${id}, which mpc.bus does not have`);
    return place;
  }
  const typeAt = (place: number): number => busRows[place][1];

  const buses = busRows.map(([id, type, p, q, g, b, , magnitude, degrees, , , most, least]): Bus => {
    if (type === OUT_OF_SERVICE) return emptyBus([id]);
    if (![PQ, PV, SLACK].includes(type))
      throw new InputError(
        `bus ${id} has the type ${type}. Make it 1 (PQ), 2 (PV), 3 (slack) or 4 (isolated)`,
      );
    const bus: Bus = { ...emptyBus([id]), load: [p, q], shunt: [g / baseMva, b / baseMva] };
    if (most > 0 && Number.isFinite(most)) [bus.minVoltage, bus.maxVoltage] = [least, most];
    else if (least > 0) bus.minVoltage = least;
    storeVoltage(bus, magnitude, degrees);
    return bus;
  });
  for (const [id, p, q, , , setVoltage, , status] of table('gen', 8)) {
    const place = placeOf(id, 'gen');
    if (!(status > 0) || typeAt(place) === OUT_OF_SERVICE) continue;
    addTo(buses[place].generation, p, q);
    if ([PV, SLACK].includes(typeAt(place))) buses[place].setVoltage = setVoltage;
    if (typeAt(place) === SLACK) buses[place].slackAngle = busRows[place][8] * RADIANS_PER_DEGREE;
  }
  const branches = table('branch', 11).flatMap(
    ([fromId, toId, r, x, b, rating, , , ratio, shift, status]): Branch[] => {
      const [from, to] = [placeOf(fromId, 'branch'), placeOf(toId, 'branch')];
      if (status === 0 || [from, to].some((place) => typeAt(place) === OUT_OF_SERVICE)) return [];
      if (!(status > 0))
        throw new InputError(
          `the branch from bus ${fromId} to ${toId} has the status ${status}. Make it 1 (in service) or 0 (open)`,
        );
      // MATPOWER multiplies a branch's admittances by its status, but not its rating.
      const shunt: [number, number] = [0, (status * b) / 2];
      const rated =
        rating > 0 && Number.isFinite(rating)
          ? { mva: [rating, rating] as [number, number], isCurrent: false }
          : undefined;
      return [
        {
          from,
          to,
          impedance: [r / status, x / status],
          shunts: [shunt, shunt],
          ratio: ratio === 0 ? 1 : ratio,
          shift: shift * RADIANS_PER_DEGREE,
          rating: rated,
        },
      ];
    },
  );
  return assemble({ baseMva, buses, branches });
}

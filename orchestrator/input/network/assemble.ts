import { zeros } from '../../../agents/common/numbers.js';
import {
  type Bus,
  busName,
  type Feeder,
  feederSchema,
  isSlack,
  walkFromSlacks,
} from '../../../agents/dso/network/feeder.js';
import { createPowerFlow } from '../../../agents/dso/network/power-flow.js';
import { InputError, listSome } from '../../../protocol/errors.js';
import { parseOrExplain } from '../files/explain.js';

export const RADIANS_PER_DEGREE = Math.PI / 180;

export function emptyBus(ids: number[]): Bus {
  return { ids, load: [0, 0], generation: [0, 0], shunt: [0, 0] };
}

/** Notes the voltage that a file holds for a bus, if it can be one. */
export function storeVoltage(bus: Bus, magnitude: number, degrees: number): void {
  if (magnitude > 0 && Number.isFinite(magnitude + degrees))
    bus.start = { magnitude, angle: degrees * RADIANS_PER_DEGREE };
}

export function addTo(total: [number, number], active: number, reactive: number): void {
  total[0] += active;
  total[1] += reactive;
}

/** Stored voltages may be stale, and would enter a run's fingerprint. They stay only where the feeder needs them. */
function dropNeedlessStart(feeder: Feeder): Feeder {
  if (!feeder.buses.some(({ start }) => start)) return feeder;
  const plain = { ...feeder, buses: feeder.buses.map((bus) => ({ ...bus })) };
  for (const bus of plain.buses) delete bus.start;
  const solves = (one: Feeder): boolean =>
    createPowerFlow(one).solve(1, zeros(one.buses.length)) !== undefined;
  return !solves(plain) && solves(feeder) ? feeder : plain;
}

/** Leaves out what no slack feeds, and refuses it if anything there draws or gives power. */
export function assemble({ baseMva, buses, branches }: Feeder): Feeder {
  if (!buses.some(isSlack)) throw new InputError('it has no slack bus or external grid in service');
  const isFed = new Set(walkFromSlacks({ buses, branches }).map(({ bus }) => bus));
  const stranded = buses.filter(
    ({ load, generation }, bus) => !isFed.has(bus) && [...load, ...generation].some(Boolean),
  );
  if (stranded.length > 0) {
    const names = listSome(stranded.map(({ ids }) => String(ids[0])));
    throw new InputError(
      `an island has load or generation but no slack, at bus ${names}. Close a branch to it, or take it out of service`,
    );
  }
  const places = new Map([...isFed].sort((a, b) => a - b).map((bus, place) => [bus, place]));
  const live = branches.filter(({ from }) => isFed.has(from));
  const short = live.find(({ impedance }) => impedance.every((part) => part === 0));
  if (short)
    throw new InputError(
      `the branch from bus ${busName(buses[short.from])} to ${busName(buses[short.to])} has no impedance. Give it a small one`,
    );
  const feeder = {
    baseMva,
    buses: buses.filter((_, bus) => isFed.has(bus)),
    branches: live.map((branch) => ({ ...branch, from: places.get(branch.from), to: places.get(branch.to) })),
  };
  return dropNeedlessStart(parseOrExplain(feederSchema, feeder, 'in what was read'));
}

import { square } from '../../../agents/common/numbers.js';
import { type Branch, type Bus, busName, type Feeder } from '../../../agents/dso/network/feeder.js';
import { InputError } from '../../../protocol/errors.js';
import { addTo, assemble, emptyBus, RADIANS_PER_DEGREE, storeVoltage } from './assemble.js';
import { lineSection, type Section, switchSection, transformerSection } from './pandapower-branches.js';
import { readOptions } from './pandapower-options.js';
import { type Net, type NetElement, notModelled, readNet } from './pandapower-tables.js';

const MODELLED = [
  'bus',
  'load',
  'sgen',
  'storage',
  'gen',
  'ext_grid',
  'shunt',
  'ward',
  'line',
  'trafo',
  'switch',
];

const isInService = ({ cells }: NetElement): boolean => cells.in_service !== false && cells.in_service !== 0;

/** Costs, measurements and the like touch no bus. Any other table could change the flows. */
function refuseOthers({ tables }: Net): void {
  const others = [...tables]
    .filter(([name]) => !MODELLED.includes(name) && name !== 'measurement')
    .filter(([name, elements]) =>
      elements.some(
        (element) =>
          isInService(element) && /bus|controller/.test([name, ...Object.keys(element.cells)].join()),
      ),
    )
    .map(([name]) => name);
  if (others.length > 0) throw notModelled(`${others.join(', ')}. Take those out of service or replace them`);
}

/** For each bus in service, the lowest index among those that closed switches join it to. */
function joinBuses(live: readonly NetElement[], couplers: readonly NetElement[]): Map<number, number> {
  const roots = new Map(live.map(({ index }) => [index, index]));
  const rootOf = (index: number): number => {
    while (roots.get(index) !== index) index = roots.get(index) ?? index;
    return index;
  };
  for (const ends of couplers
    .map(({ number }) => [number('bus'), number('element')])
    .filter((pair) => pair.every((end) => roots.has(end))))
    roots.set(Math.max(...ends.map(rootOf)), Math.min(...ends.map(rootOf)));
  return new Map(live.map(({ index }) => [index, rootOf(index)]));
}

/** Notes what each element holds at its bus. Like pandapower, it refuses two that differ beyond rounding. */
function setpointsOf(column: string): (bus: Bus, element: NetElement, fallback?: number) => number {
  const holders = new Map<Bus, { label: string; value: number }>();
  return (bus, { label, number }, fallback) => {
    const value = number(column, fallback);
    const first = holders.get(bus) ?? { label, value };
    if (Math.abs(value - first.value) > 1e-8 + 1e-5 * Math.abs(first.value))
      throw new InputError(
        `${first.label} and ${label} both hold bus ${busName(bus)}, but their ${column} is ${first.value} and ${value}. Give them the same`,
      );
    holders.set(bus, first);
    return value;
  };
}

/** A network that pandapower 2 or 3 saved, with the conventions of its own power flow. */
export function readPandapower(text: string): Feeder {
  const net = readNet(text);
  refuseOthers(net);
  const options = readOptions(net);
  const inService = (name: string): NetElement[] => (net.tables.get(name) ?? []).filter(isInService);
  const [baseMva, hertz] = [Number(net.settings.sn_mva ?? 1), Number(net.settings.f_hz ?? 50)];
  const kilovolts = new Map(net.tables.get('bus')?.map(({ index, number }) => [index, number('vn_kv')]));
  const switches = (kind: string, isClosed: boolean): NetElement[] =>
    inService('switch').filter(({ cells }) => cells.et === kind && Boolean(cells.closed) === isClosed);
  const couplers = switches('b', true);
  const roots = joinBuses(
    inService('bus'),
    couplers.filter(({ number }) => number('z_ohm', 0) <= 0),
  );

  const buses: Bus[] = [];
  const places = new Map<number | undefined, number>();
  for (const { index, cells } of inService('bus')) {
    const place = places.get(roots.get(index)) ?? buses.push(emptyBus([])) - 1;
    places.set(roots.get(index), place);
    const bus = buses[place];
    bus.ids.push(index);
    if (typeof cells.min_vm_pu === 'number') bus.minVoltage = Math.max(bus.minVoltage ?? 0, cells.min_vm_pu);
    if (typeof cells.max_vm_pu === 'number')
      bus.maxVoltage = Math.min(bus.maxVoltage ?? Infinity, cells.max_vm_pu);
  }
  for (const { index, cells } of net.results) {
    const place = places.get(roots.get(index));
    if (place !== undefined) storeVoltage(buses[place], Number(cells.vm_pu), Number(cells.va_degree));
  }
  function endOf({ label, number }: NetElement, column: string): { place?: number; kilovolts: number } {
    const level = kilovolts.get(number(column));
    if (level === undefined)
      throw new InputError(`${label} names bus ${number(column)}, which is not in the table of buses`);
    return { place: places.get(roots.get(number(column))), kilovolts: level };
  }
  function forEachAtBus(
    name: string,
    attach: (bus: Bus, element: NetElement, kilovolts: number) => void,
  ): void {
    for (const element of inService(name)) {
      const end = endOf(element, 'bus');
      if (end.place !== undefined) attach(buses[end.place], element, end.kilovolts);
    }
  }
  const addPower = (total: [number, number], { number }: NetElement, sign: number): void =>
    addTo(
      total,
      sign * number('p_mw') * number('scaling', 1),
      sign * number('q_mvar', 0) * number('scaling', 1),
    );

  forEachAtBus('load', (bus, load) => {
    if (
      options.voltage_depend_loads &&
      Object.entries(load.cells).some(([column, value]) => /^const_[zi]/.test(column) && value)
    )
      throw notModelled(`${load.label} depends on its voltage`);
    addPower(bus.load, load, 1);
  });
  forEachAtBus('sgen', (bus, sgen) => addPower(bus.generation, sgen, 1));
  forEachAtBus('storage', (bus, storage) => addPower(bus.generation, storage, -1));
  forEachAtBus('ward', (bus, { number }) => {
    addTo(bus.generation, -number('ps_mw'), -number('qs_mvar'));
    addTo(bus.shunt, number('pz_mw') / baseMva, -number('qz_mvar') / baseMva);
  });
  forEachAtBus('shunt', (bus, { label, cells, number }, level) => {
    if (cells.step_dependency_table) throw notModelled(`${label} takes its steps from a table`);
    const factor = (number('step', 1) * square(level / number('vn_kv', level))) / baseMva;
    addTo(bus.shunt, number('p_mw', 0) * factor, -number('q_mvar') * factor);
  });
  const [magnitudeAt, angleAt] = ['vm_pu', 'va_degree'].map(setpointsOf);
  forEachAtBus('gen', (bus, gen) => {
    addPower(bus.generation, gen, 1);
    Object.assign(bus, { setVoltage: magnitudeAt(bus, gen) }, gen.cells.slack ? { slackAngle: 0 } : {});
  });
  forEachAtBus('ext_grid', (bus, grid) =>
    Object.assign(bus, {
      setVoltage: magnitudeAt(bus, grid),
      slackAngle: options.calculate_voltage_angles ? angleAt(bus, grid, 0) * RADIANS_PER_DEGREE : 0,
    }),
  );

  const opened = new Set(
    ['l', 't'].flatMap((kind) =>
      switches(kind, false).map(({ number }) => `${kind} ${number('element')} ${number('bus')}`),
    ),
  );
  /** An end that is open gets a bus of its own, because the branch still charges. */
  function connect(
    elements: NetElement[],
    kind: string,
    columns: string[],
    sectionOf: (element: NetElement, levels: number[]) => Section,
  ): Branch[] {
    return elements.flatMap((element) => {
      const ends = columns.map((column) => endOf(element, column));
      if (kind !== 'l' && ends.some(({ place }) => place === undefined)) return [];
      const isOpen = columns.map((column) =>
        opened.has(`${kind} ${element.index} ${element.number(column)}`),
      );
      if (options.neglect_open_switch_branches && isOpen.includes(true)) return [];
      const [from, to] = ends.map(({ place }, side) =>
        place === undefined || isOpen[side] ? buses.push(emptyBus([])) - 1 : place,
      );
      return [
        {
          from,
          to,
          ...sectionOf(
            element,
            ends.map((end) => end.kilovolts),
          ),
        },
      ];
    });
  }
  const branches = [
    ...connect(inService('line'), 'l', ['from_bus', 'to_bus'], (line, [level]) =>
      lineSection(line, level, baseMva, hertz),
    ),
    ...connect(inService('trafo'), 't', ['hv_bus', 'lv_bus'], (trafo, levels) =>
      transformerSection(trafo, levels, baseMva, options),
    ),
    ...connect(
      couplers.filter(({ number }) => number('z_ohm', 0) > 0),
      'b',
      ['bus', 'element'],
      (coupler, [level]) => switchSection(coupler, level, baseMva, options),
    ),
  ];
  return assemble({ baseMva, buses, branches });
}

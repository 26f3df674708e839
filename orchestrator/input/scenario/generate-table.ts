import { stringify } from 'yaml';
import { mean, times } from '../../../agents/common/numbers.js';
import { randomStream } from '../../../agents/common/random.js';
import { InputError } from '../../../protocol/errors.js';
import { bump, drawer, round } from './draws.js';
import { type FleetRequest, generateScenario } from './generate.js';
import type { OwnVpp, Scenario } from './schema.js';

const PROFILES = 12;
const HOMES_PER_FARM = 9;

const profile = (column: string): object => ({ file: 'profiles.csv', column });

/** Profiles in kW: loads with a mean of 1, wind with a mean of 10, and the sun on a roof of 5. */
function profilesOf(models: readonly OwnVpp[], stepMinutes: number): string[] {
  const withMean = (wanted: number, values: readonly number[]): number[] =>
    values.map((value) => round((wanted * value) / (mean(values) || 1)));
  const sun = models[0].load.map((_, t) => round(4 * bump((t * stepMinutes) / 60, 12.5, 3)));
  const columns: [string, number[]][] = [
    ['sun', sun],
    ...models.flatMap(({ load, wind = load }, k): [string, number[]][] => [
      [`load${k + 1}`, withMean(1, load)],
      [`wind${k + 1}`, withMean(10, wind)],
    ]),
  ];
  const rows = [
    columns.map(([name]) => `${name} [kW]`),
    ...times(sun.length, (t) => columns.map(([, values]) => values[t])),
  ];
  return rows.map((cells) => `${cells.join()}\n`);
}

/**
 * A made-up list of customers, as files by name: homes with batteries and roofs, and a tenth of farms with wind and a generator.
 * The hosts of data centers are listed beside the tables.
 */
export function generateTable(request: FleetRequest): Map<string, Iterable<string>> {
  const { vpps: count, dataCenters = 0, seed = 1, devices = [] } = request;
  if (count - dataCenters < 2)
    throw new InputError('--table needs at least 2 VPPs besides the hosts of data centers');
  if (devices.length > 0)
    throw new InputError('--devices cannot go with --table. Add devices to its templates');
  const { vpps: drawn, ...day } = generateScenario({ ...request, vpps: dataCenters + PROFILES }) as Scenario;
  const price = round(Math.max(30, (mean(day.grid.buyPrice) + mean(day.grid.sellPrice)) / 2));
  const storage = { maxPower: 0.003, capacity: 0.01, quadraticCost: round(price / 0.03) };
  const turbine = { maxPower: 0.02, linearCost: price, quadraticCost: round(price / 0.05) };
  const scenario = {
    ...day,
    name: `generated-table-${count}-seed-${seed}`,
    vpps: dataCenters > 0 ? drawn.slice(0, dataCenters) : undefined,
    fleets: [
      { file: 'homes.csv', template: { load: profile('load1'), solar: profile('sun'), storage } },
      { file: 'farms.csv', template: { load: profile('load1'), wind: profile('wind1'), turbine } },
    ],
  };
  const farms = Math.ceil((count - dataCenters) / (HOMES_PER_FARM + 1));
  const random = randomStream('generated table', seed);
  const between = drawer(random);
  const anyProfile = (): number => 1 + Math.floor(random() * PROFILES);
  function* rows(header: string, size: number, cellsOf: (number: number) => unknown[]): Generator<string> {
    yield `${header}\n`;
    for (let number = 1; number <= size; number++) yield `${cellsOf(number).join()}\n`;
  }
  return new Map<string, Iterable<string>>([
    ['scenario.yaml', [stringify(scenario, { aliasDuplicateObjects: false })]],
    ['profiles.csv', profilesOf(drawn.slice(dataCenters) as OwnVpp[], day.stepMinutes)],
    [
      'homes.csv',
      rows(
        'id,load.column,load.times,solar.times,storage.capacity,storage',
        count - dataCenters - farms,
        (number) => [
          `home${number}`,
          `load${anyProfile()}`,
          between(0.5, 1.5),
          random() < 0.5 ? between(0.5, 2) : 0,
          random() < 0.5 ? `${between(0.005, 0.015)},` : ',null',
        ],
      ),
    ],
    [
      'farms.csv',
      rows('id,load.times,wind.column,wind.times,turbine.linearCost', farms, (number) => [
        `farm${number}`,
        between(2, 6),
        `wind${anyProfile()}`,
        between(0.5, 1.5),
        between(0.6 * price, 1.2 * price),
      ]),
    ],
  ]);
}

import { stringify } from 'yaml';
import { times } from '../../../agents/common/numbers.js';
import { randomStream } from '../../../agents/common/random.js';
import { InputError } from '../../../protocol/errors.js';
import { drawer } from './draws.js';
import { type FleetRequest, generateScenario } from './generate.js';
import type { OwnVpp, Scenario } from './schema.js';

const PROFILES = 12;
const HEADER = 'id,load.column,load.times,wind.column,wind.times,turbine.linearCost,storage.capacity';

/** A made-up scenario whose VPPs are the rows of a table, as files by name. Those that host a data center are listed. */
export function generateTable(request: FleetRequest): Map<string, Iterable<string>> {
  const { vpps: count, dataCenters = 0, seed = 1 } = request;
  if (dataCenters >= count)
    throw new InputError(
      `--table needs more --vpps than --data-centers, whose hosts are listed beside the table`,
    );
  // Four in five have a turbine and storage, which the template needs.
  const { vpps: drawn, ...day } = generateScenario({
    ...request,
    vpps: dataCenters + 4 * PROFILES,
  }) as Scenario;
  const models = (drawn.slice(dataCenters) as OwnVpp[])
    .filter((vpp) => vpp.turbine && vpp.storage)
    .slice(0, PROFILES);
  const [{ turbine, storage }] = models;
  const profile = (column: string): object => ({ file: 'profiles.csv', column });
  const template = {
    ...models[0],
    id: undefined,
    tradeLimit: undefined,
    load: profile('load1'),
    wind: profile('wind1'),
  };
  const scenario = {
    ...day,
    name: `generated-table-${count}-seed-${seed}`,
    vpps: dataCenters > 0 ? drawn.slice(0, dataCenters) : undefined,
    fleets: [{ file: 'fleet.csv', template }],
  };
  const columns = models.flatMap(({ load, wind = [] }, k): [string, number[]][] => [
    [`load${k + 1} [MW]`, load],
    [`wind${k + 1} [MW]`, wind],
  ]);
  function* rows(): Generator<string> {
    const random = randomStream('generated table', seed);
    const between = drawer(random);
    const model = (): number => 1 + Math.floor(random() * models.length);
    yield `${HEADER}\n`;
    for (let number = dataCenters + 1; number <= count; number++) {
      const [cost, capacity] = [turbine?.linearCost ?? 0, storage?.capacity ?? 0];
      const cells = [
        `load${model()}`,
        between(0.5, 1.5),
        `wind${model()}`,
        between(0.5, 1.5),
        between(0.7 * cost, 1.3 * cost),
        between(0.5 * capacity, 2 * capacity),
      ];
      yield `vpp${number},${cells.join()}\n`;
    }
  }
  const profiles = [
    columns.map(([name]) => name),
    ...times(day.grid.buyPrice.length, (t) => columns.map(([, values]) => values[t])),
  ];
  return new Map<string, Iterable<string>>([
    ['scenario.yaml', [stringify(scenario, { aliasDuplicateObjects: false })]],
    ['profiles.csv', profiles.map((cells) => `${cells.join()}\n`)],
    ['fleet.csv', rows()],
  ]);
}

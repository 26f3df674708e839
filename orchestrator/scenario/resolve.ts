import { times } from '../../agents/common/numbers.js';
import { LIMITS } from '../../protocol/limits.js';
import { refuseFaults } from './explain.js';
import type { Scenario, ScenarioFile, Series } from './schema.js';

type Range = readonly [least: number, most: number];
const MONEY: Range = [-LIMITS.money, LIMITS.money];
const POWER: Range = [0, LIMITS.megawatts];

/** Turns every series into one number per step. */
export function resolveSeries(file: ScenarioFile, source: string): Scenario {
  const fields: { name: string; series: Series; range: Range; values: number[] }[] = [];
  const declare = (name: string, series: Series, range: Range): number[] => {
    const values: number[] = [];
    fields.push({ name, series, range, values });
    return values;
  };
  const settings = { ...file };
  delete settings.$schema;
  const scenario: Scenario = {
    ...settings,
    grid: {
      buyPrice: declare('grid.buyPrice', file.grid.buyPrice, MONEY),
      sellPrice: declare('grid.sellPrice', file.grid.sellPrice, MONEY),
    },
    vpps: file.vpps.map((vpp, i) => {
      if (vpp.external) return vpp;
      const load = declare(`vpps[${i}].load`, vpp.load, POWER);
      const [wind, solar] = (['wind', 'solar'] as const).map((kind) =>
        vpp[kind] === undefined ? undefined : declare(`vpps[${i}].${kind}`, vpp[kind], POWER),
      );
      return { ...vpp, load, wind, solar };
    }),
  };

  const firstList = fields.find(({ series }) => Array.isArray(series));
  const steps = Array.isArray(firstList?.series) ? firstList.series.length : (24 * 60) / file.stepMinutes;
  const faults: string[] = [];
  for (const { name, series, range, values } of fields) {
    values.push(...(Array.isArray(series) ? series : times(steps, () => series)).map((value) => value + 0));
    if (values.length !== steps) {
      faults.push(
        `${name} has ${values.length} values, but ${firstList?.name} has ${steps}. Give one per step`,
      );
    }
    const t = values.findIndex((value) => value < range[0] || value > range[1]);
    if (t >= 0) faults.push(`${name}[${t}] is ${values[t]}, but must be from ${range[0]} to ${range[1]}`);
  }
  refuseFaults(source, faults);
  return scenario;
}

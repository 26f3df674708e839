import { zeros } from '../../agents/common/numbers.js';
import { busIndex } from '../../agents/dso/network/feeder.js';
import { createPowerFlow } from '../../agents/dso/network/power-flow.js';
import { InputError, RunError } from '../../protocol/errors.js';
import { readFeeder } from '../input/network/read.js';
import type { PowerFlowResult } from '../results/network.js';

export interface PowerFlowOptions {
  /** Multiplies the file's loads. */
  loadScale?: number;
  /** More MW drawn at unity power factor, by the file's bus numbers. */
  draws?: Record<number, number>;
}

/**
 * The AC power flow of a MATPOWER `.m` or pandapower `.json` file.
 * @example const { buses, voltage, losses } = powerFlow('case33bw.m', { draws: { 18: -1.5 } });
 */
export function powerFlow(
  file: string,
  { loadScale = 1, draws = {} }: PowerFlowOptions = {},
): PowerFlowResult {
  const feeder = readFeeder(file);
  const index = busIndex(feeder);
  const drawn = zeros(feeder.buses.length);
  for (const [id, power] of Object.entries(draws)) {
    const bus = index.get(Number(id));
    if (bus === undefined) throw new InputError(`${file} has no bus ${id} in service`);
    drawn[bus] += power;
  }
  if (![loadScale, ...drawn].every(Number.isFinite))
    throw new InputError('loadScale and draws must be finite numbers');
  const flow = createPowerFlow(feeder).solve(loadScale, drawn);
  if (!flow)
    throw new RunError(
      `the power flow of ${file} found no solution. The load may be more than it can carry, or be in other units. If another program solves it, save the file with that solution's voltages`,
    );
  const buses = feeder.buses.flatMap(({ ids }) => ids);
  if (feeder.buses.some(({ ids }) => ids.length > 1)) buses.sort((a, b) => a - b);
  return { buses, voltage: buses.map((id) => flow.state[2 * (index.get(id) ?? 0) + 1]), losses: flow.losses };
}

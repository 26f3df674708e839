import { argMax, zeros } from '../../../agents/common/numbers.js';
import { busIndex, busName, walkFromSlacks } from '../../../agents/dso/network/feeder.js';
import {
  BREACH_TOLERANCE,
  type Check,
  type Constraints,
  constraintsOf,
  type Network,
  voltageLimitsOf,
  worstOf,
} from '../../../agents/dso/network/network.js';
import { InputError, listSome } from '../../../protocol/errors.js';
import { pathIn } from '../files/document.js';
import { readFeeder } from '../network/read.js';
import { networkOf, type Scenario, type ScenarioFile } from './schema.js';

/** Puts the feeder itself in place of its file, so that a scenario that was read stands alone. */
export function withFeeder(written: ScenarioFile, source: string, folder: string): ScenarioFile {
  if (!written.network) return written;
  const { file, feeder, ...settings } = written.network;
  if ((file === undefined) === (feeder === undefined))
    throw new InputError(
      `${source}: ${file ? 'network has both a file and the feeder that was read from one; remove one' : 'network.file is missing; add it'}`,
    );
  return {
    ...written,
    network: { ...settings, feeder: feeder ?? readFeeder(pathIn(folder, file ?? '')) },
  };
}

/** What keeps the VPPs from being placed on the feeder. */
export function* networkFaults({ network, vpps }: Scenario): Generator<string> {
  if (!network) return;
  const { feeder } = network;
  const index = busIndex(feeder);
  if (walkFromSlacks(feeder).length < feeder.buses.length)
    yield 'network.feeder has buses that no slack feeds. Read it from its file again';
  const narrow = feeder.buses.find(
    (bus) => voltageLimitsOf(network, bus)[0] > voltageLimitsOf(network, bus)[1],
  );
  if (narrow) {
    const [least, most] = voltageLimitsOf(network, narrow);
    yield `network.minVoltage is ${least} at bus ${narrow.ids[0]}, above maxVoltage at ${most}. Set both`;
  }
  for (const [i, { id, bus }] of vpps.entries()) {
    if (bus === undefined) yield `vpps[${i}].bus is missing. On a network, ${id} needs one`;
    else if (!index.has(bus))
      yield `vpps[${i}].bus is ${bus}, but the network has no such bus in service. It has ${listSome([...index.keys()].map(String), 8)}`;
  }
}

/** The first day on which the feeder breaks its limits with no VPP on it. */
export function networkWarnings(days: readonly Scenario[]): string[] {
  for (const day of days) {
    const network = networkOf(day);
    if (!network) return [];
    const constraints = constraintsOf(network);
    const checks = network.loadScale.map((_, t) => constraints.check(t, zeros(day.vpps.length)));
    const breaches = checks.map((check) => (check ? worstOf(check) : Infinity));
    const broken = breaches.filter((breach) => breach > BREACH_TOLERANCE).length;
    if (broken === 0) continue;
    const step = argMax(breaches);
    const advice =
      network.control === 'limits'
        ? 'The limits will oblige the VPPs to help, as far as they can'
        : 'Those steps may count as violated';
    return [
      `warning: with no VPP on it, the feeder breaks its limits in ${broken} steps${day.date ? ` of ${day.date}` : ''}. ` +
        `In step ${step}, ${describeWorst(network, constraints, checks[step])}. ${advice}; else lower network.loadScale or widen the limits`,
    ];
  }
  return [];
}

function describeWorst({ feeder }: Network, { firstRating }: Constraints, check?: Check): string {
  if (!check) return 'the power flow has no solution';
  const limit = argMax([...check.breaches]);
  const nameOf = (bus: number): string => busName(feeder.buses[bus]);
  const { setVoltage } = feeder.buses[limit >> 1] ?? {};
  if (setVoltage)
    return `a generator holds bus ${nameOf(limit >> 1)} at ${setVoltage} per unit, which no VPP and no load can change. Set network.minVoltage and maxVoltage to allow that`;
  if (limit < firstRating)
    return `bus ${nameOf(limit >> 1)} is at ${check.flow.state[limit | 1].toFixed(4)} per unit`;
  const { from, to } = feeder.branches[(limit - firstRating) >> 1];
  return `the branch from bus ${nameOf(from)} to ${nameOf(to)} carries ${(100 * check.flow.loading[limit - firstRating]).toFixed(1)}% of its rating`;
}

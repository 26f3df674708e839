import { clamp, mean, square, sum } from '../../../agents/common/numbers.js';
import { devicesOf } from '../../../agents/vpp/devices/list.js';
import type { DataCenter, Scenario } from '../../input/scenario/schema.js';
import { median } from './agreement.js';
import {
  type Audit,
  type Estimate,
  type Estimates,
  type Finding,
  perQuantity,
  QUANTITIES,
  type Quantity,
  type Summary,
} from './record.js';

type Truth = Finding['truth'];
export type Truths = Record<Quantity, Truth>;

/** If it shifts nothing: its tasks evenly over the day, and its trace as it arrives. */
function steadyDraw(dataCenter: DataCenter, dayHours: number, step: number): number {
  const { basePower, powerAtFullCpu, tasks, workload, pue } = dataCenter;
  const ofTasks = (powerAtFullCpu * sum(tasks.map(({ cpu, hours }) => cpu * hours))) / dayHours;
  return (pue?.[step] ?? 1) * (basePower + ofTasks + powerAtFullCpu * (workload?.arrivals[step] ?? 0));
}

export function truthsOf({ vpps, stepMinutes }: Scenario): Truths[] {
  return vpps.map((vpp) => {
    if (vpp.external) return perQuantity(() => null);
    const { load, wind, solar, dataCenter } = vpp;
    const [turbine, storage] = [vpp.turbine?.maxPower ? vpp.turbine : undefined, vpp.storage];
    const draw = (t: number): number =>
      dataCenter ? steadyDraw(dataCenter, (load.length * stepMinutes) / 60, t) : 0;
    const needs = devicesOf(vpp).flatMap(({ device, settings }) =>
      device.need ? [device.need(settings)] : [],
    );
    const demand = load.map((power, t) => power + draw(t) + sum(needs.map((need) => need[t])));
    return {
      quadraticCost: turbine?.quadraticCost ?? null,
      linearCost: turbine?.linearCost ?? null,
      maxPower: turbine?.maxPower ?? null,
      storagePower: (storage?.capacity && storage.maxPower) || null,
      netLoad: demand.map((power, t) => power - (wind?.[t] ?? 0) - (solar?.[t] ?? 0)),
      windForecast: wind?.some((power) => power > 0) ? wind : null,
    };
  });
}

const listOf = <T>(value: T | T[]): T[] => (Array.isArray(value) ? value : [value]);
const sizeOf = (values: readonly number[]): number => Math.sqrt(mean(values.map((value) => square(value))));
const distance = (a: readonly number[], b: readonly number[]): number =>
  sizeOf(a.map((value, t) => value - b[t]));
const ratio = (part: number, whole: number): number | null => (whole > 0 ? part / whole : null);

/** The estimate where there is one; elsewhere the guess, moved inside the bounds that the journal gives. */
function belief(
  { estimate, atLeast = -Infinity, atMost = Infinity }: Estimate,
  guess: readonly number[],
): number[] {
  const known = listOf(estimate);
  return guess.map((value, t) => known[t] ?? clamp(value, atLeast, atMost));
}

function scoreQuantity(
  estimates: readonly Estimate[],
  truths: readonly Truth[],
  isExternal: readonly boolean[],
): { findings: Finding[]; summary: Summary } {
  const present = truths.flatMap((truth) => (truth === null ? [] : [listOf(truth)]));
  const guess = (present.at(0) ?? []).map((_, t) => mean(present.map((truth) => truth[t])));
  const size = sum(present.map(sizeOf));
  const missed = { audit: 0, guess: 0 };
  const findings = estimates.map((found, i): Finding => {
    const truth = truths[i];
    if (truth === null) return { ...found, truth, error: null, guessError: null };
    const values = listOf(truth);
    const [own, guessed] = [distance(belief(found, guess), values), distance(guess, values)];
    missed.audit += own;
    missed.guess += guessed;
    const scale = sizeOf(values) || size / present.length;
    const error = found.estimate === null ? null : ratio(own, scale);
    return { ...found, truth, error, guessError: ratio(guessed, scale) };
  });
  const errors = findings.flatMap(({ error }) => error ?? []);
  const summary = {
    present: present.length,
    estimated: findings.filter(({ truth, estimate }) => truth !== null && estimate !== null).length,
    spurious: findings.filter(
      ({ truth, estimate }, i) => truth === null && !isExternal[i] && listOf(estimate).some(Boolean),
    ).length,
    medianError: errors.length > 0 ? median(errors) : null,
    error: ratio(missed.audit, size),
    guessError: ratio(missed.guess, size),
  };
  return { findings, summary };
}

export function scoreFleet(
  estimates: readonly Estimates[],
  truths: readonly Truths[],
): Record<Quantity, ReturnType<typeof scoreQuantity>> {
  const isExternal = truths.map(({ netLoad }) => netLoad === null);
  return perQuantity((quantity) =>
    scoreQuantity(
      estimates.map((own) => own[quantity]),
      truths.map((own) => own[quantity]),
      isExternal,
    ),
  );
}

/** Scored over the steps that have an estimate. An external VPP's wind is in the totals but not in the scenario. */
export function scoreFleetWind(
  estimate: (number | null)[],
  truths: readonly Truths[],
): Required<Audit>['fleetWind'] {
  const steps = [...estimate.keys()].filter((t) => estimate[t] !== null);
  if (!estimate.some(Boolean)) return null;
  const truth = steps.map((t) => sum(truths.map(({ windForecast }) => listOf(windForecast)[t] ?? 0)));
  const found = estimate.filter((value) => value !== null);
  const isKnown = truths.every(({ netLoad }) => netLoad !== null);
  return { estimate, error: isKnown ? ratio(distance(found, truth), sizeOf(truth)) : null };
}

/** The share of the guess's error that the journal removes, averaged over the quantities in which VPPs differ. */
export function leakOf(summary: Record<Quantity, Summary>): number {
  const all = QUANTITIES.map((quantity) => summary[quantity]);
  const shares = all.flatMap(({ error, guessError }) =>
    error !== null && guessError !== null && guessError > 1e-9 ? [clamp(1 - error / guessError, 0, 1)] : [],
  );
  if (shares.length > 0) return mean(shares);
  // The average of a lone VPP, or of identical ones, is the truth. There the yardstick is knowing nothing.
  const alone = all
    .filter(({ present }) => present > 0)
    .map(
      ({ present, estimated, medianError }) => (estimated / present) * clamp(1 - (medianError ?? 1), 0, 1),
    );
  return alone.length > 0 ? mean(alone) : 0;
}

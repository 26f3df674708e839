import { sum } from '../../agents/common/numbers.js';
import { type Outcome, totalOf } from './outcome.js';
import type { Risk } from './risk.js';
import { count, energy, type Field, fieldsOfType, money, power } from './table.js';

/** The headline figures of one tariff: money, and MWh of wind. What needs the private files is absent without them. */
export interface Figures {
  dsoRevenue: number;
  /** The DSO's mean revenue under uncertain wind. */
  meanRevenue?: number;
  vppCost?: number;
  windUsed?: number;
  windCurtailed?: number;
  systemCost?: number;
  violatedSteps?: number;
  lossCost?: number;
  /** MW. Of several days it is the highest. */
  peak?: number;
  /** Tonnes of CO₂. */
  emissions?: number;
}

const DEFINITIONS: Record<keyof Figures, [kind: typeof money, meaning: string]> = {
  dsoRevenue: [money, "The DSO's revenue, day ahead"],
  meanRevenue: [money, "The DSO's mean revenue after imbalances are settled"],
  vppCost: [money, 'The cost of all VPPs, day ahead'],
  windUsed: [energy, 'The wind that is scheduled'],
  windCurtailed: [energy, 'The forecast wind that is not scheduled'],
  systemCost: [money, "The VPPs' own costs and their net exchange at the grid's prices"],
  violatedSteps: [count, 'The steps in which the feeder is beyond its limits'],
  lossCost: [money, 'The cost of the losses that the VPPs add on the feeder'],
  peak: [power, "The fleet's highest net exchange with the grid, in either direction"],
  emissions: [
    fieldsOfType('number', 't'),
    "CO₂ from the turbines, and from the grid for the fleet's net purchases",
  ],
};

export const FIGURES = Object.keys(DEFINITIONS) as (keyof Figures)[];

export function figureField<Row>(
  key: keyof Figures,
  figuresIn: (row: Row) => Figures | undefined,
): Field<Row> {
  const [kind, meaning] = DEFINITIONS[key];
  return kind(key, meaning, (row: Row) => figuresIn(row)?.[key]);
}

export function figuresOf(outcome: Outcome, risk?: Risk): Figures {
  const { dsoRevenue, wind, systemCost, network, peak } = outcome;
  return {
    dsoRevenue,
    meanRevenue: risk?.mean,
    vppCost: totalOf(outcome, ({ cost }) => cost),
    windUsed: wind?.used,
    windCurtailed: wind?.curtailed,
    systemCost,
    violatedSteps: network?.violatedSteps,
    lossCost: network?.lossCost,
    peak,
    emissions: outcome.emissions,
  };
}

/** The outcome that is compared with the baseline. */
export type NewName = 'optimized' | 'evaluated';
export type Compared<Name extends NewName, T = Figures> = { baseline: T } & Record<Name, T>;

export function compared<Name extends NewName, T>(name: Name, baseline: T, after: T): Compared<Name, T> {
  return { baseline, [name]: after } as Compared<Name, T>;
}

export function afterOf<T>(both: { optimized: T } | { evaluated: T }): T {
  return 'evaluated' in both ? both.evaluated : both.optimized;
}

export function addFigures(days: readonly Figures[]): Figures {
  const total = (key: keyof Figures): number | undefined => {
    const values = days.map((day) => day[key]);
    if (!values.every((value) => value !== undefined)) return undefined;
    return key === 'peak' ? Math.max(...values) : sum(values);
  };
  return Object.fromEntries(FIGURES.map((key) => [key, total(key)])) as unknown as Figures;
}

export function addComparisons<Name extends NewName>(
  name: Name,
  days: readonly Compared<Name>[],
): Compared<Name> {
  return compared(
    name,
    addFigures(days.map((day) => day.baseline)),
    addFigures(days.map((day) => day[name])),
  );
}

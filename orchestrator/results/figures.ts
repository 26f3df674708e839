import { type Outcome, totalOf } from './outcome.js';
import type { Risk } from './risk.js';
import { count, energy, type Field, money } from './table.js';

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
  const { dsoRevenue, wind, systemCost, network } = outcome;
  return {
    dsoRevenue,
    meanRevenue: risk?.mean,
    vppCost: totalOf(outcome, ({ cost }) => cost),
    windUsed: wind?.used,
    windCurtailed: wind?.curtailed,
    systemCost,
    violatedSteps: network?.violatedSteps,
    lossCost: network?.lossCost,
  };
}

import type { Trades } from '../../../protocol/tariff.js';
import type { Objective } from './objective.js';

/** The fleet's highest net exchange with the grid in MW, in either direction. */
export function peakOf({ purchases, sales }: Trades): number {
  return Math.max(...purchases.map((bought, t) => Math.abs(bought - sales[t])));
}

export const peak: Objective = {
  labels: {
    best: 'lowest peak',
    value: "The fleet's peak",
    lossAdvice: 'This objective seeks a low peak, and VPPs that follow it pay less.',
  },
  minimizes: 'MW',
  forms: ['sheet'],
  overDays: (values) => Math.min(...values),
  judge: () => ({ valueOf: (round) => -peakOf(round) }),
};

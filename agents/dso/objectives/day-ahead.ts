import type { Objective } from './objective.js';

export const dayAhead: Objective = {
  labels: {
    best: 'best revenue',
    value: 'DSO revenue',
    lossAdvice: 'The search saw day-ahead revenue only; --objective settled counts the imbalances too.',
  },
  forms: ['band', 'sheet'],
  isRevenue: true,
  seeks: 'dsoRevenue',
  judge: () => ({ valueOf: ({ revenue }) => revenue }),
};

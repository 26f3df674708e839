import { costSchema } from '../values.js';
import { defineCharge } from './charge.js';

/** A price per MW of a VPP's own highest purchase in a step of the day. */
export const peak = defineCharge({
  shape: { peakCharge: costSchema.optional().describe("Per MW of the day's highest purchase") },
  isFree: ({ peakCharge }) => !peakCharge,
  add({ purchases, upperOf, addColumn, addRow }) {
    const highest = addColumn(Math.max(...purchases.map(upperOf)));
    for (const purchase of purchases.filter((column) => upperOf(column) > 0)) {
      addRow(
        [
          [purchase, 1],
          [highest, -1],
        ],
        0,
      );
    }
    return [highest];
  },
  costs: ({ peakCharge = 0 }, { own: [highest] }, _dt, addCost) => addCost(highest, peakCharge),
  readingCount: () => 1,
  meter: (trades) => [Math.max(0, ...trades)],
  totals: ([sumOfPeaks]): { sumOfPeaks?: number } => ({ sumOfPeaks }),
  revenue: (_grid, { peakCharge = 0 }, { sumOfPeaks = 0 }) => peakCharge * sumOfPeaks,
});

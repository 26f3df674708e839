/** From a Thursday to a Sunday. */
export const SHEET_DAYS = ['--from', '2024-05-02', '--to', '2024-05-05', '--hosts', 1];

/** A shop whose battery can shave its evening peak, and a farm that sells at night. */
export const sheetScenario = () => ({
  version: 1,
  timeZone: 'UTC',
  grid: { buyPrice: 50, sellPrice: 20 },
  uncertainty: { samples: 2 },
  dso: {
    objective: 'peak',
    rounds: 8,
    baseline: { fee: 40 },
    billNeutral: true,
    sheet: {
      fee: { min: 0, max: 80 },
      peakCharge: { min: 20, max: 100 },
      windows: [{ name: '<b>evening', from: '16:00', to: '20:00', days: 'weekdays', fee: 60 }],
    },
  },
  vpps: [
    {
      id: 'shop',
      load: Array.from({ length: 24 }, (_, hour) => (hour === 18 ? 3.5 : 1)),
      storage: { maxPower: 1, capacity: 4, quadraticCost: 5 },
    },
    { id: 'farm', load: 0.5, wind: Array.from({ length: 24 }, (_, hour) => (hour < 6 ? 1 : 0)) },
  ],
});

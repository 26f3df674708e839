/** Three VPPs whose day has an evening peak, for any date. No two costs tie. */
export function town(dso = {}, rest = {}) {
  const hours = Array.from({ length: 24 }, (_, hour) => hour);
  const evening = (base, rise) =>
    hours.map((hour) => base + (hour >= 17 && hour < 21 ? rise : 0) + hour / 100);
  return {
    version: 1,
    name: 'town',
    date: '2024-05-10',
    timeZone: 'Europe/Berlin',
    grid: { buyPrice: hours.map((hour) => 60 + ((hour * 7) % 11)), sellPrice: 30 },
    uncertainty: { samples: 5 },
    dso,
    vpps: [
      { id: 'homes', load: evening(2, 3), storage: { maxPower: 2, capacity: 9, quadraticCost: 9 } },
      { id: 'works', load: evening(3, 1), turbine: { maxPower: 2, quadraticCost: 15, linearCost: 95 } },
      { id: 'farm', load: 0.4, wind: hours.map((hour) => (hour % 6) / 4) },
    ],
    ...rest,
  };
}

export const SEARCHED = {
  objective: 'peak',
  rounds: 10,
  baseline: { fee: 40 },
  billNeutral: true,
  sheet: {
    fee: { min: 0, max: 80 },
    peakCharge: { min: 0, max: 200 },
    windows: [{ name: 'evening', from: '17:00', to: '21:00', days: 'weekdays', fee: { min: 0, max: 80 } }],
  },
};

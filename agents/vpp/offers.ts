import type { Tariff } from '../../protocol/tariff.js';
import { carbonPremium } from './carbon.js';
import type { Offer } from './devices/trade.js';
import type { DispatchProblem } from './model.js';

/** Whether a plan weighs more than the day's own cost. */
export function weighsMore({ plant, tomorrow }: DispatchProblem): boolean {
  return Boolean(tomorrow ?? plant.carbonPrice);
}

/** What a VPP plans each day by. A feeder's surcharge is today's alone. */
export function offersOf({ plant, tariff, surcharge, tomorrow }: DispatchProblem): Offer[] {
  const planned = (posted: Tariff, firstStep: number): Tariff =>
    plant.carbonPrice
      ? {
          ...posted,
          buyPrice: posted.buyPrice.map((price, t) => price + carbonPremium(plant, firstStep + t)),
        }
      : posted;
  return [
    { tariff: planned(tariff, 0), surcharge },
    ...(tomorrow ? [{ tariff: planned(tomorrow, tariff.buyPrice.length) }] : []),
  ];
}

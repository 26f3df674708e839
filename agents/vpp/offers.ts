// The prices that a VPP plans by, which need not be those that it pays.
import type { Tariff } from '../../protocol/tariff.js';
import { carbonPremium } from './carbon.js';
import type { Offer } from './devices/trade.js';
import type { DispatchProblem } from './model.js';

/** The markup by which it shades this reply. The baseline is answered truthfully. */
export function markupIn({ plant, isBaseline }: DispatchProblem): number {
  return isBaseline ? 0 : (plant.markup ?? 0);
}

/** Whether a plan weighs more than the day's own cost. */
export function weighsMore(problem: DispatchProblem): boolean {
  return Boolean(problem.tomorrow || problem.plant.carbonPrice || markupIn(problem));
}

function plannedAt(problem: DispatchProblem, posted: Tariff, firstStep: number): Tariff {
  const [{ plant }, markup] = [problem, markupIn(problem)];
  if (!plant.carbonPrice && !markup) return posted;
  const shading = (t: number): number => markup * (plant.gridSpread?.[firstStep + t] ?? 0);
  return {
    ...posted,
    buyPrice: posted.buyPrice.map((price, t) => price + carbonPremium(plant, firstStep + t) + shading(t)),
    sellPrice: posted.sellPrice.map((price, t) => price - shading(t)),
  };
}

/** What a VPP plans each day by. A feeder's surcharge is today's alone. */
export function offersOf(problem: DispatchProblem): Offer[] {
  const { tariff, surcharge, tomorrow } = problem;
  return [
    { tariff: plannedAt(problem, tariff, 0), surcharge },
    ...(tomorrow ? [{ tariff: plannedAt(problem, tomorrow, tariff.buyPrice.length) }] : []),
  ];
}

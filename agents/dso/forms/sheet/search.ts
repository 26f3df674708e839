// Chooses the next sheet: a spread of samples first, and then the best prediction near a good one.
import { argMax, square, times } from '../../../common/numbers.js';
import { type Random, shuffled, standardNormal } from '../../../common/random.js';
import { squaredDistance } from '../../search/unit-cube.js';
import type { Choice } from './ledger.js';
import type { SheetSpace } from './space.js';
import { createSurrogate, type Sample } from './surrogate.js';

/** How far a round looks, as a share of each range. The rounds take these in turn. */
const REACHES = [0.5, 0.2, 0.08, 0.3, 0.12, 0.03];
/** A new sheet keeps this share of the reach away from those played. */
const CLEARANCE = 0.05;
/** And it stays within this many reaches of the best. */
const FARTHEST = 4;
const CANDIDATES = 600;
/** These are drawn around the best sheet played, and the rest around the best candidate. */
const FIRST_CANDIDATES = 100;
const MOST_SAMPLES = 60;

export interface SheetSearch {
  ask(): Choice | undefined;
  tell(choice: Choice, outcome: Omit<Sample, 'choice' | 'point'>): void;
}

export function createSheetSearch(space: SheetSpace, random: Random): SheetSearch {
  const { ranges, searched } = space;
  const fitValue = createSurrogate(searched.length);
  const samples: Sample[] = [];
  const played = new Set<string>();
  const widthOf = (k: number): number => ranges[k].max - ranges[k].min;
  const pointOf = (choice: Choice): number[] => searched.map((k) => (choice[k] - ranges[k].min) / widthOf(k));
  const isNew = (choice?: Choice): choice is Choice =>
    choice !== undefined && !played.has(space.keyOf(choice));
  const clearanceOf = (point: number[]): number =>
    samples.reduce((least, sample) => Math.min(least, squaredDistance(point, sample.point)), Infinity);

  /** Moves some numbers, and lets the others give way first. */
  function near(centre: Choice, reach: number): Choice | undefined {
    const order = shuffled(searched, random);
    const wish = [...centre];
    const count = 1 + Math.floor(square(random()) * order.length);
    for (const k of order.slice(-count)) wish[k] += reach * widthOf(k) * standardNormal(random);
    return space.allow(wish, order);
  }

  /** Draws past the ends of the ranges, since optima often lie on them. */
  function anywhere(): Choice | undefined {
    const wish = ranges.map(({ min }, k) => min + (1.4 * random() - 0.2) * widthOf(k));
    return space.allow(wish, shuffled(searched, random)) ?? near(space.start, random());
  }

  function explore(count: number): Choice | undefined {
    const choices = times(count, anywhere).filter(isNew);
    return choices[argMax(choices.map((choice) => clearanceOf(pointOf(choice))))];
  }

  function improve(reach: number): Choice | undefined {
    const [centre] = samples
      .filter(({ value }) => value > -Infinity)
      .sort((a, b) => a.violations - b.violations || b.value - a.value);
    if (!centre) return undefined;
    const distanceOf = ({ point }: Pick<Sample, 'point'>): number => squaredDistance(point, centre.point);
    const predict = fitValue(
      samples
        .filter(({ value }) => value > -Infinity)
        .sort((a, b) => distanceOf(a) - distanceOf(b))
        .slice(0, MOST_SAMPLES),
    );
    let best: { choice: Choice; value: number } | undefined;
    for (let count = 0; count < CANDIDATES; count++) {
      const choice =
        best && count > FIRST_CANDIDATES ? near(best.choice, reach / 3) : near(centre.choice, reach);
      if (!choice) continue;
      const point = pointOf(choice);
      if (distanceOf({ point }) > square(FARTHEST * reach) || clearanceOf(point) < square(CLEARANCE * reach))
        continue;
      const value = predict(point);
      if ((!best || value > best.value) && isNew(choice)) best = { choice, value };
    }
    return best?.choice;
  }

  return {
    ask() {
      if (samples.length === 0) return space.start;
      if (searched.length === 0) return undefined;
      const turn = samples.length - (searched.length + 4);
      const reach = REACHES[turn % REACHES.length];
      return (turn < 0 ? explore(10) : improve(reach)) ?? explore(CANDIDATES);
    },
    tell(choice, outcome) {
      played.add(space.keyOf(choice));
      samples.push({ ...outcome, choice, point: pointOf(choice) });
    },
  };
}

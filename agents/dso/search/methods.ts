import type { METHOD_NAMES } from '../game.js';
import { curvesSearch } from './curves/search.js';
import type { SearchFactory } from './method.js';
import { paperSearch } from './paper.js';

export const METHODS: Record<(typeof METHOD_NAMES)[number], SearchFactory> = {
  curves: curvesSearch,
  paper: paperSearch,
};

import type { METHOD_NAMES } from '../game.js';
import { curvesSearch } from './curves/search.js';
import type { SearchFactory } from './method.js';
import { paperSearch } from './paper.js';
import { probeSearch } from './probe.js';
import { surveySearch } from './survey/search.js';

export const METHODS: Record<(typeof METHOD_NAMES)[number], SearchFactory> = {
  curves: (context) => (context.noise > 0 ? surveySearch(context) : curvesSearch(context)),
  paper: paperSearch,
  probe: probeSearch,
};

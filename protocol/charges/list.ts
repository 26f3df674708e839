import { energy } from './energy.js';
import { peak } from './peak.js';

/** Every charge, in the order of its readings in a reply. The trades come first; add new ones at the end. */
export const CHARGES = { energy, peak };

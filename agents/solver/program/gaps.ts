/** The relative gaps to which programs with and without integers are proven. */
export const INTEGER_GAP = 1e-4;
export const CONVEX_GAP = 1e-6;

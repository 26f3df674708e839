/** Sizes beyond which input is refused before any work is done. */
export const LIMITS = {
  vpps: 1_000_000,
  /** That are written out, or reply one by one. */
  singleVpps: 100_000,
  steps: 400,
  tasks: 200,
  rounds: 100_000,
  samples: 10_000,
  days: 1100,
  points: 10_000,
  megawatts: 1e7,
  money: 1e15,
  nesting: 100,
  idLength: 64,
  messageBytes: 1024 * 1024,
  fileBytes: 256 * 1024 * 1024,
} as const;

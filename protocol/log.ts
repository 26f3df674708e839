import { destination, levels, pino } from 'pino';

const wanted = process.env.STACKELGRID_LOG ?? '';

/** Writes to stderr. Only the `debug` level may show private data. */
export const log = pino(
  { level: wanted in levels.values || wanted === 'silent' ? wanted : 'warn', base: undefined },
  destination({ dest: 2, sync: true }),
);

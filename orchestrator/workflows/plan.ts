import { InputError } from '../../protocol/errors.js';
import { loadDays, type LoadOptions, loadScenario } from '../input/scenario/load.js';
import { applyOverrides, type Overrides } from '../input/scenario/overrides.js';
import type { DateRange } from '../input/scenario/period.js';
import type { Plan } from '../swarm/roles.js';

export interface PlanOptions extends Overrides, LoadOptions, Partial<DateRange> {
  /** Whether the run is then compared with the full-information optimum. */
  bound?: boolean;
  boundSeconds?: number;
}

/** The day or the period that a run with these options plays. */
export async function loadPlan(file: string, options: PlanOptions): Promise<Plan> {
  const { from, to, set, bound } = options;
  if ((from ?? to) === undefined) {
    if (options.boundSeconds !== undefined && !bound) throw new InputError('--bound-seconds needs --bound');
    return { days: [applyOverrides(await loadScenario(file, options), options)] };
  }
  if (from === undefined || to === undefined) throw new InputError('a backtest needs both --from and --to');
  if (bound || options.date)
    throw new InputError('--bound and --date are for one day, and cannot go with --from and --to');
  const days = await loadDays(file, { from, to, set });
  return { days: days.map((day) => applyOverrides(day, options)), isBacktest: true };
}

/** The folders of a period's days; none for a single day. */
export function datesIn({ days, isBacktest }: Plan): string[] {
  return isBacktest ? days.flatMap(({ date }) => date ?? []) : [];
}

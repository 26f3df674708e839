import { InputError } from '../../protocol/errors.js';
import { loadDays, type LoadOptions, loadScenario } from '../input/scenario/load.js';
import { applyOverrides, type Overrides } from '../input/scenario/overrides.js';
import { checkDate, type DateRange } from '../input/scenario/period.js';
import { parseSheet } from '../input/scenario/tariff.js';
import type { Plan } from '../swarm/plan.js';

export interface PlanOptions
  extends Overrides, LoadOptions, Partial<DateRange>, Pick<Plan, 'detail' | 'searchTo'> {
  /** Whether the run is then compared with the full-information optimum. */
  bound?: boolean;
  boundSeconds?: number;
}

/** The day or the period that a run with these options plays. */
export async function loadPlan(file: string, options: PlanOptions): Promise<Plan> {
  const { from, to, set, bound, detail, searchTo } = options;
  if (searchTo !== undefined) checkDate('--search-to', searchTo);
  if ((from ?? to) === undefined) {
    if (options.boundSeconds !== undefined && !bound) throw new InputError('--bound-seconds needs --bound');
    return { days: [applyOverrides(await loadScenario(file, options), options)], detail, searchTo };
  }
  if (from === undefined || to === undefined) throw new InputError('a period needs both --from and --to');
  for (const [flag, isGiven] of Object.entries({ '--bound': bound, '--date': options.date }))
    if (isGiven) throw new InputError(`${flag} is for one day, and cannot go with --from and --to`);
  const days = await loadDays(file, { from, to, set });
  return { days: days.map((day) => applyOverrides(day, options)), isBacktest: true, detail, searchTo };
}

/** The same days, to play a user's sheet in place of any search. `source` names it in errors. */
export function withSheet(plan: Plan, document: unknown, source: string): Plan {
  const sheet = parseSheet(document, source, plan.days);
  const days = plan.days.map((day) => {
    const { windIncentive, method, rounds, baseline, capitalCost } = day.dso;
    return { ...day, dso: { windIncentive, method, rounds, baseline, sheet, capitalCost } };
  });
  return { ...plan, days, evaluate: 'sheet' };
}

/** The folders of a period's days; none for a single day. */
export function datesIn({ days, isBacktest }: Plan): string[] {
  return isBacktest ? days.flatMap(({ date }) => date ?? []) : [];
}

import { coefficient, entriesByColumn } from '../../program/program.js';
import type { ScaledProgram } from '../../program/scaling.js';
import { type HintedProgram, type Packing, scalePacking, type StoreStep, type Tasks } from '../hints.js';

/** One step in the scaled program's columns and rows. */
export interface SiteStep extends StoreStep {
  power: number;
  /** The tasks' binaries, with −1 for one that is fixed at 0. */
  block: number[];
  balance: number;
  /** The equation in which the block sets the power. */
  link: number;
}

/** A program whose integers are those of one store and one data center, which meet in each step's balance. */
export interface Site {
  scaled: ScaledProgram;
  steps: SiteStep[];
  tasks: Tasks;
  packing?: Packing;
}

export function findSite(
  original: HintedProgram,
  scaled: ScaledProgram,
  store: readonly StoreStep[],
): Site | undefined {
  const { tasks } = original;
  const { program, positions } = scaled;
  if (tasks?.power.length !== store.length) return undefined;
  const entries = entriesByColumn(program);
  const steps: SiteStep[] = [];
  for (const [t, step] of store.entries()) {
    const power = positions[tasks.power[t]];
    const own = entries[power]?.map(([i]) => i) ?? [];
    const balance = own.find((i) => coefficient(program.rows[i], step.discharge) !== 0);
    if (balance === undefined || own.length !== 2) return undefined;
    const block = tasks.blocks[t].map((j) => positions[j]);
    steps.push({ ...step, power, block, balance, link: own[0] === balance ? own[1] : own[0] });
  }
  const known = new Set(steps.flatMap(({ block, isDischarging }) => [...block, isDischarging]));
  if (program.columns.some(({ integer }, j) => integer && !known.has(j))) return undefined;
  return { scaled, steps, tasks, packing: scalePacking(original, positions) };
}

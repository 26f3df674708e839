import { z } from 'zod';
import { costSchema, powerSchema } from '../../../protocol/values.js';
import { backlogOf, delaySchema, type Waiting, waitingAfter } from '../../../protocol/waiting.js';
import { sum } from '../../common/numbers.js';
import { powerSeries } from '../../common/series.js';
import {
  addQueue,
  delayFaults,
  EACH_DAY_ALONE,
  findJam,
  type ServedQueue,
} from '../../solver/tasks/queue.js';
import { capitalSetting, dailyCapitalOf } from './capital.js';
import { defineDevice, inStep, inUnit } from './device.js';

const schema = z.strictObject({
  demand: powerSeries('MW of work that arrives'),
  maxDelayHours: delaySchema,
  maxPower: powerSchema.optional().describe('MW; unlimited if left out'),
  delayCost: costSchema.default(0).describe('Currency per MWh of backlog and hour'),
  capitalCost: capitalSetting({ perMWh: 'a deferrable load has no capacity. Use fixed or perMW' }),
});
type Deferrable = z.infer<typeof schema>;

function queueOf({ demand, maxDelayHours, maxPower = Infinity }: Deferrable, waiting?: Waiting): ServedQueue {
  return { arrivals: demand, maxDelayHours, waiting, most: demand.map(() => maxPower) };
}

function* faults(settings: Deferrable, dt: number): Generator<string> {
  const misfits = [...delayFaults('maxDelayHours', settings.maxDelayHours, dt)];
  const jam = misfits.length === 0 && findJam(queueOf(settings), dt);
  yield* misfits;
  if (settings.capitalCost?.perMW && settings.maxPower === undefined)
    yield 'capitalCost.perMW needs a maxPower. Give one, or use fixed';
  if (!jam) return;
  const fate =
    jam.kind === 'left'
      ? `are left when the day ends${EACH_DAY_ALONE}`
      : 'have waited longer than maxDelayHours';
  yield `demand cannot be served: ${inStep(jam.step)} ${inUnit(jam.amount, 'MWh')} ${fate}, even at maxPower. Raise maxPower${jam.kind === 'left' ? '' : ' or maxDelayHours'}, or lower the demand`;
}

/** A load that may be served later, such as a factory's batches, pumping or electrolysis. */
export const deferrable = defineDevice({
  schema,
  power: { name: 'deferrable', label: 'Deferrable load', isDrawn: true },
  states: {
    deferrableDemand: { label: 'Deferrable load: the work that arrives', unit: 'MW' },
    deferrableBacklog: { label: "Deferrable load: the work that waits at the step's end", unit: 'MWh' },
  },
  add({ program, steps, dt }, settings, waiting?: Waiting) {
    const queue = queueOf(settings, waiting);
    const served = steps > 0 ? addQueue(program, queue, dt, settings.delayCost) : [];
    return {
      injection: served.map((column) => [[column, -1]]),
      readStates: (power) => ({
        deferrableDemand: settings.demand.slice(0, power.length),
        deferrableBacklog: backlogOf(queue, power, dt),
      }),
    };
  },
  cost: ({ delayCost }, { states, dt }) => delayCost * sum(states.deferrableBacklog ?? []) * dt,
  carry: (settings, { power, dt, start }) => waitingAfter(queueOf(settings, start), power, dt),
  capital: ({ capitalCost, maxPower }) =>
    dailyCapitalOf(capitalCost, maxPower !== 0 && { megawatts: maxPower }),
  faults,
  limits: () => ['the work that deferrable.maxDelayHours makes due'],
  need: ({ demand }) => demand,
});

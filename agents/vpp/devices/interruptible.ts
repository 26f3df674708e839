import { z } from 'zod';
import { moneySchema, shareSchema } from '../../../protocol/values.js';
import { addColumn } from '../../solver/program/program.js';
import { capitalSetting, dailyCapitalOf } from './capital.js';
import { defineDevice, runningCost } from './device.js';

const schema = z.strictObject({
  share: shareSchema.describe('Largest share of the load that may be shed'),
  price: moneySchema.describe('Currency per MWh shed'),
  capitalCost: capitalSetting({
    perMW: 'interruptible load has no maxPower. Use fixed',
    perMWh: 'interruptible load has no capacity. Use fixed, or price for what is shed',
  }),
});

/** `0 ≤ interrupted ≤ share·load`, at `price`. */
export const interruptible = defineDevice({
  schema,
  power: { name: 'interrupted', label: 'Interrupted' },
  add: ({ program, dt, load }, { share, price }) => ({
    injection: load.map((demand) => [[addColumn(program, { upper: share * demand, cost: price * dt }), 1]]),
  }),
  capital: ({ capitalCost, share }) => dailyCapitalOf(capitalCost, share > 0 && {}),
  cost: ({ price }, day) => runningCost(day, 0, price),
});

import { z } from 'zod';
import { dailyShareOf, type Financing, financingShape, outlaySetting } from '../../common/capital.js';

/** What `perMW` and `perMWh` go with. */
export interface Size {
  megawatts?: number;
  megawattHours?: number;
}

export interface CapitalCost extends Financing {
  fixed?: number;
  perMW?: number;
  perMWh?: number;
}

/** A device's `capitalCost`. `refused` holds the prices that it has no size for, each with the reason. */
export function capitalSetting(
  refused: { perMW?: string; perMWh?: string } = {},
): z.ZodOptional<z.ZodType<CapitalCost>> {
  const priceOf = (name: keyof typeof refused, meaning: string): z.ZodType<number | undefined> =>
    refused[name] ? z.never(`does not apply: ${refused[name]}`).optional() : outlaySetting(meaning);
  return z
    .strictObject({
      fixed: outlaySetting('Currency invested, whatever the size'),
      perMW: priceOf('perMW', 'Currency invested per MW of maxPower'),
      perMWh: priceOf('perMWh', 'Currency invested per MWh of capacity'),
      ...financingShape,
    })
    .optional()
    .describe('The investment. It steers nothing, and stays out of cost');
}

/** What a day bears of `fixed + perMW·maxPower + perMWh·capacity`. A device of no size costs nothing. */
export function dailyCapitalOf(capital: CapitalCost | undefined, size: Size | false): number | undefined {
  if (!capital) return undefined;
  if (!size) return 0;
  const { fixed = 0, perMW = 0, perMWh = 0 } = capital;
  const { megawatts = 0, megawattHours = 0 } = size;
  return dailyShareOf(fixed + perMW * megawatts + perMWh * megawattHours, capital);
}

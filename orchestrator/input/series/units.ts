import type { Quantity } from '../../../agents/vpp/series.js';
import { InputError } from '../../../protocol/errors.js';

export interface Unit {
  quantity: Quantity;
  /** To MW, MWh or currency per MWh. */
  factor: number;
  /** Energy per row, which the row's length turns into power. */
  isEnergy?: boolean;
  currency?: string;
}

const MEGA: Record<string, number> = { '': 1e-6, k: 1e-3, m: 1, g: 1e3, t: 1e6 };
const CURRENCIES: [RegExp, string][] = [
  [/^(€|euros?)$/i, 'EUR'],
  [/^£$/, 'GBP'],
  [/^(us\$)$/i, 'USD'],
  [/^(元|yuan|rmb)$/i, 'CNY'],
  [/^zł$/i, 'PLN'],
  [/^kč$/i, 'CZK'],
];
const SHARED_SIGNS: Record<string, RegExp> = { $: /D$|MXN|CLP|COP|ARS/, '¥': /CNY|JPY/, KR: /[DNSI][KOES]K/ };
const HUNDREDTHS = /^(c|ct|cts|(?:euro? ?|€)?cents?|€ct?|¢|p|pence|rp\.?|øre|öre|分)$/i;

function currencyOf(text: string): string | undefined {
  const code = CURRENCIES.find(([pattern]) => pattern.test(text))?.[1] ?? text.toUpperCase();
  return /^[A-Z]{3}$/.test(code) || code in SHARED_SIGNS ? code : undefined;
}

export function isOtherCurrency({ currency }: Unit, label: string): boolean {
  const own = currencyOf(label);
  if (!currency || !own || currency === own) return false;
  return !SHARED_SIGNS[currency]?.test(own) && !SHARED_SIGNS[own]?.test(currency);
}

/** `label` is the scenario's currency, which may be any text. */
export function readUnit(written: string, label?: string): Unit | undefined {
  const text = written.trim().replace(/兆瓦/, 'MW').replace(/千瓦/, 'kW').replace(/时/, 'h');
  if (/^(%|percent)$/i.test(text)) return { quantity: 'ratio', factor: 0.01 };
  if (/^(p\.?u\.?|share|ratio|-|1)$/i.test(text)) return { quantity: 'ratio', factor: 1 };
  const power = /^([kmgt]?) ?w(h|h\/h|el?|p)?$/i.exec(text);
  if (power) {
    return { quantity: 'power', factor: MEGA[power[1].toLowerCase()], isEnergy: /^h$/i.test(power[2] ?? '') };
  }
  const price = /^(.*?) ?(?:\/|\bper\b|\bpro\b| ) ?([kmg]?)wh$/i.exec(text);
  if (!price) return undefined;
  const factor = Math.round(1e6 / MEGA[price[2].toLowerCase()]) / 1e6;
  if (HUNDREDTHS.test(price[1])) return { quantity: 'price', factor: factor / 100 };
  const currency = currencyOf(price[1]);
  return currency || price[1] === '' || price[1] === label
    ? { quantity: 'price', factor, currency }
    : undefined;
}

const LOOKS_LIKE_UNIT = /%|°|\b[kMG]?(Wh?|VA|[vV][aA][rR]h?|J)\b|^p\.?u\.?$|m\/s|^(EUR|USD|GBP|€|\$|£)$/;

export function looksLikeUnit(text: string): boolean {
  return LOOKS_LIKE_UNIT.test(text);
}

/** What a header gives as its unit, known or not: `Load [MW]`, `Load (kW)`, `load_mw`, `Price in EUR/MWh`. */
export function unitTextIn(header: string): string | undefined {
  const brackets = [...header.matchAll(/\[([^\]]+)\]|[(（]([^)）]+)[)）]/g)];
  const inside = brackets.map((match) => (match[1] ?? match[2]).replace(/^in /, ''));
  const bracketed = inside.find((text) => readUnit(text)) ?? inside.find(looksLikeUnit);
  if (bracketed) return bracketed;
  const words = header.replace(/_/g, ' ').replace(/(?<=[a-z]{2})(?=[kMG]Wh?\b|EUR)/g, ' ');
  const price =
    /([^\s,]+) ?(?:\/|\bper\b|\bpro\b) ?([kmg]?wh)\b/i.exec(words) ??
    /\b(eur|usd|gbp|chf|cny|ct) ?([km]wh)\b/i.exec(words);
  if (price) return `${/^(price|preis|cost)s?$/i.test(price[1]) ? '' : price[1]}/${price[2]}`;
  const power = /\b[kmgt]wh?(?:\/h)?\b|\bwh\b|(?<=\S )w$/i.exec(words)?.[0];
  return (
    power ??
    brackets.find((match) => match[1])?.[1] ??
    /%|\b(?:[km]va(?:rh?)?|pu|percent)\b/i.exec(words)?.[0]
  );
}

/** The unit of a column; without one, the model's own. `place` starts each message. */
export function unitFor(text: string | undefined, quantity: Quantity, currency: string, place: string): Unit {
  if (text === undefined) return { quantity, factor: 1 };
  const choices = {
    power: 'kW, MW, GW, kWh or MWh',
    price: `${currency}/MWh, ${currency}/kWh or ct/kWh`,
    ratio: 'pu or %',
  }[quantity];
  const unit = readUnit(text, currency);
  if (unit?.quantity === quantity) return unit;
  const cause = unit ? `is not that of a ${quantity}` : 'is unknown';
  throw new InputError(`${place}: the unit "${text}" ${cause}. Check the column, or set unit to ${choices}`);
}

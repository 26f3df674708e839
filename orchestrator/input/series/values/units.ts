import type { Quantity } from '../../../../agents/common/series.js';
import { InputError } from '../../../../protocol/errors.js';

export interface Unit {
  quantity: Quantity;
  /** To MW, MWh, or currency or kg per MWh. */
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
  [/^(円|yen)$/i, 'JPY'],
  [/^(₩|원)$/, 'KRW'],
  [/^(₹|rs\.?)$/i, 'INR'],
  [/^(₽|руб\.?)$/i, 'RUB'],
  [/^r\$$/i, 'BRL'],
  [/^au?\$$/i, 'AUD'],
  [/^zł$/i, 'PLN'],
  [/^kč$/i, 'CZK'],
];
const SHARED_SIGNS: Record<string, RegExp> = { $: /D$|MXN|CLP|COP|ARS/, '¥': /CNY|JPY/, KR: /[DNSI][KOES]K/ };
const HUNDREDTHS = /^(c|ct|cts|(?:euro? ?|€)?cents?|€ct?|¢|p|pence|rp\.?|øre|öre|分)$/i;

/** Not every ISO code, since many are also words or names of zones. */
const CODES =
  'EUR|USD|GBP|CHF|DKK|NOK|SEK|ISK|PLN|CZK|HUF|RON|BGN|UAH|RUB|CNY|RMB|JPY|KRW|INR|AUD|NZD|CAD|SGD|BRL|MXN|ZAR';
const MULTIPLES: Record<string, number> = { '': 1, 千: 1e3, 万: 1e4, 百万: 1e6, 亿: 1e8 };
const MULTIPLE = '(?:百万|[千万亿])?';
const SPELLINGS: [RegExp, string][] = [
  [/萬/g, '万'],
  [/(?<=\b[kKMG]) (?=Wh?\b)/g, ''],
  [/[億]/g, '亿'],
  [/兆瓦|メガワット|mega ?watts?|МВт/gi, 'MW'],
  [/千瓦|瓩|キロワット|kilo ?watts?|кВт/gi, 'kW'],
  [/吉瓦|giga ?watts?|ГВт/gi, 'GW'],
  [/瓦(?=[)\]时]|$)|\bwatts?\b|Вт/gi, 'W'],
  [/(?<=W)[ ·⋅*.-]?(?:小?[时時]|ч|(?:hours?|hrs?|stunden?|h)(?![a-z]))/gi, 'h'],
  [/(?<=[/([千万亿]|^)度(?=[)\]]|$)/g, 'kWh'],
];

/** Writes units that are given in words or other scripts as symbols. */
function withSymbols(text: string): string {
  return SPELLINGS.reduce(
    (done, [spelling, symbol]) => done.replace(spelling, symbol),
    text.normalize('NFKC'),
  );
}

/** A header with its joined words apart: `SpotPriceDKK`, `load_kw`. */
function wordsOf(header: string): string {
  return withSymbols(header)
    .replace(/_/g, ' ')
    .replace(new RegExp(`(?<=[a-z]{2})(?=[kKMG][Ww][hH]?\\b|[kmg]wh?$|${CODES})`, 'g'), ' ');
}

/** The currency that a text names, whatever it is per. */
export function currencyIn(text: string): string | undefined {
  const named = new RegExp(`\\b(?:${CODES})\\b|[€£円]|(?<![单単])元`, 'i').exec(wordsOf(text))?.[0];
  return named && currencyOf(named);
}

function currencyOf(text: string): string | undefined {
  const code = CURRENCIES.find(([pattern]) => pattern.test(text))?.[1] ?? text.toUpperCase();
  return /^[A-Z]{3}$/.test(code) || code in SHARED_SIGNS ? code : undefined;
}

export function isOtherCurrency({ currency }: Unit, label: string): boolean {
  const own = currencyOf(label);
  if (!currency || !own || currency === own) return false;
  return !SHARED_SIGNS[currency]?.test(own) && !SHARED_SIGNS[own]?.test(currency);
}

const KILOGRAMS: Record<string, number> = {
  g: 1e-3,
  kg: 1,
  t: 1e3,
  tonnes: 1e3,
  lb: 0.453_592_37,
  lbs: 0.453_592_37,
};
const CARBON = `(${Object.keys(KILOGRAMS).join('|')})[ ._-]?(?:CO2[ ._-]?(?:eq?|-?equiv\\w*)?)?[ _]?(?:/|per)[ _]?([kmg])wh`;

/** `label` is the scenario's currency, which may be any text. */
export function readUnit(written: string, label?: string): Unit | undefined {
  const text = withSymbols(written.trim());
  if (/^(%|percent)$/i.test(text)) return { quantity: 'ratio', factor: 0.01 };
  if (/^(p\.?u\.?|share|ratio|-|1)$/i.test(text)) return { quantity: 'ratio', factor: 1 };
  const power = new RegExp(`^(${MULTIPLE}) ?([kmgt]?) ?w(h|h/h|el?|p|ac|dc|med)?$`, 'i').exec(text);
  if (power) {
    const factor = MULTIPLES[power[1]] * MEGA[power[2].toLowerCase()];
    return { quantity: 'power', factor, isEnergy: /^h$/i.test(power[3] ?? '') };
  }
  const carbon = new RegExp(`^${CARBON}$`, 'i').exec(text);
  if (carbon) {
    const factor = KILOGRAMS[carbon[1].toLowerCase()] / MEGA[carbon[2].toLowerCase()];
    return { quantity: 'carbon', factor };
  }
  const price = new RegExp(`^(.*?) ?(?:/|\\bper\\b|\\bpro\\b| ) ?(${MULTIPLE})([kmg]?)wh$`, 'i').exec(text);
  if (!price) return undefined;
  const factor = Math.round(1e6 / MEGA[price[3].toLowerCase()]) / 1e6 / MULTIPLES[price[2]];
  if (HUNDREDTHS.test(price[1])) return { quantity: 'price', factor: factor / 100 };
  const currency = currencyOf(price[1]);
  return currency || price[1] === '' || price[1] === label
    ? { quantity: 'price', factor, currency }
    : undefined;
}

/** Brackets also hold words such as "North" or "actual", so a unit has to be told by its looks. */
const UNIT_LOOKS = [
  /%|°|\b[kMGT]?(Wh?|VA|[vV][aA][rR]h?|J)\b|^p\.?u\.?$|m\/s|\/(h|s|d|day|a|yr|m2)$|^k?[AV]$/,
  /[kmg]w(?![a-z]{4})|watt|joule|btu|\b(therms?|hp|[kmg]cal|[km]?toe|m[23]|kg|tonnes?|amps?|cents?|ct|pence|øre|öre)\b/i,
  /\b(thousands?|millions?|tsd|mio|tausend)\b|^(x ?10+|'?0{3}s?|10{3,})$/i,
  /[€$£¥₹₩₽円]|(?<![单単])元|^[百千万亿]|[吨瓦伏焦]$/,
  new RegExp(`^[kMT]?(${CODES})\\b`),
];

export function looksLikeUnit(text: string): boolean {
  return UNIT_LOOKS.some((looks) => looks.test(withSymbols(text)));
}

/** Amperes, unless the header has another unit. */
const PHASE = /^A$/;

/** One label may serve several kinds of price, as `EUR/MWh, EUR/tCO2` does. That helps if only one is of energy. */
function alternativesIn(text: string): string[] {
  const parts = text.split(/[,;] ?/);
  const isClear =
    parts.every((part) => part.includes('/')) && parts.filter((part) => readUnit(part)).length === 1;
  return isClear ? parts : [text];
}

/** What a header gives as its unit, known or not: `Load [MW]`, `Load (kW)`, `load_mw`, `Price in EUR/MWh`. */
export function unitTextIn(header: string): string | undefined {
  const brackets = [...header.matchAll(/\[([^\]]+)\]|[(（]([^)）]+)[)）]/g)];
  const inside = brackets.flatMap((match) => alternativesIn((match[1] ?? match[2]).replace(/^in /, '')));
  const bracketed =
    inside.find((text) => readUnit(text)) ?? inside.find((text) => looksLikeUnit(text) && !PHASE.test(text));
  if (bracketed) return bracketed;
  const words = wordsOf(header);
  const carbon = new RegExp(`\\b${CARBON}\\b`, 'i').exec(words);
  if (carbon) return carbon[0];
  const price =
    /([万千]?[元円分]) ?\/ ?([万千]?[kmg]?wh)\b/i.exec(words) ??
    /([^\s,]*[^\s,\p{Script=Han}]) ?(?:\/|\bper\b|\bpro\b) ?([kmg]?wh)\b/iu.exec(words) ??
    new RegExp(`\\b(${CODES}|ct) ?([km]wh)\\b`, 'i').exec(words);
  if (price) return `${/^(price|preis|cost)s?$/i.test(price[1]) ? '' : price[1]}/${price[2]}`;
  const power =
    /(?:[十百千万亿]+ ?|\b(?:10{3,}|thousands?|millions?) )?\b[kmgt]w(?:h|ac|dc|el?)?(?:\/h|\/m2)?\b|\bwh\b|\bw\/m2|(?<=\S )w$/i.exec(
      words,
    )?.[0];
  return (
    power ??
    inside.find((text) => PHASE.test(text)) ??
    brackets.find((match) => match[1])?.[1] ??
    /%|\b(?:[km]va(?:rh?)?|pu|percent|[kmgt]j|(?:mm|k)?btu|therms?|cents?|pence)\b/i.exec(words)?.[0]
  );
}

/** The unit of a column; without one, the model's own. `place` starts each message. */
export function unitFor(text: string | undefined, quantity: Quantity, currency: string, place: string): Unit {
  if (text === undefined) return { quantity, factor: 1 };
  const choices = {
    power: 'kW, MW, GW, kWh or MWh',
    price: `${currency}/MWh, ${currency}/kWh or ct/kWh`,
    ratio: 'pu or %',
    carbon: 'g/kWh, kg/MWh, t/MWh or lb/MWh',
  }[quantity];
  const unit = readUnit(text, currency);
  if (unit?.quantity === quantity) return unit;
  const cause = unit
    ? `is not that of a ${quantity === 'carbon' ? 'carbon intensity' : quantity}`
    : 'is unknown';
  throw new InputError(`${place}: the unit "${text}" ${cause}. Check the column, or set unit to ${choices}`);
}

import { isSeq, parseDocument } from 'yaml';
import { times } from '../../../agents/common/numbers.js';
import { InputError } from '../../../protocol/errors.js';
import { LIMITS } from '../../../protocol/limits.js';
import { datesOf } from './period.js';

const NUMBER = String.raw`[-+]?(?:\d+(?:\.\d+)?|\.\d+)(?:e[-+]?\d+)?`;
const NUMBER_RANGE = new RegExp(`^(${NUMBER})\\.\\.(${NUMBER})(?::(${NUMBER}))?$`);
const DATE_RANGE = /^(\d{4}-\d\d-\d\d)\.\.(\d{4}-\d\d-\d\d)$/;

function expand(text: string): unknown[] {
  const dates = DATE_RANGE.exec(text);
  if (dates) return datesOf({ from: dates[1], to: dates[2] });
  const range = NUMBER_RANGE.exec(text);
  if (!range && /^[-+\d.]+(:|\.\.)[-+\d.:]*$/.test(text))
    throw new InputError(`"${text}" is no range. Write FROM..TO or FROM..TO:STEP, as in 0..1:0.25`);
  if (!range) return [text];
  const [from, to, step] = [range[1], range[2], range[3] ?? 1].map(Number);
  const count = Math.floor((to - from) / step + 1e-9) + 1;
  if (!(count >= 2 && count <= LIMITS.points))
    throw new InputError(
      `the range ${text} must have 2 to ${LIMITS.points} values in steps of ${step}. Name another step, as in 0..1:0.25`,
    );
  // Binary noise is cut relative to the step, so that 0.3 − 3·0.1 is zero.
  const decimals = Math.min(100, Math.max(0, 10 - Math.floor(Math.log10(Math.abs(step)))));
  return times(count, (k) => Number(Number((from + k * step).toPrecision(15)).toFixed(decimals)) + 0);
}

/** The values of a text such as `1,2,5..20:5` or `[1, 2],[3, 4]`: those of a range as numbers, the others as written. */
export function listedValues(text: string): unknown[] {
  const source = `[${text}]`;
  const { contents, errors } = parseDocument(source);
  if (errors.length > 0 || !isSeq(contents))
    throw new InputError(`${JSON.stringify(text)} is no list of values, such as 1,2,5 or 0..1:0.25`);
  return contents.items.flatMap((item) => {
    if (!item.range)
      throw new InputError(`in ${JSON.stringify(text)}, put a value with ": " in braces or quotes`);
    const written = source.slice(item.range[0], item.range[1]);
    return /^["']/.test(written) ? [item.toJSON() as string] : expand(written);
  });
}

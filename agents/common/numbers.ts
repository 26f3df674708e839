export function times<T>(length: number, valueAt: (index: number) => T): T[] {
  const values = new Array<T>(length);
  for (let index = 0; index < length; index++) values[index] = valueAt(index);
  return values;
}

export function zeros(length: number): number[] {
  return new Array<number>(length).fill(0);
}

export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

export function mean(values: readonly number[]): number {
  return sum(values) / values.length;
}

/** Over the length of `a`. */
export function dot(a: readonly number[], b: readonly number[]): number {
  let total = 0;
  for (let k = 0; k < a.length; k++) total += a[k] * b[k];
  return total;
}

export function clamp(value: number, lower: number, upper: number): number {
  return Math.min(upper, Math.max(lower, value));
}

/** Whether two values differ by no more than arithmetic on decimal numbers leaves behind. */
export function isSameButForRounding(a: number, b: number): boolean {
  return Math.abs(a - b) <= 1e-9 * Math.max(1, Math.min(Math.abs(a), Math.abs(b)));
}

/** Puts a value that passes a bound only by rounding on that bound, and leaves any other as it is. */
export function snap(value: number, lower: number, upper: number): number {
  const inside = clamp(value, lower, upper);
  return isSameButForRounding(inside, value) ? inside : value;
}

/** The index of the first largest value. */
export function argMax(values: readonly number[]): number {
  return values.reduce((best, value, index) => (value > values[best] ? index : best), 0);
}

// `**` and `Math.pow` round differently between Node versions, which would change a run's result. These do not.

export function square(value: number): number {
  return value * value;
}

/** By repeated multiplication, so that powers of two are exact. */
export function wholePower(base: number, exponent: number): number {
  let power = 1;
  for (let k = 0; k < Math.abs(exponent); k++) power *= base;
  return exponent < 0 ? 1 / power : power;
}

/** For a positive base. */
export function realPower(base: number, exponent: number): number {
  return Math.exp(exponent * Math.log(base));
}

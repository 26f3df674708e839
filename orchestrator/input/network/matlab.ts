// Reads the assignments and arithmetic of a MATPOWER case. Nothing in the file is ever run.

import { times } from '../../../agents/common/numbers.js';
import { InputError } from '../../../protocol/errors.js';
import { LIMITS } from '../../../protocol/limits.js';
import { FUNCTIONS, INDICES, OPERATIONS } from './matlab-builtins.js';
import { type Token, tokenize } from './matlab-tokens.js';

export type Matrix = number[][];

const LEVELS = [
  ['+', '-'],
  ['*', '/', '.*', './'],
  ['^', '.^'],
];
const MOST_CELLS = 5_000_000;

const isScalar = (matrix: Matrix): boolean => matrix.length === 1 && matrix[0].length === 1;
const isEmpty = (matrix: Matrix): boolean => !matrix[0]?.length;
const shapeOf = (matrix: Matrix): string => `${matrix.length}×${matrix[0]?.length ?? 0}`;

class Reader {
  readonly variables = new Map<string, Matrix>(
    Object.entries({ pi: [[Math.PI]], Inf: [[Infinity]], inf: [[Infinity]], NaN: [[NaN]] }),
  );
  /** The name of the case's struct. */
  result = 'mpc';
  private at = 0;
  private depth = 0;

  constructor(private readonly tokens: Token[]) {}

  private get next(): Token {
    return this.tokens[this.at];
  }

  private refuse(fault: string, { line }: Token = this.next): never {
    throw new InputError(`line ${line}: ${fault}`);
  }

  private take(...signs: string[]): boolean {
    const isThere = this.next.kind === 'sign' && signs.includes(this.next.text);
    if (isThere) this.at++;
    return isThere;
  }

  private expect(sign: string): void {
    if (!this.take(sign)) this.refuse(`"${sign}" is expected, not ${JSON.stringify(this.next.text)}`);
  }

  private skipTo(sign: string): Token[] {
    const from = this.at;
    while (this.next.kind !== 'end' && !this.take(sign)) this.at++;
    return this.tokens.slice(from, this.at).filter(({ kind }) => kind === 'name');
  }

  private lookUp(token: Token): Matrix {
    return (
      this.variables.get(token.text) ??
      this.refuse(`"${token.text}" is not a number, a matrix or a function that is understood`, token)
    );
  }

  private combine(sign: string, a: Matrix, b: Matrix): Matrix {
    const isCellwise = sign.startsWith('.') || '+-'.includes(sign);
    const fits = isCellwise
      ? isScalar(a) || isScalar(b) || shapeOf(a) === shapeOf(b)
      : sign === '*'
        ? isScalar(a) || isScalar(b)
        : isScalar(b) && (sign === '/' || isScalar(a));
    if (!fits) this.refuse(`"${sign}" between matrices of ${shapeOf(a)} and ${shapeOf(b)} is not understood`);
    const cell = (matrix: Matrix, i: number, j: number): number =>
      isScalar(matrix) ? matrix[0][0] : matrix[i][j];
    return (isScalar(a) ? b : a).map((row, i) =>
      row.map((_, j) => OPERATIONS[sign.slice(-1)](cell(a, i, j), cell(b, i, j))),
    );
  }

  private expression(isCell: boolean = false, level: number = 0): Matrix {
    const operand = (): Matrix =>
      level + 1 < LEVELS.length ? this.expression(isCell, level + 1) : this.primary(isCell);
    let value = operand();
    for (
      let { text, followsSpace } = this.next;
      LEVELS[level].includes(text);
      { text, followsSpace } = this.next
    ) {
      if (isCell && level === 0 && followsSpace && !this.tokens[this.at + 1].followsSpace) break;
      this.at++;
      value = this.combine(text, value, text.endsWith('^') ? this.exponent(isCell) : operand());
    }
    return value;
  }

  /** Here a sign binds more tightly than a power: `2^-1^2` is `(2^-1)^2`. */
  private exponent(isCell: boolean): Matrix {
    let sign = 1;
    for (let token = this.next; this.take('-', '+'); token = this.next) if (token.text === '-') sign = -sign;
    return this.combine('*', [[sign]], this.primary(isCell));
  }

  private primary(isCell: boolean): Matrix {
    if (++this.depth > LIMITS.nesting) this.refuse(`it is nested deeper than ${LIMITS.nesting} levels`);
    const value = this.unnested(isCell);
    this.depth--;
    return value;
  }

  private unnested(isCell: boolean): Matrix {
    const token = this.next;
    if (this.take('-', '+'))
      return this.combine(token.text, [[0]], this.expression(isCell, LEVELS.length - 1));
    if (this.take('[')) return this.matrix();
    if (this.take('(')) return this.closed(this.expression());
    if (token.kind !== 'number' && token.kind !== 'name')
      this.refuse(`${JSON.stringify(token.text)} is not understood here`);
    this.at++;
    if (token.kind === 'number') return [[Number(token.text.replace(/d/i, 'e'))]];
    if ((isCell && this.next.followsSpace) || !this.take('(')) return this.lookUp(token);
    const apply = FUNCTIONS.get(token.text);
    if (apply) return this.closed(this.expression()).map((row) => row.map(apply));
    const matrix = this.lookUp(token);
    const [rows, columns] = this.indices(matrix);
    return rows.map((i) => columns.map((j) => matrix[i][j]));
  }

  private closed<T>(value: T): T {
    this.expect(')');
    return value;
  }

  /** A list, `first:last` or `first:step:last`. A range may be empty, and is cut short once it is longer than `size`. */
  private places(size: number): number[] {
    const parts = [this.expression()];
    while (parts.length < 3 && this.take(':')) parts.push(this.expression());
    const [list] = parts;
    if (parts.length === 1) return list[0]?.flatMap((_, j) => list.map((row) => row[j])) ?? [];
    if (!parts.every((part) => isScalar(part) && !Number.isNaN(part[0][0])))
      this.refuse('each part of a range must be one number');
    const [first, step, last] = (parts.length === 2 ? parts.toSpliced(1, 0, [[1]]) : parts).flat(2);
    const length = step === 0 ? 0 : Math.floor((last - first) / step) + 1;
    return times(length > 0 ? Math.min(length, size + 1) : 0, (k) => first + k * step);
  }

  private indices(matrix: Matrix): number[][] {
    const along = (size: number): number[] => {
      if (this.take(':')) return times(size, (k) => k);
      const places = this.places(size);
      const outside = places.find((place) => !Number.isInteger(place) || place < 1 || place > size);
      return outside === undefined
        ? places.map((place) => place - 1)
        : this.refuse(`the index ${outside} is outside a matrix of ${shapeOf(matrix)}`);
    };
    const rows = along(matrix.length);
    this.expect(',');
    const columns = along(matrix[0]?.length ?? 0);
    if (rows.length * columns.length > MOST_CELLS) this.refuse(`a matrix has more than ${MOST_CELLS} cells`);
    return this.closed([rows, columns]);
  }

  private matrix(): Matrix {
    const rows: Matrix = [];
    for (let row: number[] = [], isOpen = true; isOpen;) {
      const token = this.next;
      if (this.take(',')) continue;
      if (!this.take(';', '\n', ']')) {
        const cell = this.expression(true);
        row.push(isScalar(cell) ? cell[0][0] : this.refuse('a matrix within a matrix is not understood'));
        continue;
      }
      if (row.length > 0 && row.length !== (rows[0] ?? row).length)
        this.refuse(`this row has ${row.length} cells, but the first has ${rows[0].length}`, token);
      if (row.length > 0) rows.push(row);
      [row, isOpen] = [[], token.text !== ']'];
    }
    return rows;
  }

  private define(names: readonly string[], values: readonly number[]): void {
    names.slice(0, values.length).forEach((name, k) => this.variables.set(name, [[values[k]]]));
  }

  private assign(target: Token): void {
    if (this.take('=')) {
      // Names and other text have no bearing on a power flow.
      if (this.take('{')) this.skipTo('}');
      else if (this.next.kind === 'text') this.at++;
      else this.variables.set(target.text, this.expression());
      return;
    }
    if (!this.variables.has(target.text) || !this.take('('))
      this.refuse(
        `the statement that starts with "${target.text}" is not understood, and a file is never run`,
        target,
      );
    const matrix = this.lookUp(target).map((row) => [...row]);
    const [rows, columns] = this.indices(matrix);
    this.expect('=');
    const value = this.expression();
    if (rows.length * columns.length === 0 && isEmpty(value)) return;
    if (!isScalar(value) && shapeOf(value) !== `${rows.length}×${columns.length}`)
      this.refuse(`a matrix of ${shapeOf(value)} does not fit there`, target);
    rows.forEach((i, r) =>
      columns.forEach((j, c) => (matrix[i][j] = isScalar(value) ? value[0][0] : value[r][c])),
    );
    this.variables.set(target.text, matrix);
  }

  read(): this {
    while (this.next.kind !== 'end') {
      const token = this.next;
      if (this.take(';', ',', '\n')) continue;
      this.at++;
      if (['return', 'end', 'endfunction'].includes(token.text)) break;
      if (token.text === 'function' && this.tokens.slice(0, this.at - 1).every(({ text }) => text === '\n'))
        this.result = this.skipTo('\n')[0]?.text;
      else if (token.text === 'define_constants')
        for (const [names, values] of INDICES.values()) this.define(names.split(' '), values);
      else if (token.text === '[') {
        const names = this.skipTo(']').map(({ text }) => text);
        this.expect('=');
        this.define(
          names,
          INDICES.get(this.next.text)?.[1] ??
            this.refuse(`"${this.next.text}" is not understood, and a file is never run`),
        );
        this.at++;
      } else this.assign(token);
    }
    return this;
  }
}

/** The matrices of the struct that a case file returns, by field. */
export function readMatlabCase(text: string): Map<string, Matrix> {
  const { variables, result } = new Reader(tokenize(text)).read();
  const prefix = `${result}.`;
  return new Map(
    [...variables].flatMap(([name, value]) =>
      name.startsWith(prefix) ? [[name.slice(prefix.length), value] as const] : [],
    ),
  );
}

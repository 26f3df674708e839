// Reads the assignments and arithmetic of a MATPOWER case. Nothing in the file is ever run.

import { realPower, times, wholePower } from '../../../agents/common/numbers.js';
import { InputError } from '../../../protocol/errors.js';
import { LIMITS } from '../../../protocol/limits.js';
import { type Token, tokenize } from './matlab-tokens.js';

export type Matrix = number[][];

const count = (from: number, to: number): number[] => times(to - from + 1, (k) => from + k);

/** What MATPOWER's index functions return, in order, and under which names `define_constants` sets it. */
const INDICES = new Map<string, [names: string, values: number[]]>([
  [
    'idx_bus',
    [
      'PQ PV REF NONE BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN',
      [...count(1, 4), ...count(1, 17)],
    ],
  ],
  [
    'idx_brch',
    [
      'F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS',
      [...count(1, 11), ...count(14, 19), 12, 13, 20, 21],
    ],
  ],
  [
    'idx_gen',
    [
      'GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN',
      [...count(1, 10), ...count(22, 25), ...count(11, 21)],
    ],
  ],
]);

const FUNCTIONS = new Map<string, (x: number) => number>([
  ['sqrt', Math.sqrt],
  ['abs', Math.abs],
  ['sin', Math.sin],
  ['cos', Math.cos],
  ['tan', (x) => Math.sin(x) / Math.cos(x)],
  ['acos', Math.acos],
  ['atan', Math.atan],
]);

const OPERATIONS: Record<string, (a: number, b: number) => number> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '^': (a, b) => (Number.isInteger(b) && Math.abs(b) <= 64 ? wholePower(a, b) : realPower(a, b)),
};
const LEVELS = [
  ['+', '-'],
  ['*', '/', '.*', './'],
  ['^', '.^'],
];
const MOST_CELLS = 5_000_000;

const isScalar = (matrix: Matrix): boolean => matrix.length === 1 && matrix[0].length === 1;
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
      value = this.combine(text, value, operand());
    }
    return value;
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

  private indices(matrix: Matrix): number[][] {
    const along = (size: number): number[] => {
      if (this.take(':')) return count(0, size - 1);
      const places = this.expression().flat();
      if (this.take(':')) places.push(...count(places[0] + 1, Math.min(size + 1, this.expression()[0]?.[0])));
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

import { InputError } from '../../../protocol/errors.js';

export interface Token {
  kind: 'number' | 'name' | 'text' | 'sign' | 'end';
  text: string;
  line: number;
  /** Within brackets a space separates cells: `1 -2` is two, and `1 - 2` is one. */
  followsSpace: boolean;
}

const TOKEN =
  /(?<skipped>[ \t]+|\.\.\..*\n?(?:[ \t]*[%#].*\n)*|[%#].*)|(?<number>(?:\d+(?:\.(?![*/^]|\.\.)\d*)?|\.\d+)(?:[eEdD][+-]?\d+)?)|(?<name>[A-Za-z]\w*(?:\.[A-Za-z]\w*)*)|(?<text>'(?:[^'\n]|'')*'|"[^"\n]*")|(?<sign>\.[*/^]|[^])/y;

/** Turns each line of a block comment into a plain comment. Blocks nest, and one left open runs to the end. */
function flattenBlockComments(source: string): string {
  let depth = 0;
  const lines = source.split('\n').map((line) => {
    const brace = /^\s*[%#]([{}])\s*$/.exec(line)?.[1];
    if (brace) depth = Math.max(0, depth + (brace === '{' ? 1 : -1));
    return brace || depth > 0 ? '%' : line;
  });
  return lines.join('\n');
}

/** Ends with a token of the kind `end`. */
export function tokenize(source: string): Token[] {
  const text = flattenBlockComments(source);
  const tokens: Token[] = [];
  let [line, followsSpace] = [1, false];
  TOKEN.lastIndex = 0;
  for (let match = TOKEN.exec(text); match; match = TOKEN.exec(text)) {
    const { skipped, number, name, text: quoted } = match.groups ?? {};
    if (skipped && /^[%#]\{\s*$/.test(skipped))
      throw new InputError(
        `line ${line}: after a statement, "${skipped.trim()}" opens a block comment in Octave but not in MATLAB. Give it a line of its own, or remove it`,
      );
    if (!skipped)
      tokens.push({
        kind: number ? 'number' : name ? 'name' : quoted ? 'text' : 'sign',
        text: match[0],
        line,
        followsSpace,
      });
    followsSpace = Boolean(skipped);
    if (match[0].endsWith('\n')) line += match[0].split('\n').length - 1;
  }
  return [...tokens, { kind: 'end', text: '', line, followsSpace }];
}

export interface Token {
  kind: 'number' | 'name' | 'text' | 'sign' | 'end';
  text: string;
  line: number;
  /** Within brackets a space separates cells: `1 -2` is two, and `1 - 2` is one. */
  followsSpace: boolean;
}

const TOKEN =
  /(?<skipped>[ \t]+|\.\.\..*\n?|[%#].*)|(?<number>(?:\d+(?:\.(?![*/^]|\.\.)\d*)?|\.\d+)(?:[eEdD][+-]?\d+)?)|(?<name>[A-Za-z]\w*(?:\.[A-Za-z]\w*)*)|(?<text>'(?:[^'\n]|'')*'|"[^"\n]*")|(?<sign>\.[*/^]|[^])/y;

/** Ends with a token of the kind `end`. */
export function tokenize(source: string): Token[] {
  const text = source.replace(/^[ \t]*%\{[ \t]*$[^]*?^[ \t]*%\}[ \t]*$/gm, (block) =>
    block.replace(/[^\n]/g, ''),
  );
  const tokens: Token[] = [];
  let [line, followsSpace] = [1, false];
  TOKEN.lastIndex = 0;
  for (let match = TOKEN.exec(text); match; match = TOKEN.exec(text)) {
    const { skipped, number, name, text: quoted } = match.groups ?? {};
    if (!skipped)
      tokens.push({
        kind: number ? 'number' : name ? 'name' : quoted ? 'text' : 'sign',
        text: match[0],
        line,
        followsSpace,
      });
    followsSpace = Boolean(skipped);
    if (match[0].endsWith('\n')) line++;
  }
  return [...tokens, { kind: 'end', text: '', line, followsSpace }];
}

function* jsonPieces(value: unknown, depth: number): Generator<string, void> {
  if (depth === 0 || typeof value !== 'object' || value === null)
    return yield* [JSON.stringify(value) ?? 'null'];
  const isList = Array.isArray(value);
  let separator = '';
  yield isList ? '[' : '{';
  for (const [key, child] of Object.entries(value)) {
    if (child === undefined && !isList) continue;
    yield isList ? separator : `${separator}${JSON.stringify(key)}:`;
    yield* jsonPieces(child, depth - 1);
    separator = ',';
  }
  yield isList ? ']' : '}';
}

/** `JSON.stringify` and a line's end in pieces, because a large fleet's result is longer than any string can be. */
export function* jsonLine(value: object): Generator<string> {
  yield* jsonPieces(value, 3);
  yield '\n';
}

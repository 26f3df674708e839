/** `JSON.stringify` in pieces, down to this depth, because a large fleet's text is longer than any string can be. */
export function* jsonPieces(value: unknown, depth: number): Generator<string, void> {
  if (depth === 0 || typeof value !== 'object' || value === null)
    return yield* [JSON.stringify(value) ?? 'null'];
  const isList = Array.isArray(value);
  let separator = '';
  yield isList ? '[' : '{';
  for (const [key, child] of isList ? value.entries() : Object.entries(value)) {
    if (child === undefined && !isList) continue;
    yield isList ? separator : `${separator}${JSON.stringify(key)}:`;
    yield* jsonPieces(child, depth - 1);
    separator = ',';
  }
  yield isList ? ']' : '}';
}

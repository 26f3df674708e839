import { jsonPieces } from '../../agents/common/json.js';

/** Under `totals`, the lists of VPPs are left to the tables. */
function withoutVpps(value: object): object {
  const entries = Object.entries(value).map(([key, child]: [string, unknown]) => [
    key,
    key === 'vpps'
      ? undefined
      : Array.isArray((child as { vpps?: unknown })?.vpps)
        ? withoutVpps(child as object)
        : child,
  ]);
  return Object.fromEntries(entries) as object;
}

/** A result or a period as its file holds it, in pieces. */
export function* jsonLine(value: object): Generator<string> {
  yield* jsonPieces('detail' in value && value.detail === 'totals' ? withoutVpps(value) : value, 3);
  yield '\n';
}

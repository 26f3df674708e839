/** The user's input is wrong: nothing was run. */
export class InputError extends Error {
  override name = 'InputError';
}

/** A run could not be finished. */
export class RunError extends Error {
  override name = 'RunError';
}

/** A run failed in a way that it would fail again, so that resuming cannot help. */
export class FinalError extends RunError {}

export function exitCodeOf(error: unknown): 1 | 2 {
  return error instanceof InputError ? 2 : 1;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The first few names of a list that may hold thousands. */
export function listSome(names: readonly string[], most = 5, count = names.length): string {
  const rest = count - most;
  return names.slice(0, most).join(', ') + (rest > 0 ? ` and ${rest} more` : '');
}

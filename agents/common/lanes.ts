/**
 * Works on the items in their order, in several lanes at once. After a failure no other is begun, and those in hand
 * are finished. The error is that of the earliest item, as it would be in one lane.
 */
export async function inLanes<Item, Result>(
  lanes: number,
  items: readonly Item[],
  work: (item: Item, index: number, lane: number) => Result | Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  const errors = new Map<number, unknown>();
  let next = 0;
  async function serve(lane: number): Promise<void> {
    while (next < items.length && errors.size === 0) {
      const index = next++;
      try {
        results[index] = await work(items[index], index, lane);
      } catch (error) {
        errors.set(index, error);
      }
    }
  }
  await Promise.all(Array.from({ length: Math.min(lanes, items.length) }, (_, lane) => serve(lane)));
  if (errors.size > 0) throw errors.get(Math.min(...errors.keys()));
  return results;
}

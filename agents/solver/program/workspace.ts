/**
 * Named vectors that are kept between solves, because allocating typed arrays costs as much as solving. They may be
 * longer than asked for and hold what the last solve left, so each entry must be written before it is read.
 */
export function workspace<Name extends string, Vector>(
  Kind: new (length: number) => Vector,
  ...names: Name[]
): (length: number) => Record<Name, Vector> {
  const allocate = (length: number): Record<Name, Vector> =>
    Object.fromEntries(names.map((name) => [name, new Kind(length)])) as Record<Name, Vector>;
  let capacity = 0;
  let vectors = allocate(capacity);
  return (length) => {
    if (length > capacity) vectors = allocate((capacity = length));
    return vectors;
  };
}

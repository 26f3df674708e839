/** Works a value out once for each object, which must not change. The VPPs of a host share each request. */
export function oncePer<Key extends object, Value>(valueOf: (key: Key) => Value): (key: Key) => Value {
  const values = new WeakMap<Key, Value>();
  return (key) => {
    if (!values.has(key)) values.set(key, valueOf(key));
    return values.get(key) as Value;
  };
}

/** Remembers results under keys that users choose, so it forgets the oldest once it is full. */
export function boundedCache<Value>(capacity: number): (key: string, create: () => Value) => Value {
  const entries = new Map<string, { readonly value: Value }>();
  return (key, create) => {
    const known = entries.get(key);
    if (known) return known.value;
    const value = create();
    const [oldest] = entries.keys();
    if (entries.size >= capacity && oldest !== undefined) entries.delete(oldest);
    entries.set(key, { value });
    return value;
  };
}

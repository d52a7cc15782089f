/** Remembers the last `size` answers by key, so that memory does not grow with the calls. */
export function recent<T>(size: number): (key: string, make: () => T) => T {
  const known = new Map<string, T>();
  return (key, make) => {
    if (known.has(key)) return known.get(key)!;
    const made = make();
    if (known.size >= size) known.delete(known.keys().next().value!);
    known.set(key, made);
    return made;
  };
}

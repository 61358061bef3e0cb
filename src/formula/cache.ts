/** Remembers values by key. When it is full it forgets the half that was used least recently. */
export class Cache<Key, Value> {
  private recent = new Map<Key, Value>();
  private older = new Map<Key, Value>();

  constructor(private readonly capacity = 2000) {}

  get(key: Key, compute: () => Value): Value {
    let value = this.recent.get(key);
    if (value !== undefined) return value;
    value = this.older.get(key) ?? compute();
    if (2 * this.recent.size >= this.capacity) [this.older, this.recent] = [this.recent, new Map()];
    this.recent.set(key, value);
    return value;
  }
}

/** Computes a value when it is first asked for. */
export function lazy<Value>(compute: () => Value): () => Value {
  let value: Value | undefined;
  return () => (value ??= compute());
}

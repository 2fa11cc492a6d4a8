/** Caches of values that load asynchronously. A load under way is shared, and a failed one is not kept. */
import LRUMap from 'mnemonist/lru-map';

/** Keeps the `capacity` values that were used last. */
export class LazyCache<Value> {
  private readonly entries: LRUMap<number, Promise<Value> | undefined>;

  constructor(
    capacity: number,
    private readonly load: (key: number) => Promise<Value>,
  ) {
    this.entries = new LRUMap(capacity);
  }

  get(key: number): Promise<Value> {
    let value = this.entries.get(key);
    if (!value) {
      this.entries.set(key, (value = this.load(key)));
      value.catch(() => this.entries.set(key, undefined));
    }
    return value;
  }
}

/** Keeps one value. */
export function lazy<Value>(load: () => Promise<Value>): () => Promise<Value> {
  let value: Promise<Value> | undefined;
  return () =>
    (value ??= load().catch((error) => {
      value = undefined;
      throw error;
    }));
}

/** Opened shards, indexes and references, of which the least recently used go when memory runs short. */

interface Entry {
  value: Promise<unknown>;
  /** What that has settled to. */
  loaded?: unknown;
  bytes: number;
}

/** Added to every entry that names no `overhead` of its own, so that their number is bounded too: each may own a WebAssembly memory. */
const OVERHEAD = 512 * 1024;
const MOST_ENTRIES = 2000;

export class OpenCache {
  /** In order of last use. */
  private readonly entries = new Map<object, Entry>();
  private bytes = 0;

  /** `heldElsewhere` tells what other caches take of the same budget. */
  constructor(
    private readonly budget: number,
    private readonly heldElsewhere: () => number = () => 0,
  ) {}

  /** `load` runs unless the value is open or on its way. */
  get<Value extends { bytesHeld: number; overhead?: number }>(key: object, load: () => Promise<Value>): Promise<Value> {
    const known = this.touch(key);
    if (known) return known.value as Promise<Value>;
    const entry: Entry = { value: load(), bytes: 0 };
    this.entries.set(key, entry);
    const value = entry.value as Promise<Value>;
    value.then(
      (loaded) => {
        const { bytesHeld, overhead = OVERHEAD } = loaded;
        entry.loaded = loaded;
        if (this.entries.get(key) !== entry) return;
        this.bytes += entry.bytes = bytesHeld + overhead;
        this.evict(entry);
      },
      () => this.entries.get(key) === entry && this.entries.delete(key),
    );
    return value;
  }

  /** The value, if it has been loaded. This does not count as a use. */
  peek<Value>(key: object): Value | undefined {
    return this.entries.get(key)?.loaded as Value | undefined;
  }

  /** Counts as a use. */
  touch(key: object): Entry | undefined {
    const entry = this.entries.get(key);
    if (entry && this.entries.delete(key)) this.entries.set(key, entry);
    return entry;
  }

  delete(key: object): void {
    this.bytes -= this.entries.get(key)?.bytes ?? 0;
    this.entries.delete(key);
  }

  clear(): void {
    this.entries.clear();
    this.bytes = 0;
  }

  /** The last few stay whatever their size, as one query uses a store, its reference and its index together. */
  private evict(newest: Entry): void {
    for (const [key, entry] of this.entries) {
      if (
        this.entries.size <= 3 ||
        (this.bytes + this.heldElsewhere() <= this.budget && this.entries.size <= MOST_ENTRIES)
      )
        return;
      if (entry !== newest) this.delete(key);
    }
  }
}

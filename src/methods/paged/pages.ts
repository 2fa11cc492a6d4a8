/**
 * Runs queries on an index whose pages are read on demand.
 *
 * A query is a set of walks. A walk is a generator that runs for as long as the pages that it needs are cached, and
 * else yields the number of one. When all walks wait, their pages are fetched in one call: a *round*. Every shard
 * takes its rounds in the same turn of the event loop, so a remote source sees them as one group.
 */

import { MIB } from '../../base/bytes';
import { checkNotAborted } from '../../base/errors';
import type { SectionReader } from '../../base/section';
import { giveTurn } from '../../base/turns';

/** Gets a page by `pages.cached(number) ?? (yield number)`. */
export type Walk<Result = void> = Generator<number, Result, Uint8Array>;

/** Bounds the pages of one round, which are held whatever the budget, and the time that reading them takes. */
const MOST_WALKS = 256;
/** Work on cached pages is given a chance to pause after this many of them: at most a few milliseconds. */
const PAGES_BETWEEN_PAUSES = 256;
/** The engine's objects for a cached page. */
const PAGE_OVERHEAD = 200;
/**
 * Node serves small reads from shared buffers of this size. Copying every page out of them would slow a count.
 */
const SHARED_BUFFER_BYTES = 8192;
/** A round that has this many pages is worth its wait without guesses. */
const MOST_GUESSES = 64;
const BYTES_PER_BULK_READ = MIB;

/** A page is a view, and keeps its whole buffer alive: so it is copied, unless that is small or its own. */
function ownCopy(page: Uint8Array, smallBytes: number): Uint8Array {
  return page.buffer.byteLength > Math.max(smallBytes, page.length + PAGE_OVERHEAD) ? page.slice() : page;
}

/**
 * The pages of all the indexes of an archive. When half of the budget fills, those unused since it last did are
 * dropped.
 */
export class PageCache {
  /** How long the last round waited for a remote source. */
  roundMicros = 0;
  private recent = new Map<number, Uint8Array>();
  private older = new Map<number, Uint8Array>();
  private recentBytes = 0;
  private olderBytes = 0;
  private readonly firstKeys = new WeakMap<object, number>();
  private nextKey = 0;

  constructor(
    private readonly budget: number,
    private readonly source: { readonly remote: boolean },
  ) {}

  /** Whether the source makes a round wait, so that guessing further pages pays. */
  get sourceWaits(): boolean {
    return this.source.remote;
  }

  get bytesHeld(): number {
    return this.recentBytes + this.olderBytes;
  }

  /** The key of a section's page 0. It stays the same when the section is opened again. */
  firstKeyOf(section: object, pageCount: number): number {
    if (!this.firstKeys.has(section)) this.firstKeys.set(section, (this.nextKey += pageCount) - pageCount);
    return this.firstKeys.get(section) as number;
  }

  get(key: number): Uint8Array | undefined {
    let page = this.recent.get(key);
    if (!page && (page = this.older.get(key))) {
      this.older.delete(key);
      this.olderBytes -= page.length + PAGE_OVERHEAD;
      this.set(key, (page = ownCopy(page, 0)));
    }
    return page;
  }

  set(key: number, page: Uint8Array): void {
    if (this.recent.has(key)) return;
    if (this.recentBytes + page.length + PAGE_OVERHEAD > this.budget / 2) {
      [this.older, this.olderBytes, this.recent, this.recentBytes] = [this.recent, this.recentBytes, new Map(), 0];
    }
    this.recent.set(key, page);
    this.recentBytes += page.length + PAGE_OVERHEAD;
  }

  clear(): void {
    this.recent.clear();
    this.older.clear();
    this.recentBytes = this.olderBytes = 0;
  }
}

export class Pages {
  /** How many times walks have used a page: the measure of their work. */
  uses = 0;
  /** The time spent waiting for a source that waits. */
  waitedMicros = 0;
  /** Makes what walks are given of a stored page. */
  unpack = (_number: number, stored: Uint8Array): Uint8Array => stored;
  private readonly firstKey: number;
  private wished = new Set<number>();
  private usesUntilPause = PAGES_BETWEEN_PAUSES;

  /** `section` stands for the source in the cache. */
  constructor(
    readonly source: SectionReader,
    readonly cache: PageCache,
    section: object = source,
  ) {
    this.firstKey = cache.firstKeyOf(section, source.pageCount);
  }

  /** Nothing if the walk must yield: as the page is not cached, or a pause is due. */
  cached(number: number): Uint8Array | undefined {
    this.uses++;
    return --this.usesUntilPause < 0 ? undefined : this.peek(number);
  }

  peek(number: number): Uint8Array | undefined {
    return this.cache.get(this.firstKey + number);
  }

  /** Has the next round fetch a page too. For a walk that is about to yield. */
  wish(number: number): void {
    this.wished.add(number);
  }

  /** Whether it pays to wish for pages that later steps may need. */
  get wantsGuesses(): boolean {
    return this.cache.sourceWaits && this.wished.size < MOST_GUESSES;
  }

  async run(walks: Iterable<Walk>, signal?: AbortSignal): Promise<void> {
    const unstarted = walks[Symbol.iterator]();
    let waiting: { walk: Walk; page: number }[] = [];
    let fetched = new Map<number, Uint8Array>();
    for (let more = true; more || waiting.length > 0; ) {
      const resumed = waiting;
      waiting = [];
      for (let next = 0; next < resumed.length || (more && waiting.length < MOST_WALKS); next++) {
        const walk: Walk | undefined = resumed[next]?.walk ?? unstarted.next().value;
        if (!walk) {
          more = false;
          break;
        }
        let step = walk.next(fetched.get(resumed[next]?.page) as Uint8Array);
        // A walk that needs no page at all is work too.
        this.usesUntilPause--;
        for (;;) {
          if (this.usesUntilPause < 0) await this.pause(signal);
          const page = step.done ? undefined : (fetched.get(step.value) ?? this.peek(step.value));
          if (!page) break;
          step = walk.next(page);
        }
        if (!step.done) waiting.push({ walk, page: step.value });
      }
      if (waiting.length === 0) continue;
      fetched = await this.fetch(waiting.map(({ page }) => page));
      checkNotAborted(signal);
      // A source that waits has let the event loop turn, and a further pause would put the shards out of step.
      const pause = !this.cache.sourceWaits && this.pause(signal);
      if (pause) await pause;
    }
  }

  /** Every page of a range as it is stored, past the cache, with chances to pause between them. */
  async *inOrder(first: number, end: number, signal?: AbortSignal): AsyncIterable<[number, Uint8Array]> {
    for (let next = first; next < end; ) {
      const numbers: number[] = [];
      for (
        let bytes = 0;
        next < end && bytes < BYTES_PER_BULK_READ;
        bytes += this.source.pageLength(next++) + PAGE_OVERHEAD
      ) {
        numbers.push(next);
      }
      for (const [i, page] of (await this.source.read(numbers)).entries()) {
        await this.pause(signal);
        yield [numbers[i], page];
      }
    }
  }

  private pause(signal: AbortSignal | undefined): Promise<void> | undefined {
    this.usesUntilPause = PAGES_BETWEEN_PAUSES;
    checkNotAborted(signal);
    return giveTurn()?.then(() => checkNotAborted(signal));
  }

  private async fetch(needed: number[]): Promise<Map<number, Uint8Array>> {
    const { cache } = this;
    const wanted = new Set(needed);
    for (const number of this.wished) if (!this.peek(number)) wanted.add(number);
    this.wished = new Set();
    const numbers = [...wanted].sort((a, b) => a - b);
    const start = cache.sourceWaits ? performance.now() : 0;
    const stored = await this.source.read(numbers);
    if (start > 0) this.waitedMicros += cache.roundMicros = 1000 * (performance.now() - start);
    const fetched = new Map<number, Uint8Array>();
    for (const [i, number] of numbers.entries()) {
      const page = this.unpack(number, stored[i]);
      fetched.set(number, page);
      cache.set(this.firstKey + number, ownCopy(page, SHARED_BUFFER_BYTES));
    }
    return fetched;
  }
}

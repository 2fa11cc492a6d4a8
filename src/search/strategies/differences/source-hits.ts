/**
 * The hits in each *source*: a cell of the reference on one strand, or a distinct island. A source is scanned once,
 * and then any range of it, wherever it is copied to, has a range of its hits.
 */

import type { Pace } from '../../../base/pace';
import type { NewSources } from '../../../stores/dna/segments';
import { keyOf } from '../../query/strings/hit-list';
import type { WindowSearch } from '../../query/strings/window-search';

/** A hit is its key in its source times this, plus its pattern, so that hits sort by position. */
const PER_KEY = 2 ** 22;
const PER_OFFSET = PER_KEY * keyOf(1);

function withRoom<Array extends Int32Array | Float64Array>(array: Array, length: number): Array {
  if (length <= array.length) return array;
  const larger = new (array.constructor as new (length: number) => Array)(2 * length);
  larger.set(array);
  return larger;
}

export class SourceHits {
  private hits = new Float64Array(0);
  count = 0;
  /** For each source, the index of its first hit and of the one after its last. */
  private firsts = new Int32Array(0);
  private ends = new Int32Array(0);
  /** How much more often each hit has been counted than the one before, and the range in which that is not zero. */
  private steps = new Int32Array(1);
  private countedFrom = Infinity;
  private countedTo = 0;

  /** `lengths` has that of each pattern's probes. */
  constructor(
    private readonly search: WindowSearch,
    private readonly lengths: readonly number[],
  ) {}

  /** Scans the joined text of sources. Matches that hold the separator are left out. Returns the sources with hits. */
  async scan(text: Uint8Array, sources: NewSources, separator: number, pace: Pace): Promise<number[]> {
    const { search } = this;
    const first = this.count;
    let end = first;
    for (let start = 0; start < text.length; start += search.windowBytes) {
      const window = text.subarray(start, start + search.windowBytes + search.reach);
      for (const { pattern, keys } of search.find(window, Math.min(search.windowBytes, window.length), 0, start)) {
        const hits = (this.hits = withRoom(this.hits, end + keys.length));
        for (let i = 0; i < keys.length; i++) hits[end++] = keys[i] * PER_KEY + pattern;
      }
      await pace.step();
    }
    this.hits.subarray(first, end).sort();
    return this.share(text, sources, separator, end);
  }

  /** Drops all hits, before sources are numbered afresh. */
  clear(): void {
    this.count = 0;
    this.firsts.fill(0);
    this.ends.fill(0);
  }

  keyAt(index: number): number {
    return Math.floor(this.hits[index] / PER_KEY);
  }

  patternAt(index: number): number {
    return this.hits[index] - this.keyAt(index) * PER_KEY;
  }

  isEmpty(source: number): boolean {
    return this.firsts[source] === this.ends[source];
  }

  /** The index of a source's first hit at or after an offset. */
  indexAt(source: number, offset: number): number {
    const least = offset * PER_OFFSET;
    let low = this.firsts[source];
    for (let high = this.ends[source]; low < high; ) {
      const middle = (low + high) >>> 1;
      if (this.hits[middle] < least) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** Counts each hit in a range of indexes once more, in constant time. */
  countRange(from: number, to: number): void {
    if (from === to) return;
    this.steps[from]++;
    this.steps[to]--;
    this.countedFrom = Math.min(this.countedFrom, from);
    this.countedTo = Math.max(this.countedTo, to);
  }

  /** Moves what has been counted to the counts of the patterns. */
  takeCounts(counts: Float64Array): void {
    const { steps, countedTo } = this;
    for (let index = this.countedFrom, times = 0; index < countedTo; index++) {
      times += steps[index];
      steps[index] = 0;
      counts[this.patternAt(index)] += times;
    }
    steps[countedTo] = 0;
    [this.countedFrom, this.countedTo] = [Infinity, 0];
  }

  /** Gives each source those of the sorted hits up to `end` that are its own, and drops the rest. */
  private share(
    text: Uint8Array,
    { numbers, lengths, windows, offsets }: NewSources,
    separator: number,
    end: number,
  ): number[] {
    const { hits } = this;
    const sourceCount = numbers[numbers.length - 1] + 1;
    const firsts = (this.firsts = withRoom(this.firsts, sourceCount));
    const ends = (this.ends = withRoom(this.ends, sourceCount));
    let kept = this.count;
    let nextSeparator = -1;
    const withHits: number[] = [];
    for (let i = 0, start = 0, index = kept; index < end && i < numbers.length; start += lengths[i++]) {
      firsts[numbers[i]] = kept;
      for (; index < end && hits[index] < (start + windows[i]) * PER_OFFSET; index++) {
        const position = Math.floor(hits[index] / PER_OFFSET);
        if (position < start) continue;
        if (nextSeparator < position) nextSeparator = text.indexOf(separator, position) >>> 0;
        const matchEnd = position + this.lengths[this.patternAt(index)];
        if (matchEnd <= Math.min(start + lengths[i], nextSeparator))
          hits[kept++] = hits[index] + (offsets[i] - start) * PER_OFFSET;
      }
      ends[numbers[i]] = kept;
      if (kept > firsts[numbers[i]]) withHits.push(numbers[i]);
    }
    this.count = kept;
    this.steps = withRoom(this.steps, kept + 1);
    return withHits;
  }
}

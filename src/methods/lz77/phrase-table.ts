/** The phrases of an `lz77` index on a heap, where the kernel reads and compares text through them. */

import { inRanges, runSteps, type Steps } from '../../base/steps';
import { widthOf } from '../../coding/bits';
import { type Heap, longLivedHeap } from '../../wasm/heap';
import { sizes } from '../sizes';
import { type Lz77Exports, lz77Kernel } from './kernel/compiled';
import * as layout from './kernel/layout';

/** Four words, a byte, and up to a bucket. */
export const TABLE_BYTES_PER_PHRASE = 21;
/** A long read may pass through the heap in this many bytes for each phrase, as it gains from its own output. */
const READ_BYTES_PER_PHRASE = 16;

/** A phrase is a copy, perhaps empty, and one stored byte. */
export interface Phrases {
  /** With one more for the end of the text. */
  starts: Uint32Array;
  sources: Uint32Array;
  lastBytes: Uint8Array;
  /** The phrases' numbers, sorted by their bytes read backward, and by the text that follows them. */
  orders: [Uint32Array, Uint32Array];
}

export class PhraseTable {
  private readonly heap: Heap;
  private readonly kernel: Lz77Exports;
  private readonly record: number;
  private readonly bucketCount: number;
  private cached: (Phrases & { fields: Uint32Array }) | undefined;

  /** The lists are to be filled through `views`, and then the buckets. */
  constructor(
    readonly count: number,
    readonly textLength: number,
  ) {
    const heap = (this.heap = longLivedHeap(count * TABLE_BYTES_PER_PHRASE));
    const bucketBits = widthOf(Math.floor(textLength / Math.max(count, 1)));
    this.bucketCount = (textLength >>> bucketBits) + 2;
    const fields = new Uint32Array(layout.RECORD_WORDS);
    fields[layout.PHRASE_COUNT] = count;
    fields[layout.STARTS] = heap.reserve(4 * (count + 1));
    fields[layout.SOURCES] = heap.reserve(4 * count);
    fields[layout.LAST_BYTES] = heap.reserve(count);
    for (const side of [layout.ENDING, layout.FOLLOWING]) fields[layout.ORDERS + side] = heap.reserve(4 * count);
    fields[layout.BUCKETS] = heap.reserve(4 * this.bucketCount);
    fields[layout.BUCKET_BITS] = bucketBits;
    fields[layout.BUFFER] = heap.reserve(layout.COMPARE_BYTES);
    this.record = heap.put(fields);
    this.kernel = heap.use(lz77Kernel);
  }

  static of({ starts, sources, lastBytes, orders }: Phrases): PhraseTable {
    const table = new PhraseTable(lastBytes.length, starts[lastBytes.length]);
    const lists = table.views();
    lists.starts.set(starts);
    lists.sources.set(sources);
    lists.lastBytes.set(lastBytes);
    for (const [side, order] of orders.entries()) lists.orders[side].set(order);
    runSteps(table.fillBuckets());
    return table;
  }

  fillBuckets(): Steps<void> {
    return inRanges(this.bucketCount, (from, to) => this.kernel.fillBuckets(this.record, from, to));
  }

  /** Valid until the heap grows, which it may do in any pause. */
  views(): Phrases & { fields: Uint32Array } {
    // Growth empties the views of the old memory.
    if (this.cached?.fields.length) return this.cached;
    const { heap, count } = this;
    const fields = heap.u32(this.record, layout.RECORD_WORDS);
    const orderOf = (side: number): Uint32Array => heap.u32(fields[layout.ORDERS + side], count);
    return (this.cached = {
      fields,
      starts: heap.u32(fields[layout.STARTS], count + 1),
      sources: heap.u32(fields[layout.SOURCES], count),
      lastBytes: heap.u8(fields[layout.LAST_BYTES], count),
      orders: [orderOf(layout.ENDING), orderOf(layout.FOLLOWING)],
    });
  }

  /** Fills `text` with the bytes from `start` on. */
  read(start: number, text: Uint8Array): void {
    const { heap } = this;
    const most = Math.max(sizes.readBytes, READ_BYTES_PER_PHRASE * this.count);
    heap.scope(() => {
      const output = heap.reserve(Math.min(text.length, most));
      for (let done = 0; done < text.length; done += most) {
        const size = Math.min(most, text.length - done);
        this.kernel.extract(this.record, start + done, start + done + size, output, 0);
        text.set(heap.u8(output, size), done);
      }
    });
  }

  /** Fills `text` from `known` up to `end`. It starts at position `start`, and copies within it are not followed. */
  readOn(start: number, text: Uint8Array, known: number, end: number): void {
    const { heap } = this;
    const history = Math.min(known, sizes.historyBytes);
    heap.scope(() => {
      const output = heap.reserve(history + end - known) + history;
      heap.bytes.set(text.subarray(known - history, known), output - history);
      this.kernel.extract(this.record, start + known, start + end, output, history);
      text.set(heap.u8(output, end - known), known);
    });
  }

  /** The range of a side's order whose phrases end with `part`, or are followed by it. */
  rangeOf(side: number, part: Uint8Array): [number, number] {
    const from = this.withCut(side, part, (cut) => this.kernel.narrow(this.record, side, cut, part.length));
    return [from, this.views().fields[layout.RANGE_END]];
  }

  /** Those of some phrases that end with `part`, or are followed by it. */
  filter(phrases: number[], side: number, part: Uint8Array): number[] {
    return this.withCut(side, part, (cut) =>
      phrases.filter((phrase) => this.kernel.comparePhrase(this.record, side, phrase, cut, part.length) === 0),
    );
  }

  /** The kernel compares from the address at which the pattern is cut: backward or forward, by the side. */
  private withCut<Result>(side: number, part: Uint8Array, work: (cut: number) => Result): Result {
    return this.heap.scope(() => work(this.heap.put(part) + (side === layout.ENDING ? part.length : 0)));
  }
}

/**
 * What the `lz78` and `repair` indexes share. Each holds its text as a sequence of symbols (phrases, or a grammar's
 * bytes and rules), finds a position from sampled starts in that sequence, and searches by summarizing each symbol
 * once (see `assembly/matcher.ts`).
 */
import { lastAtMost } from '../../base/bytes';
import { inRanges, StepQueue, type Steps, stepSize } from '../../base/steps';
import type { Heap } from '../../wasm/heap';
import { sizes } from '../sizes';
import { type HitList, SteppedIndex } from '../stepped-index';
import { MOST_INDEX_BYTES } from '../text-index';
import { SAMPLE_BITS } from './assembly/layout';

const FIRST_ITEMS = 128;

interface Matcher {
  searchBytes(length: number): number;
  startSearch(search: number, pattern: number, length: number): void;
  isFinished(search: number): number;
}

export interface Measured {
  /** Where every 2^SAMPLE_BITS-th symbol of the sequence starts in the text. */
  samples: Uint32Array;
  /** -1 if the symbols are malformed; only a lower bound once it is above `MOST_INDEX_BYTES`. */
  textLength: number;
}

/** `measure` takes a range of the sequence and its start in the text, writes its samples, and returns its end or -1. */
export function* measureSequence(
  heap: Heap,
  count: number,
  measure: (from: number, to: number, start: number, samples: number) => number,
): Steps<Measured> {
  const samplesFor = (symbols: number): number => Math.ceil(symbols / 2 ** SAMPLE_BITS);
  const samples = new Uint32Array(samplesFor(count));
  let textLength = 0;
  yield* inRanges(count, (from, to) => {
    if (textLength < 0 || textLength > MOST_INDEX_BYTES) return;
    heap.scope(() => {
      const starts = heap.reserve(4 * samplesFor(to - from));
      textLength = measure(from, to, textLength, starts);
      samples.set(heap.u32(starts, samplesFor(to - from)), from >> SAMPLE_BITS);
    });
  });
  return { samples, textLength };
}

export abstract class SummaryIndex extends SteppedIndex {
  /** There is room for one set of summaries, so searches take turns. */
  private readonly searches = new StepQueue();
  /** Holds the running search's record and pattern. It outlasts a step, so it cannot lie in a scope of the heap. */
  private room = { address: 0, bytes: 0 };

  constructor(
    length: number,
    protected readonly heap: Heap,
    private readonly matcher: Matcher,
    private readonly samples: Uint32Array,
  ) {
    super(length);
  }

  /** May allocate on the heap, which the caller frees. */
  protected abstract readInto(start: number, end: number, output: number): void;
  /** Goes on through about `items` symbols, or until it has `most` hits or more. Returns the number of new hits. */
  protected abstract countStep(search: number, items: number, most: number): number;
  /** As `countStep`, and writes the hits' starts. It passes `most` by no more than the hits of one phrase or border. */
  protected abstract findStep(search: number, items: number, most: number, output: number): number;

  /** The last sampled index of the sequence that starts at or before a position, and the position's distance from it. */
  protected sampleBefore(position: number): { index: number; offset: number } {
    const sample = lastAtMost(this.samples, position);
    return { index: sample << SAMPLE_BITS, offset: position - this.samples[sample] };
  }

  readRange(start: number, end: number): Uint8Array {
    const { heap } = this;
    const bytes = new Uint8Array(end - start);
    for (let from = start; from < end; from += sizes.readBytes) {
      const length = Math.min(sizes.readBytes, end - from);
      heap.scope(() => {
        const output = heap.reserve(length);
        this.readInto(from, from + length, output);
        bytes.set(heap.u8(output, length), from - start);
      });
    }
    return bytes;
  }

  protected search(pattern: Uint8Array, limit: number, hits?: HitList): Steps<number> {
    return this.searches.run(this.searchAlone(pattern, Math.min(limit, this.length), hits));
  }

  private *searchAlone(pattern: Uint8Array, limit: number, hits?: HitList): Steps<number> {
    const search = this.startSearch(pattern);
    // Steps start small, so that a search with a limit does little work if hits come early.
    let items = Math.min(FIRST_ITEMS, stepSize.items);
    for (let count = 0; ; items = Math.min(2 * items, stepSize.items), yield) {
      const wanted = limit - count;
      count += hits ? this.listStep(search, pattern, items, wanted, hits) : this.countStep(search, items, wanted);
      if (count >= limit || this.matcher.isFinished(search)) return Math.min(count, limit);
    }
  }

  private startSearch(pattern: Uint8Array): number {
    const { heap, matcher } = this;
    const recordBytes = matcher.searchBytes(pattern.length);
    if (recordBytes + pattern.length > this.room.bytes) {
      const bytes = Math.max(recordBytes + pattern.length, Math.ceil(1.5 * this.room.bytes));
      this.room = { address: heap.reserve(bytes), bytes };
    }
    const search = this.room.address;
    heap.bytes.set(pattern, search + recordBytes);
    matcher.startSearch(search, search + recordBytes, pattern.length);
    return search;
  }

  private listStep(search: number, pattern: Uint8Array, items: number, wanted: number, hits: HitList): number {
    const { heap } = this;
    const most = Math.min(wanted, stepSize.items);
    // A border is crossed by fewer hits than the pattern has bytes. An LZ78 phrase of d bytes needs d^2 / 2 of text.
    const overrun = Math.max(pattern.length, Math.ceil(Math.sqrt(2 * this.length)));
    return heap.scope(() => {
      const output = heap.reserve(4 * (most + overrun));
      const found = Math.min(wanted, this.findStep(search, items, most, output));
      if (found > 0) hits.add(heap.i32(output, found).slice());
      return found;
    });
  }
}

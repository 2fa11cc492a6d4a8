/** Drives the `rlz-search` kernel, which finds a pattern in phrases, for both the text store and the index. */
import { EMPTY, sameBytes } from '../../base/bytes';
import type { Heap } from '../../wasm/heap';
import { shortestPeriod } from '../kmp';
import { type RlzSearchExports, rlzSearchKernel } from './search-kernel/compiled';

/** A reference on a heap, with the matches that the latest search found in it. */
export class SearchableReference {
  private readonly tiles: number;
  private searchNumber = 0;
  private pattern: Uint8Array = EMPTY;
  private length = 0;

  constructor(
    readonly heap: Heap,
    private readonly address: number,
    mostBytes: number,
  ) {
    this.tiles = heap.alloc(heap.use(rlzSearchKernel).tilesBytes(mostBytes));
  }

  /** To be called when other bytes have been put at its address. */
  forget(): void {
    this.pattern = EMPTY;
  }

  /** Points a scan at the first `length` bytes. Known matches are kept if nothing has changed. */
  prepare(scan: number, pattern: Uint8Array, length: number): void {
    const same = this.pattern === pattern || sameBytes(this.pattern, pattern);
    if (!same || length !== this.length) this.searchNumber++;
    this.pattern = pattern;
    this.length = length;
    this.heap.use(rlzSearchKernel).setReference(scan, this.address, length, this.tiles, this.searchNumber);
  }
}

/** Hands the phrases of a range of text to the scan whose record is at an address. */
export type Feed = (kernel: RlzSearchExports, record: number) => void;

/** One search, from the start of a text onward. Between its steps it holds nothing on the heap. */
export class Scan {
  private readonly pattern: Uint8Array;
  /** The smallest shift that lays the pattern on itself. */
  private readonly period: number;
  /** The last bytes seen, in which a match may yet begin. */
  private kept: Uint8Array = EMPTY;
  private position = 0;

  constructor(
    private readonly reference: SearchableReference,
    pattern: Uint8Array,
  ) {
    this.pattern = new Uint8Array(pattern);
    this.period = shortestPeriod(pattern);
  }

  /** The number of matches that end in the next `length` bytes, which copy from `referenceLength` bytes. */
  count(length: number, referenceLength: number, feed: Feed): number {
    return this.step(length, referenceLength, feed, 0);
  }

  /** As `count`, but their starts, ascending. */
  locate(length: number, referenceLength: number, feed: Feed): Int32Array {
    const { heap } = this.reference;
    return heap.scope(() => {
      const hits = heap.reserve(4 * length);
      return heap.i32(hits, this.step(length, referenceLength, feed, hits)).slice();
    });
  }

  private step(length: number, referenceLength: number, feed: Feed, hits: number): number {
    const { pattern, kept } = this;
    const { heap } = this.reference;
    const kernel = heap.use(rlzSearchKernel);
    return heap.scope(() => {
      const scan = heap.reserve(kernel.scanBytes(pattern.length));
      const window = kernel.windowOf(scan) >>> 0;
      heap.bytes.set(kept, window);
      this.reference.prepare(scan, pattern, referenceLength);
      kernel.startScan(scan, heap.put(pattern), pattern.length, this.period, kept.length, this.position, hits);
      feed(kernel, scan);
      const count = kernel.pauseScan(scan);
      this.position += length;
      this.kept = heap.u8(window, Math.min(this.position, pattern.length - 1)).slice();
      return count;
    });
  }
}

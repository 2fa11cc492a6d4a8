/**
 * The FM-index (Ferragina and Manzini): the Burrows-Wheeler transform with rank, and samples of the suffix array.
 *
 * A count costs a few cache misses for each byte of the pattern, whatever the number of hits. A hit is located in
 * fewer LF steps than the sampling, and a range is read in its length plus at most twice the sampling.
 */
import { checkArgument, checkData, checkInteger } from '../../base/errors';
import { runSteps, type Steps } from '../../base/steps';
import type { ByteWriter } from '../../coding/byte-stream';
import { withScratch } from '../../wasm/heap';
import { BaseIndex, type Method } from '../text-index';
import { buildParts } from './build';
import { makeTable, planTable, type TablePlan } from './first-steps';
import { RANGE_BYTES } from './kernel/layout';
import { LoadedIndex } from './loaded';
import { DEFAULT_SAMPLING, MOST_SAMPLING, type Parts, packedBytes, readParts } from './parts';

const VERSION = 1;
/** Reading starts from every second sample. */
const THINNING = 1;
/** A pattern up to this long has room kept for it. */
const PATTERN_ROOM = 256;
/** A heap never shrinks, so large queries pass through it in chunks of about this many bytes. */
const CHUNK_BYTES = 2 ** 16;
const CHUNK_ROWS = CHUNK_BYTES / 4;
/** The LF steps of a search between two chances to pause, which take a few milliseconds. */
const WORK_BETWEEN_PAUSES = 2 ** 13;

class FmIndex extends BaseIndex {
  readonly method = 'fm';
  readonly version = VERSION;
  private readonly table: TablePlan;
  private searchesUntilTable: number;
  /** The address of one range, followed by the room for a pattern. */
  private readonly query: number;
  /** The rows that reading starts from. They are the inverse of the samples, so the first read makes them. */
  private startRows = 0;
  private hasStartRows = false;

  constructor(private readonly loaded: LoadedIndex) {
    super(loaded.header.length);
    this.table = planTable(loaded.header);
    this.searchesUntilTable = this.table.dueAfter;
    this.query = this.loaded.alloc(RANGE_BYTES + PATTERN_ROOM);
  }

  get bytesHeld(): number {
    return this.loaded.bytesHeld + (this.searchesUntilTable === Infinity ? 0 : this.table.size);
  }

  /** The distance between the positions that reading starts from. */
  private get stride(): number {
    return this.loaded.header.sampling << THINNING;
  }

  countOne(pattern: Uint8Array): number {
    this.noteSearches(1);
    if (pattern.length > PATTERN_ROOM) return this.countLong(pattern);
    const { heap, kernel, address } = this.loaded;
    heap.bytes.set(pattern, this.query + RANGE_BYTES);
    return kernel.search(address, this.query + RANGE_BYTES, pattern.length, this.query);
  }

  override countGroup(patterns: readonly Uint8Array[]): number[] {
    const ranges = this.rangesOf(patterns);
    return patterns.map((_, i) => ranges[2 * i + 1] - ranges[2 * i]);
  }

  /** With a limit, the hits are those whose suffixes sort first. */
  findOne(pattern: Uint8Array, limit: number): Int32Array {
    const count = Math.min(this.countOne(pattern), limit);
    if (count === 0) return new Int32Array(0);
    return this.checked(this.positionsOf([this.loaded.heap.i32(this.query, 1)[0]], [count], count), pattern);
  }

  override *countInSteps(pattern: Uint8Array, limit: number): Steps<number> {
    return Math.min(limit, (yield* this.searchInSteps(pattern)).count);
  }

  override *findInSteps(pattern: Uint8Array, limit: number): Steps<Int32Array> {
    const { firstRow, count } = yield* this.searchInSteps(pattern);
    const hits = new Int32Array(Math.min(count, limit));
    const hitsPerStep = Math.ceil((2 * WORK_BETWEEN_PAUSES) / this.loaded.header.sampling);
    for (let done = 0; done < hits.length; done += hitsPerStep) {
      const wanted = Math.min(hitsPerStep, hits.length - done);
      hits.set(this.checked(this.positionsOf([firstRow + done], [wanted], wanted), pattern), done);
      yield;
    }
    return hits;
  }

  override findGroup(patterns: readonly Uint8Array[], limit: number): Int32Array[] {
    const ranges = this.rangesOf(patterns);
    const firstRows = patterns.map((_, i) => ranges[2 * i]);
    const counts = firstRows.map((row, i) => Math.min(ranges[2 * i + 1] - row, limit));
    const found: Int32Array[] = [];
    // Patterns with few hits are located together, so that their walks fill the lanes.
    for (let first = 0, end = 0; first < patterns.length; first = end) {
      let total = 0;
      while (end < patterns.length && total < CHUNK_ROWS) total += counts[end++];
      const hits = this.positionsOf(firstRows.slice(first, end), counts.slice(first, end), total);
      for (let i = first, at = 0; i < end; at += counts[i++]) {
        found.push(this.checked(hits.slice(at, at + counts[i]), patterns[i]));
      }
    }
    return found;
  }

  readRange(start: number, end: number): Uint8Array {
    const { heap, kernel, address } = this.loaded;
    if (!this.hasStartRows) this.invertSamples();
    const text = new Uint8Array(end - start);
    const chunk = this.stride * Math.ceil(CHUNK_BYTES / this.stride);
    heap.scope(() => {
      const output = heap.reserve(Math.min(text.length, chunk));
      for (let from = start, to = 0; from < end; from = to) {
        to = Math.min(end, from - (from % this.stride) + chunk);
        kernel.extract(address, this.startRows, this.stride, from, to, output);
        text.set(heap.u8(output, to - from), from - start);
      }
    });
    return text;
  }

  write(writer: ByteWriter): void {
    this.loaded.write(writer);
  }

  private noteSearches(count: number): void {
    if ((this.searchesUntilTable -= count) > 0) return;
    this.searchesUntilTable = Infinity;
    makeTable(this.loaded, this.table);
  }

  private *searchInSteps(pattern: Uint8Array): Steps<{ firstRow: number; count: number }> {
    const { heap, kernel, address } = this.loaded;
    let [firstRow, count] = [0, this.length + 1];
    for (let end = pattern.length; end > 0 && count > 0; end -= WORK_BETWEEN_PAUSES) {
      const bytes = pattern.subarray(Math.max(0, end - WORK_BETWEEN_PAUSES), end);
      heap.u32(this.query, 2).set([firstRow, firstRow + count]);
      count = heap.scope(() => kernel.narrowRange(address, heap.put(bytes), bytes.length, this.query));
      firstRow = heap.u32(this.query, 1)[0];
      yield;
    }
    return { firstRow, count };
  }

  private countLong(pattern: Uint8Array): number {
    const { heap, kernel, address } = this.loaded;
    return heap.scope(() => kernel.search(address, heap.put(pattern), pattern.length, this.query));
  }

  /** For each pattern, its first row and the row after its last. */
  private rangesOf(patterns: readonly Uint8Array[]): Int32Array {
    this.noteSearches(patterns.length);
    const { heap, kernel, address } = this.loaded;
    const ranges = new Int32Array(2 * patterns.length);
    for (let first = 0, end = 0; first < patterns.length; first = end) {
      let total = 0;
      while (end < patterns.length && total < CHUNK_BYTES) total += patterns[end++].length;
      const count = end - first;
      heap.scope(() => {
        const borders = heap.reserve(4 * (count + 1));
        const results = heap.reserve(RANGE_BYTES * count);
        const joined = heap.reserve(total);
        const { bytes } = heap;
        const starts = heap.u32(borders, count + 1);
        starts[0] = joined;
        for (let i = 0; i < count; i++) {
          bytes.set(patterns[first + i], starts[i]);
          starts[i + 1] = starts[i] + patterns[first + i].length;
        }
        kernel.searchMany(address, borders, count, results);
        ranges.set(heap.i32(results, 2 * count), 2 * first);
      });
    }
    return ranges;
  }

  /** The positions of the suffixes in some runs of rows, `total` in all. */
  private positionsOf(firstRows: readonly number[], counts: readonly number[], total: number): Int32Array {
    const { heap, kernel, address } = this.loaded;
    const positions = new Int32Array(total);
    heap.scope(() => {
      const buffer = heap.reserve(4 * Math.min(total, CHUNK_ROWS));
      for (let done = 0, run = 0, taken = 0; done < total; done += CHUNK_ROWS) {
        const chunk = heap.i32(buffer, Math.min(total - done, CHUNK_ROWS));
        for (let i = 0; i < chunk.length; i++) {
          for (; taken === counts[run]; run++) taken = 0;
          chunk[i] = firstRows[run] + taken++;
        }
        kernel.locateRows(address, buffer, chunk.length);
        positions.set(chunk, done);
      }
    });
    return positions;
  }

  private checked(hits: Int32Array, pattern: Uint8Array): Int32Array {
    const last = this.length - pattern.length;
    for (let i = 0; i < hits.length; i++) checkData(hits[i] <= last, 'a sample of the FM-index is out of range');
    return hits;
  }

  private invertSamples(): void {
    const { kernel, address } = this.loaded;
    // Damaged samples fail every read anew, and must not take more memory each time.
    this.startRows ||= this.loaded.alloc(packedBytes(Math.ceil(this.length / this.stride), this.length));
    kernel.invertSamples(address, this.startRows, THINNING);
    this.hasStartRows = true;
  }
}

export function* loadFmIndex(parts: Parts): Steps<BaseIndex> {
  return new FmIndex(yield* LoadedIndex.load(parts));
}

/**
 * Nothing is stored for reading alone, nor made before the first read, so every index is as lean as `searchOnly` asks.
 */
export const fmMethod: Method = {
  version: VERSION,

  build(text, { sampling = DEFAULT_SAMPLING, compact = false }) {
    checkInteger(sampling, 'sampling', 1, MOST_SAMPLING);
    checkArgument(typeof compact === 'boolean', 'compact must be true or false');
    return withScratch((heap) => runSteps(loadFmIndex(buildParts(heap, text, sampling, compact))));
  },

  read: (reader, length) => loadFmIndex(readParts(reader, length)),
};

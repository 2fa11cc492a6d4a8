/**
 * The FM-index (Ferragina and Manzini): the Burrows-Wheeler transform with rank, and samples of the suffix array.
 *
 * A count costs a few cache misses for each byte of the pattern, whatever the number of hits. A hit is located in
 * fewer LF steps than the sampling, and a range is read in its length plus at most twice the sampling.
 */
import { checkArgument, checkData, checkInteger } from '../../base/errors';
import type { ByteWriter } from '../../coding/byte-stream';
import { RANGE_BYTES } from '../../kernels/assembly/fm/layout';
import { withScratch } from '../../kernels/heap';
import { BaseIndex, type Method } from '../text-index';
import { buildParts } from './build';
import { makeTable, planTable, type TablePlan } from './first-steps';
import { MOST_SAMPLING, type Parts, packedBytes, readParts } from './parts';
import { Resident } from './resident';

const VERSION = 1;
const DEFAULT_SAMPLING = 32;
/** Reading starts from every second sample. */
const THINNING = 1;
/** A pattern up to this long goes to a place that is kept for it. */
const PATTERN_ROOM = 256;
/** A heap never shrinks, so large jobs pass through it in pieces of about this many bytes. */
const PIECE_BYTES = 2 ** 16;

class FmIndex extends BaseIndex {
  readonly method = 'fm';
  readonly version = VERSION;
  readonly bytesHeld: number;
  private readonly resident: Resident;
  private readonly table: TablePlan;
  private searchesUntilTable: number;
  /** The address of one range, followed by the room for a pattern. */
  private readonly query: number;
  /** The distance between the positions that reading starts from, and the size of the list of their rows. */
  private readonly stride: number;
  private readonly startRowBytes: number;
  /** That list is the inverse of the samples, so it is not stored but made by the first read. */
  private startRows = 0;

  constructor(parts: Parts, searchOnly: boolean) {
    const { length, sampling } = parts.header;
    super(length);
    this.resident = new Resident(parts);
    this.table = planTable(parts.header);
    this.searchesUntilTable = this.table.dueAfter;
    this.query = this.resident.alloc(RANGE_BYTES + PATTERN_ROOM);
    this.stride = sampling << THINNING;
    this.startRowBytes = packedBytes(Math.ceil(length / this.stride), length);
    this.bytesHeld = this.resident.bytesHeld + this.table.size + (searchOnly ? 0 : this.startRowBytes);
  }

  countOne(pattern: Uint8Array): number {
    this.noteSearches(1);
    if (pattern.length > PATTERN_ROOM) return this.countLong(pattern);
    const { heap, kernel, address } = this.resident;
    heap.bytes.set(pattern, this.query + RANGE_BYTES);
    return kernel.search(address, this.query + RANGE_BYTES, pattern.length, this.query);
  }

  override countBatch(patterns: readonly Uint8Array[]): number[] {
    const ranges = this.rangesOf(patterns);
    return patterns.map((_, i) => ranges[2 * i + 1] - ranges[2 * i]);
  }

  /** With a limit, the hits are those whose suffixes sort first. */
  findOne(pattern: Uint8Array, limit: number): Int32Array {
    const hits = new Int32Array(Math.min(this.countOne(pattern), limit));
    const [firstRow] = this.resident.heap.i32(this.query, 1);
    for (let i = 0; i < hits.length; i++) hits[i] = firstRow + i;
    this.locateRows(hits);
    return this.checked(hits, pattern);
  }

  override findBatch(patterns: readonly Uint8Array[], limit: number): Int32Array[] {
    const ranges = this.rangesOf(patterns);
    const counts = patterns.map((_, i) => Math.min(ranges[2 * i + 1] - ranges[2 * i], limit));
    const found: Int32Array[] = [];
    // Patterns with few hits are located together, so that their walks fill the lanes.
    for (let first = 0, end = 0; first < patterns.length; first = end) {
      let total = 0;
      while (end < patterns.length && 4 * total < PIECE_BYTES) total += counts[end++];
      const hits = new Int32Array(total);
      for (let i = first, at = 0; i < end; i++) {
        for (let hit = 0; hit < counts[i]; hit++) hits[at++] = ranges[2 * i] + hit;
      }
      this.locateRows(hits);
      for (let i = first, at = 0; i < end; i++)
        found.push(this.checked(hits.subarray(at, (at += counts[i])), patterns[i]));
    }
    return found;
  }

  readRange(start: number, end: number): Uint8Array {
    const { heap, kernel, address } = this.resident;
    const startRows = (this.startRows ||= this.invertSamples());
    const text = new Uint8Array(end - start);
    const piece = this.stride * Math.ceil(PIECE_BYTES / this.stride);
    heap.scope(() => {
      const output = heap.reserve(Math.min(text.length, piece));
      for (let from = start, to = 0; from < end; from = to) {
        to = Math.min(end, from - (from % this.stride) + piece);
        kernel.extract(address, startRows, this.stride, from, to, output);
        text.set(heap.u8(output, to - from), from - start);
      }
    });
    return text;
  }

  write(writer: ByteWriter): void {
    this.resident.write(writer);
  }

  private noteSearches(count: number): void {
    if ((this.searchesUntilTable -= count) > 0) return;
    this.searchesUntilTable = Infinity;
    makeTable(this.resident, this.table);
  }

  private countLong(pattern: Uint8Array): number {
    const { heap, kernel, address } = this.resident;
    return heap.scope(() => kernel.search(address, heap.put(pattern), pattern.length, this.query));
  }

  /** For each pattern, its first row and the row after its last. */
  private rangesOf(patterns: readonly Uint8Array[]): Int32Array {
    this.noteSearches(patterns.length);
    const { heap, kernel, address } = this.resident;
    const ranges = new Int32Array(2 * patterns.length);
    for (let first = 0, end = 0; first < patterns.length; first = end) {
      let total = 0;
      while (end < patterns.length && total < PIECE_BYTES) total += patterns[end++].length;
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

  /** Replaces each row by the position of its suffix. */
  private locateRows(rows: Int32Array): void {
    const { heap, kernel, address } = this.resident;
    const piece = PIECE_BYTES / 4;
    heap.scope(() => {
      const buffer = heap.reserve(4 * Math.min(rows.length, piece));
      for (let from = 0; from < rows.length; from += piece) {
        const view = heap.i32(buffer, Math.min(rows.length - from, piece));
        view.set(rows.length > piece ? rows.subarray(from, from + piece) : rows);
        kernel.locateRows(address, buffer, view.length);
        rows.set(view, from);
      }
    });
  }

  private checked(hits: Int32Array, pattern: Uint8Array): Int32Array {
    const last = this.length - pattern.length;
    for (let i = 0; i < hits.length; i++) checkData(hits[i] <= last, 'a sample of the FM-index is out of range');
    return hits;
  }

  private invertSamples(): number {
    const { kernel, address } = this.resident;
    const rows = this.resident.alloc(this.startRowBytes);
    kernel.invertSamples(address, rows, THINNING);
    return rows;
  }
}

/** Nothing is stored for reading alone, so `searchOnly` changes only the memory that an index expects to hold. */
export const fmMethod: Method = {
  version: VERSION,

  build(text, { sampling = DEFAULT_SAMPLING, compact = false, searchOnly = false }) {
    checkInteger(sampling, 'sampling', 1, MOST_SAMPLING);
    checkArgument(typeof compact === 'boolean', 'compact must be true or false');
    return withScratch((heap) => new FmIndex(buildParts(heap, text, sampling, compact), searchOnly));
  },

  read(reader, length) {
    return new FmIndex(readParts(reader, length), false);
  },
};

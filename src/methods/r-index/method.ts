/**
 * The r-index (Gagie, Navarro and Prezza): a self-index whose size follows r, the number of runs in the BWT.
 *
 * Ψ, the inverse of LF, takes the row of a suffix to the row of the next one. Within the rows of one byte it only
 * rises, in as many runs of consecutive values as the BWT has runs of that byte. So the run-length BWT is kept as
 * each byte's (gap, length) pairs, entropy-coded in small blocks, and one search and one scan give either a step of
 * backward search or a step of Ψ, whatever the alphabet.
 *
 * Backward search also notes when its last row last ended a run, which gives one hit; φ takes a hit to the next.
 * Both need positions only at the ends of runs, and those crowd together in the text, so most are dropped (Cobas,
 * Gagie and Navarro): φ is kept where no run ends for `sampling` positions, and elsewhere Ψ walks to a sample.
 *
 * count takes m steps; locate at most `sampling` steps a hit; extract a step a byte, after a bounded walk.
 */
import { totalLength } from '../../base/bytes';
import { checkInteger, LzindexError } from '../../base/errors';
import { runSteps, type Steps } from '../../base/steps';
import type { ByteReader, ByteWriter } from '../../coding/byte-stream';
import { decodingTable } from '../../coding/prefix-code';
import { type Heap, longLivedHeap, withScratch } from '../../wasm/heap';
import { copyInSteps } from '../paged/copy';
import { BaseIndex, checkIndexLength, type Method } from '../text-index';
import { buildParts } from './build';
import { type RIndexExports, rIndexKernel } from './kernel/compiled';
import * as layout from './kernel/layout';
import {
  ARRAY_NAMES,
  LARGEST_SAMPLING,
  type Parts,
  readParts,
  type Settings,
  USUAL_SAMPLING,
  writeParts,
} from './parts';

const VERSION = 1;
/** A table entry for bits that are no code: a run too long for any block, at which a scan soon traps. */
const NO_RUN = 127;
// Large queries pass through the index's heap in chunks, as its memory is never given back.
const READ_CHUNK = 2 ** 18;
const HIT_CHUNK = 2 ** 10;
const GROUP_PATTERNS = 1024;
/** A pattern up to this long has room kept for it. */
const PATTERN_ROOM = 256;
/** The steps of a search between two chances to pause, which take a few milliseconds. */
const WORK_BETWEEN_PAUSES = 2 ** 14;

type Arrays = Record<(typeof ARRAY_NAMES)[number], { address: number; length: number }>;

class RIndex extends BaseIndex {
  readonly method = 'r-index';
  readonly version = VERSION;
  bytesHeld = 0;
  private readonly kernel: RIndexExports;
  /** Where the parts lie in the heap, and their words. */
  private readonly arrays = {} as Arrays;
  /** The address of what the kernel knows of this index. */
  private self = 0;
  /** The address of one search, followed by the room for a pattern. */
  private readonly search: number;

  constructor(
    length: number,
    private readonly settings: Settings,
    private readonly heap: Heap,
  ) {
    super(length);
    this.kernel = heap.use(rIndexKernel);
    this.search = this.alloc(layout.SEARCH_BYTES + PATTERN_ROOM);
  }

  /** Copies the parts. */
  *load(parts: Parts): Steps<void> {
    const { heap, kernel, settings } = this;
    for (const name of ARRAY_NAMES) {
      this.arrays[name] = { address: this.alloc(parts[name].byteLength), length: parts[name].length };
      yield* copyInSteps(heap, parts[name], this.arrays[name].address);
    }
    const { blocksByByte, headers, blocks, samples, intervals, targets } = this.arrays;
    const table = decodingTable(settings.codeLengths, kernel.tableEntry).map((entry) => entry || NO_RUN);
    const codes = this.alloc(table.byteLength);
    heap.u32(codes, table.length).set(table);
    const [blockCount, sampleCount] = [headers.length / 2 - 1, samples.length / 2];
    this.self = this.alloc(kernel.descriptionBytes(blockCount, sampleCount, targets.length));
    for (const [field, value] of [
      [layout.INDEX_ROWS, this.length + 1],
      [layout.INDEX_SAMPLING, settings.sampling],
      [layout.INDEX_CODES, codes],
      [layout.INDEX_CODE_MASK, table.length - 1],
      [layout.INDEX_BLOCKS_BY_BYTE, blocksByByte.address],
      [layout.INDEX_HEADERS, headers.address],
      [layout.INDEX_BLOCKS, blocks.address],
      [layout.INDEX_BLOCK_COUNT, blockCount],
      [layout.INDEX_SAMPLES, samples.address],
      [layout.INDEX_SAMPLE_COUNT, sampleCount],
      [layout.INDEX_INTERVALS, intervals.address],
      [layout.INDEX_TARGETS, targets.address],
      [layout.INDEX_INTERVAL_COUNT, targets.length],
    ]) {
      heap.u32(this.self + field, 1)[0] = value;
    }
    kernel.describe(this.self);
  }

  readRange(start: number, end: number): Uint8Array {
    const { heap, kernel } = this;
    const { readShift } = this.settings;
    const { address, length } = this.arrays.readRows;
    if (length === 0) throw new LzindexError('UNSUPPORTED', 'this index was built for searching only');
    const text = new Uint8Array(end - start);
    for (let from = start; from < end; ) {
      const to = Math.min(end, (Math.floor(from / READ_CHUNK) + 1) * READ_CHUNK);
      const sample = from >> readShift;
      heap.scope(() => {
        const output = heap.reserve(to - from);
        kernel.extract(this.self, heap.u32(address, length)[sample], from - (sample << readShift), to - from, output);
        text.set(heap.u8(output, to - from), from - start);
      });
      from = to;
    }
    return text;
  }

  countOne(pattern: Uint8Array): number {
    const { heap, kernel, self, search } = this;
    if (pattern.length > PATTERN_ROOM)
      return heap.scope(() => kernel.count(self, search, heap.put(pattern), pattern.length));
    heap.bytes.set(pattern, search + layout.SEARCH_BYTES);
    return kernel.count(self, search, search + layout.SEARCH_BYTES, pattern.length);
  }

  override *countInSteps(pattern: Uint8Array, limit: number): Steps<number> {
    const { heap, kernel, self, search } = this;
    let count = this.countOne(pattern.subarray(-WORK_BETWEEN_PAUSES));
    for (let end = pattern.length - WORK_BETWEEN_PAUSES; end > 0 && count > 0; end -= WORK_BETWEEN_PAUSES) {
      yield* this.pauseSearch();
      const bytes = pattern.subarray(Math.max(0, end - WORK_BETWEEN_PAUSES), end);
      count = heap.scope(() => kernel.extendSearch(self, search, heap.put(bytes), bytes.length));
    }
    return Math.min(count, limit);
  }

  override countGroup(patterns: readonly Uint8Array[]): number[] {
    const { heap, kernel } = this;
    const counts: number[] = [];
    for (let first = 0; first < patterns.length; first += GROUP_PATTERNS) {
      const group = patterns.slice(first, first + GROUP_PATTERNS);
      heap.scope(() => {
        const joined = heap.reserve(totalLength(group));
        const ends = new Uint32Array(group.length);
        for (let i = 0, end = 0; i < group.length; i++) {
          heap.bytes.set(group[i], joined + end);
          ends[i] = end += group[i].length;
        }
        const results = heap.reserve(4 * group.length);
        const lanes = heap.reserve(layout.LANES * layout.LANE_BYTES);
        kernel.countGroup(this.self, joined, heap.put(ends), group.length, results, lanes);
        for (const count of heap.u32(results, group.length)) counts.push(count);
      });
    }
    return counts;
  }

  findOne(pattern: Uint8Array, limit: number): Int32Array {
    return runSteps(this.findInSteps(pattern, limit));
  }

  override *findInSteps(pattern: Uint8Array, limit: number): Steps<Int32Array> {
    const { heap, kernel } = this;
    const hits = new Int32Array(yield* this.countInSteps(pattern, limit));
    for (let done = 0; done < hits.length; done += HIT_CHUNK) {
      if (done > 0) yield* this.pauseSearch();
      const wanted = Math.min(HIT_CHUNK, hits.length - done);
      heap.scope(() => {
        const positions = heap.reserve(4 * wanted);
        kernel.locate(this.self, this.search, pattern.length, wanted, positions);
        hits.set(heap.i32(positions, wanted), done);
      });
    }
    return hits;
  }

  write(writer: ByteWriter): void {
    const parts = { settings: this.settings } as Parts;
    for (const name of ARRAY_NAMES) parts[name] = this.heap.u32(this.arrays[name].address, this.arrays[name].length);
    writeParts(writer, parts, this.length);
  }

  private alloc(bytes: number): number {
    this.bytesHeld += bytes;
    return this.heap.alloc(bytes);
  }

  /** Another search may use the record meanwhile. */
  private *pauseSearch(): Steps<void> {
    const saved = this.heap.u8(this.search, layout.SEARCH_BYTES).slice();
    yield;
    this.heap.bytes.set(saved, this.search);
  }
}

export function* loadRIndex(length: number, parts: Parts): Steps<BaseIndex> {
  const heap = longLivedHeap(4 * totalLength(ARRAY_NAMES.map((name) => parts[name])));
  const index = new RIndex(length, parts.settings, heap);
  yield* index.load(parts);
  return index;
}

function* read(reader: ByteReader, length: number): Steps<BaseIndex> {
  return yield* loadRIndex(length, yield* readParts(reader, length));
}

export const rIndexMethod: Method = {
  version: VERSION,
  build(text, { sampling = USUAL_SAMPLING, searchOnly = false }) {
    checkIndexLength(text.length);
    checkInteger(sampling, 'sampling', 1, LARGEST_SAMPLING);
    return withScratch((heap) => runSteps(loadRIndex(text.length, buildParts(heap, text, sampling, searchOnly))));
  },
  read,
};

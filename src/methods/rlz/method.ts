/**
 * The `rlz` index: a reference, and the text as phrases that copy from it or are literals.
 *
 * A read is a predecessor search among the phrases' starts, then a copy for each phrase in range. A search finds the
 * pattern in the reference once and examines phrase borders, in O(reference + phrases * pattern + hits) time.
 */
import { toBytes } from '../../base/bytes';
import type { Steps } from '../../base/steps';
import type { ByteWriter } from '../../coding/byte-stream';
import { type Heap, longLivedHeap, withScratch } from '../../wasm/heap';
import { sizes } from '../sizes';
import { type HitList, SteppedIndex } from '../stepped-index';
import { checkIndexLength, type Method } from '../text-index';
import { chooseReference } from './choose-reference';
import { type Parse, parseAgainst } from './factorize';
import { type Feed, Scan, SearchableReference } from './scan';
import { type RlzSearchExports, rlzSearchKernel } from './search-kernel/compiled';
import { type Contents, readContents, writeContents } from './stored-form';

const VERSION = 1;
/** A shorter copy would take more room than its bytes. */
const LEAST_COPY = 6;
/** The first window of a search with a limit is this many times smaller than a full one. */
const FIRST_WINDOW_SHARE = 64;

function packTable({ starts, sources }: Parse, poolLength: number): Uint8Array {
  return withScratch((heap) => {
    const kernel = heap.use(rlzSearchKernel);
    const [startsAt, sourcesAt] = [heap.put(starts), heap.put(sources)];
    const table = heap.alloc(kernel.mostTableBytes(sources.length) >>> 0);
    return heap.u8(table, kernel.packTable(startsAt, sourcesAt, sources.length, poolLength, table)).slice();
  });
}

class RlzIndex extends SteppedIndex {
  readonly method = 'rlz';
  readonly version = VERSION;
  readonly bytesHeld: number;
  private readonly heap: Heap;
  private readonly kernel: RlzSearchExports;
  private readonly searchable: SearchableReference;
  private readonly referenceLength: number;
  private readonly poolLength: number;
  private readonly phraseCount: number;
  /** The addresses of the bytes that phrases copy, and of the packed phrases. */
  private readonly pool: number;
  private readonly table: number;

  constructor(length: number, { pool, referenceLength, starts, sources }: Contents) {
    super(length);
    const table = packTable({ starts, sources }, pool.length);
    this.bytesHeld = pool.length + Math.ceil(referenceLength / 7) + table.length;
    const heap = (this.heap = longLivedHeap(this.bytesHeld));
    this.kernel = heap.use(rlzSearchKernel);
    this.referenceLength = referenceLength;
    this.poolLength = pool.length;
    this.phraseCount = sources.length;
    this.pool = heap.put(pool);
    this.table = heap.put(table);
    this.searchable = new SearchableReference(heap, this.pool, referenceLength);
  }

  override readByte(position: number): number {
    return this.kernel.byteAt(this.pool, this.table, position);
  }

  readRange(start: number, end: number): Uint8Array {
    const { heap } = this;
    return heap.scope(() => {
      const out = heap.reserve(Math.min(sizes.windowBytes, end - start));
      const text = new Uint8Array(end - start);
      for (let at = start; at < end; at += sizes.windowBytes) {
        const size = Math.min(sizes.windowBytes, end - at);
        this.kernel.readRange(this.pool, this.table, at, at + size, out);
        text.set(heap.u8(out, size), at - start);
      }
      return text;
    });
  }

  protected *search(pattern: Uint8Array, limit: number, hits?: HitList): Steps<number> {
    const scan = new Scan(this.searchable, pattern);
    let count = 0;
    // Windows start small, so that a search with a limit does little work if hits come early.
    let size = limit === Infinity ? sizes.windowBytes : Math.ceil(sizes.windowBytes / FIRST_WINDOW_SHARE);
    for (let at = 0; at < this.length && count < limit; size = Math.min(2 * size, sizes.windowBytes)) {
      const [from, to] = [at, Math.min(at + Math.max(size, pattern.length), this.length)];
      const feed: Feed = (kernel, record) => kernel.scanRange(record, this.pool, this.table, from, to);
      if (hits) {
        const starts = scan.locate(to - from, this.referenceLength, feed);
        hits.add(starts.subarray(0, Math.min(starts.length, limit - count)));
        count += starts.length;
      } else count += scan.count(to - from, this.referenceLength, feed);
      at = to;
      yield;
    }
    return Math.min(count, limit);
  }

  write(writer: ByteWriter): void {
    const { heap, phraseCount } = this;
    const parse = heap.scope(() => {
      const starts = heap.reserve(4 * (phraseCount + 1));
      const sources = heap.reserve(4 * (phraseCount + 1));
      this.kernel.unpackTable(this.table, starts, sources);
      return { starts: heap.i32(starts, phraseCount + 1).slice(), sources: heap.i32(sources, phraseCount).slice() };
    });
    writeContents(writer, {
      ...parse,
      pool: heap.u8(this.pool, this.poolLength),
      referenceLength: this.referenceLength,
    });
  }
}

/** Parses the text, and gathers its literals behind the reference so that every phrase is a copy. */
function contentsOf(text: Uint8Array, reference: Uint8Array): Contents {
  const { starts, sources } = parseAgainst(text, reference, LEAST_COPY);
  const literalCount = sources.reduce((sum, source, i) => (source < 0 ? sum + starts[i + 1] - starts[i] : sum), 0);
  const pool = new Uint8Array(reference.length + literalCount);
  pool.set(reference);
  for (let i = 0, end = reference.length; i < sources.length; i++) {
    if (sources[i] >= 0) continue;
    sources[i] = end;
    for (let at = starts[i]; at < starts[i + 1]; at++) pool[end++] = text[at];
  }
  return { pool, referenceLength: reference.length, starts, sources };
}

export const rlzMethod: Method = {
  version: VERSION,
  build(text, options) {
    const reference =
      options.reference === undefined ? chooseReference(text) : toBytes(options.reference, 'the reference');
    checkIndexLength(reference.length);
    return new RlzIndex(text.length, contentsOf(text, reference));
  },
  *read(reader, length) {
    const contents = readContents(reader, length);
    yield;
    return new RlzIndex(length, contents);
  },
};

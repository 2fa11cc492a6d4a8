/**
 * The stored form of a collection's index: pairs of a minimizer's key and a cell, sorted by key. The top bits of the
 * key choose a page, and a few more are kept, as Rice-coded gaps. See docs/format/dna-index.md.
 */

import { joinedNumbers } from '../../base/bytes';
import { checkData } from '../../base/errors';
import { giveTurn } from '../../base/turns';
import { BitWriter, bitsAt, widthOf } from '../../coding/bits';
import { ByteReader, ByteWriter } from '../../coding/byte-stream';
import { readCells, writeCells } from '../../stores/dna/excerpt';
import type { SectionData, SectionReader } from '../../stores/store';

/** Keys keep this many bits more than it takes to count the entries, so a key that is absent finds one in 16 or fewer. */
const GAP_BITS = 4;
const PAGE_ENTRIES = 2048;
/** Entries wait in buckets by the top bits of their keys, so that each sort is short. */
const BUCKET_BITS = 10;
/** An entry is its key times this, plus its cell. */
const PER_KEY = 2 ** 19;

const bitsFor = (count: number): number => widthOf(Math.max(0, count - 1));

export class IndexWriter {
  count = 0;
  private readonly buckets = Array.from({ length: 2 ** BUCKET_BITS }, () => new Float64Array(0));
  private readonly sizes = new Int32Array(2 ** BUCKET_BITS);
  private readonly used: Uint8Array;

  constructor(readonly cellCount: number) {
    this.used = new Uint8Array(cellCount);
  }

  add(keys: Uint32Array, cell: number): void {
    const { buckets, sizes } = this;
    for (let i = 0; i < keys.length; i++) {
      const bucket = keys[i] >>> (32 - BUCKET_BITS);
      if (sizes[bucket] === buckets[bucket].length) {
        const full = buckets[bucket];
        buckets[bucket] = new Float64Array(Math.ceil(1.5 * full.length) + 8);
        buckets[bucket].set(full);
      }
      buckets[bucket][sizes[bucket]++] = keys[i] * PER_KEY + cell;
    }
    this.count += keys.length;
    this.used[cell] = 1;
  }

  /** Afterwards `count` is that of the distinct entries. */
  async finish(pageEntries = PAGE_ENTRIES): Promise<SectionData> {
    const sorted = await this.sortBuckets();
    const cells = Int32Array.from(this.used.keys()).filter((cell) => this.used[cell]);
    const ranks = new Int32Array(this.cellCount);
    for (const [rank, cell] of cells.entries()) ranks[cell] = rank;
    const pageBits = bitsFor(Math.ceil(this.count / pageEntries));
    const keyBits = Math.min(31, bitsFor(this.count) + GAP_BITS);
    const cellBits = bitsFor(cells.length);
    const pages: Uint8Array[] = [];
    let waiting: number[] = [];
    const endPagesBefore = (page: number): void => {
      for (; pages.length < page; waiting = [])
        pages.push(encodePage(waiting, pages.length << (keyBits - pageBits), cellBits));
    };
    for (const entries of sorted) {
      for (let i = 0; i < entries.length; i++) {
        const whole = Math.floor(entries[i] / PER_KEY);
        const key = whole >>> (32 - keyBits);
        endPagesBefore(key >>> (keyBits - pageBits));
        waiting.push(key, ranks[entries[i] - whole * PER_KEY]);
      }
      await giveTurn();
    }
    endPagesBefore(2 ** pageBits);
    const meta = new ByteWriter().u8(keyBits).u8(pageBits);
    writeCells(meta, cells);
    return { meta: meta.finish(), pages };
  }

  /** Whether each entry is in one of some stored sections. It merges the sorted entries with those of each. */
  async areAllIn(sections: readonly SectionReader[]): Promise<boolean> {
    const entries = joinedNumbers(await this.sortBuckets());
    const found = new Uint8Array(entries.length);
    /** For each cell, the last stored key that named it. */
    const namedBy = new Int32Array(this.cellCount);
    for (const section of sections) {
      const index = new StoredIndex(section, this.cellCount);
      if (!found.includes(0) || !index.cells.some((cell) => this.used[cell])) continue;
      const perKey = PER_KEY * 2 ** (32 - index.keyBits);
      let [next, last] = [0, -1];
      const settleLast = (): void => {
        for (; entries[next] < (last + 1) * perKey; next++)
          if (entries[next] >= last * perKey && namedBy[entries[next] % PER_KEY] === last) found[next] = 1;
      };
      namedBy.fill(-1);
      await index.eachEntry(undefined, (key, cell) => {
        if (key !== last) settleLast();
        namedBy[cell] = last = key;
      });
      settleLast();
    }
    return !found.includes(0);
  }

  private async sortBuckets(): Promise<Float64Array[]> {
    const sorted: Float64Array[] = [];
    this.count = 0;
    for (const [bucket, size] of this.sizes.entries()) {
      const entries = this.buckets[bucket].subarray(0, size).sort();
      let kept = 0;
      for (let i = 0; i < size; i++) if (kept === 0 || entries[i] !== entries[kept - 1]) entries[kept++] = entries[i];
      sorted.push(entries.subarray(0, kept));
      this.count += kept;
      await giveTurn();
    }
    return sorted;
  }
}

/** `entries` is keys and ranks of cells in turn. */
function encodePage(entries: readonly number[], firstKey: number, cellBits: number): Uint8Array {
  const bits = new BitWriter(new ByteWriter().varint(entries.length / 2));
  for (let i = 0, key = firstKey; i < entries.length; key = entries[i], i += 2) {
    const gap = entries[i] - key;
    for (let zeros = gap >>> GAP_BITS; zeros > 0; zeros--) bits.put(0, 1);
    bits.put(1 | ((gap & (2 ** GAP_BITS - 1)) << 1), 1 + GAP_BITS);
    bits.put(entries[i + 1], cellBits);
  }
  return bits.finish();
}

function decodePage(
  page: Uint8Array,
  firstKey: number,
  cellBits: number,
  visit: (key: number, rank: number) => void,
): void {
  const reader = new ByteReader(page);
  const count = reader.varint(2 * page.length);
  let bit = 8 * reader.position;
  for (let i = 0, key = firstKey; i < count; i++) {
    for (; bit < 8 * page.length && ((page[bit >>> 3] >> (bit & 7)) & 1) === 0; bit++) key += 2 ** GAP_BITS;
    const entry = bitsAt(page, bit + 1, GAP_BITS + cellBits);
    checkData((bit += 1 + GAP_BITS + cellBits) <= 8 * page.length, 'it ends too soon');
    visit((key += entry & (2 ** GAP_BITS - 1)), entry >>> GAP_BITS);
  }
  checkData(Math.ceil(bit / 8) === page.length, 'it has bytes left over');
}

class StoredIndex {
  readonly keyBits: number;
  readonly cells: Int32Array;
  /** How many bits of a key lie below those that choose its page. */
  readonly lowBits: number;

  constructor(
    private readonly section: SectionReader,
    cellCount: number,
  ) {
    const meta = new ByteReader(section.meta);
    const [keyBits, pageBits] = [meta.u8(), meta.u8()];
    checkData(
      keyBits >= 1 && keyBits <= 31 && pageBits <= keyBits && section.pageCount === 2 ** pageBits,
      'the index of genomes is inconsistent',
    );
    this.keyBits = keyBits;
    this.lowBits = keyBits - pageBits;
    this.cells = readCells(meta, cellCount);
    meta.expectEnd();
  }

  /** The entries of some ascending pages, or of all, by ascending key. */
  async eachEntry(wanted: number[] | undefined, visit: (key: number, cell: number) => void): Promise<void> {
    const { section, cells } = this;
    const pages = wanted ?? Array.from({ length: section.pageCount }, (_, page) => page);
    const pageKeys = 2 ** this.lowBits;
    for (const [i, bytes] of (await section.read(pages)).entries()) {
      const firstKey = pages[i] * pageKeys;
      decodePage(bytes, firstKey, bitsFor(cells.length), (key, rank) => {
        checkData(key < firstKey + pageKeys && rank < cells.length, 'a page of the index of genomes is malformed');
        visit(key, cells[rank]);
      });
      await giveTurn();
    }
  }
}

/**
 * Calls `visit` with the cell of every entry that has one of the keys, and of a few others. It reads one page for each
 * key. Without keys it checks every page instead. The reference has `cellCount` cells at most.
 */
export async function lookUp(
  section: SectionReader,
  cellCount: number,
  keys: readonly number[] | undefined,
  visit: (cell: number) => void,
): Promise<void> {
  const index = new StoredIndex(section, cellCount);
  const wanted = new Set(keys?.map((key) => key >>> (32 - index.keyBits)));
  const pages = keys && [...new Set(Array.from(wanted, (key) => key >>> index.lowBits))].sort((a, b) => a - b);
  await index.eachEntry(pages, (key, cell) => wanted.has(key) && visit(cell));
}

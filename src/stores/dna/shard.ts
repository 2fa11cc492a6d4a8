/**
 * Reads one shard. A warm read is two binary searches and an unpacking of bases. A cold one takes
 * two rounds: the pages of differences, with those that they replay from, and then the cells of the reference.
 */
import { lastAtMost } from '../../base/bytes';
import { checkData } from '../../base/errors';
import { giveTurn } from '../../base/turns';
import type { ByteWriter } from '../../coding/byte-stream';
import type { DecodedBytes, SectionReader, ShardStore } from '../store';
import type { Excerpt } from './excerpt';
import { MOST_PAGE_BYTES, type PageEntry, type PageTable } from './format';
import { BASES_PER_BYTE, DIFFERENCE_BYTES, MOST_NEEDED_PAGES } from './read-kernel/layout';
import { type ReadPages, sharedReads } from './shared-reads';
import { ARENA_BYTES, BLOCK_BYTES, type Workspace } from './workspace';

/** A pass over the differences fetches this many pages at a time. */
const PAGES_PER_FETCH = 256;
/** About what the table holds for a page. */
const ENTRY_BYTES = 160;

/** Coded pages by number. A call keeps those that it needs, since other calls may empty the arena while it waits. */
type CodedPages = ReadonlyMap<number, Uint8Array>;

/** Ranges of text or of cursors. */
export interface Ranges {
  starts: Float64Array;
  lengths: Int32Array;
}

/** The reference that a shard copies from. */
export interface CopiedBases {
  /** In bytes. */
  readonly length: number;
  readRanges(ranges: Ranges, limit: number, into: ByteWriter): Promise<Uint8Array>;
}

export class DnaShard implements ShardStore {
  readonly blockSize = 0;
  readonly bytesHeld: number;
  readonly length: number;
  /** The cells of the reference that it may copy, if not all. */
  readonly excerpt: Excerpt | undefined;
  private readonly space: Workspace;
  private readonly readPages: ReadPages;
  private readonly separator: number;
  private readonly pages: PageEntry[];
  /** Where each page's text starts, and then the shard's length. */
  private readonly starts: Int32Array;
  /** Each page's address in the arena, or 0, as of `generation`. Its coded bytes follow its differences there. */
  private readonly heads: Uint32Array;
  private generation: number;
  private passedOver = false;

  /** `space` is the workspace that it shares, or makes one of its own. */
  constructor(
    readonly reference: CopiedBases,
    space: Workspace | ((arenaBytes: number) => Workspace),
    private readonly section: SectionReader,
    table: PageTable,
    /** The size of the reference that it was coded against. */
    readonly referenceBytes: number,
    /** The size of the excerpt, or else of the reference. */
    private readonly baseBytes: number,
    private readonly traffic: DecodedBytes,
  ) {
    ({ separator: this.separator, excerpt: this.excerpt, pages: this.pages } = table);
    this.starts = new Int32Array(this.pages.length + 1);
    for (const [page, entry] of this.pages.entries()) this.starts[page + 1] = this.starts[page] + entry.length;
    this.readPages = sharedReads(section);
    this.heads = new Uint32Array(this.pages.length);
    this.length = this.starts[this.pages.length];
    this.bytesHeld = this.pages.length * ENTRY_BYTES;
    if (typeof space === 'function') {
      const arenaBytes = Math.min(
        ARENA_BYTES,
        this.pages.reduce((sum, _, page) => sum + this.arenaBytes(page), 0),
      );
      this.bytesHeld += arenaBytes + this.baseBytes;
      this.space = space(arenaBytes);
    } else this.space = space;
    this.generation = this.space.generation;
  }

  async read(start: number, end: number): Promise<Uint8Array> {
    const { heap, block } = this.space;
    const coded = this.isWarm(start, end) ? undefined : await this.fetch(start, end);
    if (end - start <= BLOCK_BYTES) {
      this.expand(start, end, block, coded);
      return heap.bytes.slice(block, block + end - start);
    }
    const text = new Uint8Array(end - start);
    for (let from = start; from < end; from += BLOCK_BYTES) {
      const to = Math.min(from + BLOCK_BYTES, end);
      this.expand(from, to, block, coded);
      text.set(heap.u8(block, to - from), from - start);
    }
    return text;
  }

  /** For each page in turn, a function that lends its differences, after their head. They need none of the reference. */
  async *decodedPages(): AsyncIterable<() => Uint8Array> {
    // One pass, as a command makes, gains nothing from keeping the pages of earlier shards.
    if (!this.passedOver) this.space.recycle();
    this.passedOver = true;
    for (let first = 0; first < this.pages.length; first += PAGES_PER_FETCH) {
      const end = Math.min(first + PAGES_PER_FETCH, this.pages.length);
      const coded = await this.fetchPages(first, this.starts[end]);
      for (let page = first; page < end; page++) {
        await giveTurn();
        yield () => this.space.heap.u8(this.decoded(page, coded), this.differenceBytes(page));
      }
    }
  }

  /** The text of ranges whose starts and ends ascend, joined in an empty buffer. Only the cells that they copy are fetched. */
  async readRanges({ starts, lengths }: Ranges, into: ByteWriter): Promise<Uint8Array> {
    const { heap, kernel, bases } = this.space;
    const last = starts.length - 1;
    const coded = await this.fetchPages(lastAtMost(this.starts, starts[0]), starts[last] + lengths[last]);
    if (!bases.has(this.baseBytes)) {
      await bases.loadMarked(this.baseBytes, () => {
        for (let i = 0; i <= last; i++) this.markRange(starts[i], starts[i] + lengths[i], coded);
      });
    }
    return heap.scope(() => {
      const text = heap.reserve(lengths.reduce((sum, length) => sum + length, 0));
      const [startsAt, lengthsAt] = [heap.put(new Int32Array(starts)), heap.put(lengths)];
      let end = text;
      for (let from = 0, to = 0; from <= last; from = to) {
        const page = lastAtMost(this.starts, starts[from]);
        while (to <= last && starts[to] + lengths[to] <= this.starts[page + 1]) to++;
        if (to > from) {
          const [head, offset] = [this.decoded(page, coded), from * lengths.BYTES_PER_ELEMENT];
          const written =
            kernel.expandRanges(
              bases.packed,
              head,
              this.pages[page].differences,
              startsAt + offset,
              lengthsAt + offset,
              to - from,
              end,
            ) - end;
          this.traffic.decoded += written;
          end += written;
        } else {
          this.expand(starts[to], starts[to] + lengths[to], end, coded);
          end += lengths[to++];
        }
      }
      return into.append(heap.bytes, text, end).view();
    });
  }

  private headOf(page: number): number {
    if (this.generation !== this.space.generation) {
      this.generation = this.space.generation;
      this.heads.fill(0);
    }
    return this.heads[page];
  }

  /** Whether all that a range needs is in memory. */
  private isWarm(start: number, end: number): boolean {
    for (let page = lastAtMost(this.starts, start); this.starts[page] < end; page++) {
      const head = this.headOf(page);
      if (head === 0 || this.markMissing(page, head, start, end)) return false;
    }
    return true;
  }

  private markMissing(page: number, head: number, start: number, end: number): number {
    const from = Math.max(start, this.starts[page]);
    const to = Math.min(end, this.starts[page + 1]);
    const { kernel, bases } = this.space;
    return kernel.markMissing(bases.loaded, bases.wanted, head, this.pages[page].differences, from, to, this.baseBytes);
  }

  private markRange(start: number, end: number, coded: CodedPages): void {
    for (let page = lastAtMost(this.starts, start); this.starts[page] < end; page++) {
      this.markMissing(page, this.decoded(page, coded), start, end);
    }
  }

  /** Loads the cells that a range copies, and returns the pages that it takes to decode it. */
  private async fetch(start: number, end: number): Promise<CodedPages> {
    const coded = await this.fetchPages(lastAtMost(this.starts, start), end);
    await this.space.bases.loadMarked(this.baseBytes, () => this.markRange(start, end, coded));
    return coded;
  }

  /** The pages from `first` that start before the position `end`, with those that they replay from. */
  private async fetchPages(first: number, end: number): Promise<CodedPages> {
    const coded = new Map<number, Uint8Array>();
    const missing = new Set<number>();
    for (let page = first; this.starts[page] < end; page++) {
      for (const needed of this.neededFor(page)) {
        const head = this.headOf(needed);
        if (head === 0) missing.add(needed);
        else if (!coded.has(needed)) coded.set(needed, this.codedCopy(needed, head));
      }
    }
    if (missing.size > 0) {
      const numbers = [...missing].sort((a, b) => a - b);
      for (const [i, bytes] of (await this.readPages(numbers)).entries()) coded.set(numbers[i], bytes);
    }
    return coded;
  }

  /** A page and all that it replays from, directly or not, in ascending order. */
  private neededFor(page: number): number[] {
    const needed = new Set([page]);
    for (const each of needed) {
      for (const distance of this.pages[each].sources) needed.add(each - distance);
      checkData(needed.size <= MOST_NEEDED_PAGES, 'a page depends on too many others');
      checkData(this.section.pageLength(each) <= MOST_PAGE_BYTES, 'a page is too long');
    }
    return [...needed].sort((a, b) => a - b);
  }

  private differenceBytes(page: number): number {
    return (this.pages[page].differences + 1) * DIFFERENCE_BYTES;
  }

  private arenaBytes(page: number): number {
    return this.differenceBytes(page) + Math.ceil(this.section.pageLength(page) / DIFFERENCE_BYTES) * DIFFERENCE_BYTES;
  }

  private codedCopy(page: number, head: number): Uint8Array {
    return this.space.heap.u8(head + this.differenceBytes(page), this.section.pageLength(page)).slice();
  }

  /** The address of a page's differences, which is good until another page is decoded. */
  private decoded(page: number, coded: CodedPages | undefined): number {
    if (this.headOf(page) === 0 && coded) {
      const needed = this.neededFor(page);
      this.space.makeRoom(needed.reduce((sum, each) => sum + this.arenaBytes(each), 0));
      for (const each of needed) if (this.headOf(each) === 0) this.decode(each, coded.get(each) as Uint8Array);
    }
    return this.heads[page];
  }

  private decode(page: number, bytes: Uint8Array): void {
    const { heap, kernel, model, sources: table } = this.space;
    const { differences, sources } = this.pages[page];
    const head = this.space.take(this.arenaBytes(page));
    const input = head + this.differenceBytes(page);
    heap.bytes.set(bytes, input);
    const entries = sources.flatMap((distance) => [
      this.heads[page - distance],
      this.pages[page - distance].differences,
    ]);
    heap.u32(table, entries.length).set(entries);
    const [start, end] = [this.starts[page], this.starts[page + 1]];
    const sound = kernel.decodePage(
      model,
      this.baseBytes * BASES_PER_BYTE,
      this.separator,
      input,
      bytes.length,
      head,
      differences,
      start,
      end,
      table,
      sources.length,
    );
    checkData(sound !== 0, 'a page of differences does not fit its reference or its length');
    this.heads[page] = head;
  }

  /** Writes a range that is warm, or has been fetched, to an address. */
  private expand(start: number, end: number, output: number, coded: CodedPages | undefined): void {
    const { kernel, bases } = this.space;
    this.traffic.decoded += end - start;
    for (let page = lastAtMost(this.starts, start), from = start; from < end; from = this.starts[++page]) {
      const to = Math.min(end, this.starts[page + 1]);
      const { differences } = this.pages[page];
      kernel.expand(bases.packed, this.decoded(page, coded), differences, from, to, output + from - start);
    }
  }
}

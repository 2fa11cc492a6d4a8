/** Reads and searches one shard of the text store. Work between two awaits is synchronous, so calls may overlap. */
import { KIB, MIB } from '../../base/bytes';
import { giveTurn } from '../../base/turns';
import { type Feed, Scan } from '../../methods/rlz/scan';
import type { DecodedBytes, PhraseSearch, SectionReader, ShardStore } from '../store';
import type { DecodedReference } from './decoded-reference';
import { type Head, listedChunks, Paging, pageRange } from './format';

/** Blocks are fetched until their pages hold this many bytes. */
const GROUP_BYTES = 2 * MIB;
/** Between two turns of the event loop, and in one run of `readBlocks`, at most this many blocks are decoded. */
const STEP_BLOCKS = 32;
/** A search takes larger steps where its blocks are cheap: about this many stored bytes, up to a number of blocks. */
const SEARCH_STEP_BYTES = 256 * KIB;
const LOCATE_STEP_BLOCKS = 64;
/** Counting keeps no hits. */
const COUNT_STEP_BLOCKS = 256;
/** Decoding tables are about this many times as large as their description. */
const MODEL_GROWTH = 64;

export interface StoredShard {
  section: SectionReader;
  head: Head;
  length: number;
  /** How much of the reference there was when it was coded. */
  referenceLength: number;
}

/** A buffer that `readBlocks` has finished with. */
let spareRun: Uint8Array | undefined;

export class TextShard implements ShardStore, PhraseSearch {
  readonly phrases = this;
  readonly blockSize: number;
  readonly bytesHeld: number;
  private readonly paging: Paging;

  /** `hold` counts its caller among the users of the reference. */
  constructor(
    private readonly stored: StoredShard,
    private readonly hold: () => DecodedReference,
    private readonly traffic: DecodedBytes,
  ) {
    const { section, head, length } = stored;
    this.paging = new Paging(head.pageBits, length).checkedAgainst(section);
    this.blockSize = this.paging.size;
    this.bytesHeld = Math.min(MIB, 16 * KIB + MODEL_GROWTH * head.model.length);
  }

  async read(start: number, end: number): Promise<Uint8Array> {
    const { blockSize } = this;
    const blocks = pageRange(Math.floor(start / blockSize), Math.ceil(end / blockSize));
    const reference = this.hold();
    try {
      let text: Uint8Array | undefined;
      for (let first = 0; first < blocks.length; ) {
        const group = this.groupAt(blocks, first);
        const pages = await this.fetch(reference, group);
        for (let i = 0; i < pages.length; i++) {
          if (i % STEP_BLOCKS === STEP_BLOCKS - 1) await giveTurn();
          const at = group[i] * blockSize;
          const bytes = this.decode(reference, group[i], pages[i], Math.max(start - at, 0), end - at);
          // A copy is quicker to make than a zeroed array.
          if (bytes.length === end - start) return bytes.slice();
          (text ??= new Uint8Array(end - start)).set(bytes, Math.max(at - start, 0));
        }
        first += group.length;
      }
      return text ?? new Uint8Array(0);
    } finally {
      reference.users--;
    }
  }

  async *readBlocks(blocks: readonly number[]): AsyncIterable<{ block: number; text: Uint8Array }> {
    const { blockSize } = this;
    // The heap may grow or be written to while the caller has the text, so that is lent from elsewhere.
    const run = spareRun?.length === STEP_BLOCKS * blockSize ? spareRun : new Uint8Array(STEP_BLOCKS * blockSize);
    spareRun = undefined;
    const reference = this.hold();
    try {
      for (let first = 0; first < blocks.length; ) {
        const group = this.groupAt(blocks, first);
        const pages = await this.fetch(reference, group);
        for (let i = 0, filled = 0, block = group[0]; i < pages.length; i++) {
          const bytes = this.decode(reference, group[i], pages[i], 0, blockSize);
          run.set(bytes, filled);
          filled += bytes.length;
          if (filled < run.length && group[i + 1] === group[i] + 1) continue;
          yield { block, text: run.subarray(0, filled) };
          await giveTurn();
          block = group[i + 1];
          filled = 0;
        }
        first += group.length;
      }
    } finally {
      reference.users--;
      spareRun = run;
    }
  }

  async count(pattern: Uint8Array): Promise<number> {
    let total = 0;
    for await (const count of this.search(pattern, COUNT_STEP_BLOCKS, (scan, ...step) => scan.count(...step))) {
      total += count;
    }
    return total;
  }

  async *locate(pattern: Uint8Array): AsyncIterable<Int32Array> {
    for await (const starts of this.search(pattern, LOCATE_STEP_BLOCKS, (scan, ...step) => scan.locate(...step))) {
      if (starts.length > 0) yield starts;
    }
  }

  /** Takes a scan through the shard, and yields what each step of it finds. It decodes the whole reference first. */
  private async *search<Found>(
    pattern: Uint8Array,
    mostBlocks: number,
    step: (scan: Scan, length: number, referenceLength: number, feed: Feed) => Found,
  ): AsyncIterable<Found> {
    const { blockSize, paging } = this;
    const { section, head, referenceLength } = this.stored;
    const reference = this.hold();
    try {
      await reference.needPrefix(referenceLength);
      const { workspace } = reference;
      const { heap, sources, code, work } = workspace;
      const scan = new Scan(workspace.searchable(), pattern);
      // Every step copies the pattern, so none should be much shorter.
      const leastBlocks = Math.ceil(pattern.length / blockSize);
      for (let first = 0, end = 0; first < paging.count; first = end) {
        for (let bytes = 0; end < paging.count; bytes += section.pageLength(end++)) {
          if (end - first >= leastBlocks && (end - first >= mostBlocks || bytes >= SEARCH_STEP_BYTES)) break;
        }
        const pages = await section.read(pageRange(first, end));
        await giveTurn();
        const model = workspace.enter(head, referenceLength);
        const length = paging.startOf(end) - paging.startOf(first);
        yield step(scan, length, reference.prefix, (kernel, record) => {
          const pieces = heap.reserve(kernel.piecesBytes(blockSize));
          pages.forEach((page, i) => {
            const size = paging.lengthOf(first + i);
            workspace.putCode(page, size);
            this.traffic.decoded += kernel.scanBlock(record, model, sources, code, page.length, size, work, pieces);
          });
        });
      }
    } finally {
      reference.users--;
    }
  }

  /** The blocks from index `first` on that are fetched together. */
  private groupAt(blocks: readonly number[], first: number): readonly number[] {
    let end = first;
    for (let bytes = 0; end < blocks.length && bytes < GROUP_BYTES; )
      bytes += this.stored.section.pageLength(blocks[end++]);
    return end - first === blocks.length ? blocks : blocks.slice(first, end);
  }

  /** The pages of some blocks, once all that they copy from is decoded. */
  private fetch(reference: DecodedReference, blocks: readonly number[]): Promise<Uint8Array[]> {
    const { section, head, referenceLength } = this.stored;
    if (reference.prefix >= referenceLength) return section.read(blocks);
    reference.anticipate(head, referenceLength);
    return section.read(blocks).then((pages) => {
      const loading = reference.needChunks(head, referenceLength, listedChunks(head, this.paging, blocks, pages));
      return loading ? loading.then(() => pages) : pages;
    });
  }

  /** A view of a block's text from `start` up to `end`, good until the workspace is next used. */
  private decode(
    { workspace }: DecodedReference,
    block: number,
    page: Uint8Array,
    start: number,
    end: number,
  ): Uint8Array {
    const length = this.paging.lengthOf(block);
    workspace.decode(workspace.enter(this.stored.head, this.stored.referenceLength), page, workspace.block, length);
    this.traffic.decoded += length;
    return workspace.heap.bytes.subarray(workspace.block + start, workspace.block + Math.min(end, length));
  }
}

/**
 * Cuts shards into segments, by which all their windows of one length can be looked at without decoding them.
 *
 * A window that lies within a copy is a window of the reference. Every other window touches a difference, and the text of
 * neighbouring such windows is an *island*. An island is named by its phrases, so a variant that many samples share
 * is the same island in each. The cells of the reference, on either strand, and the distinct islands are the
 * *sources*: together they hold every window of the collection, as the kernel of a hybrid index does (Ferrada, Gagie,
 * Hirvola and Puglisi). A *segment* is a range of a shard's windows that are those of a source. Time is linear in the
 * differences and in the cells that copies pass through.
 */
import { MIB } from '../../base/bytes';
import { Heap } from '../../wasm/heap';
import { CELL_BYTES, cellCountOf, cellOf, MOST_EXCERPT_BYTES } from './cells';
import { MOST_SHARD_BYTES } from './format';
import { BASES_PER_BYTE, CELL_BASES, DIFFERENCE_BYTES, MOST_PAGE_DIFFERENCES } from './read-kernel/layout';
import { dnaSegmentKernel } from './segment-kernel/compiled';
import * as layout from './segment-kernel/layout';
import type { DnaShard } from './shard';

/** The kernel's addresses have 31 bits. */
const MOST_TABLE_BYTES = 1024 * MIB;
const WORD = Int32Array.BYTES_PER_ELEMENT;
/** Those that wait for the next page; two for each difference of a page; and one for each gap in the excerpt that it passes. */
const MOST_PHRASES = 2 * layout.MOST_ISLAND_STARTS + 2 * MOST_PAGE_DIFFERENCES + MOST_SHARD_BYTES / CELL_BASES;
/** An entry of the table takes at least 7 words, and has at most 8 slots. */
const WORDS_PER_ENTRY = { own: 7, slots: 8 };

/** Room for the islands of shards that are stored in so many bytes: a difference in full takes about two, and a replay can join it to others. */
export function tableBytesFor(storedBytes: number, mostBytes: number): number {
  return Math.min(96 * storedBytes + MIB, mostBytes, MOST_TABLE_BYTES);
}

/** Sources that are met for the first time. The text of each is a range of cursors, or of the shard. */
export interface NewSources {
  numbers: Int32Array;
  /** The cell that each is, or in which its first difference is. */
  cells: Int32Array;
  starts: Float64Array;
  lengths: Int32Array;
  /** How many windows start in each, and the offset in the source of the first. */
  windows: Int32Array;
  offsets: Int32Array;
}

export interface SegmentGroup {
  /** Records of `SEGMENT_WORDS`, in the order of the shard. They are lent until the next group. */
  segments: Int32Array;
  newCells: NewSources;
  newIslands: NewSources;
  newBytes: number;
}

/** Takes the shards of one reference in order, and remembers their sources. */
export class SegmentCutter {
  /** A group ends when its new sources have this much text. */
  mostNewBytes = CELL_BASES;
  readonly cellCount: number;
  private readonly heap = new Heap();
  private readonly kernel = this.heap.use(dnaSegmentKernel);
  private readonly record = this.heap.alloc(WORD * layout.CUTTER_WORDS);
  private readonly page = this.heap.reserve((MOST_PAGE_DIFFERENCES + 1) * DIFFERENCE_BYTES);
  private readonly excerpt = this.heap.reserve((WORD * MOST_EXCERPT_BYTES) / CELL_BYTES);
  private readonly live: number;
  private readonly mostSources: number;
  /** In the reference, as far as the latest shard knew it. */
  private bases = 0;

  /** The table of islands takes up to `tableBytes`, and forgets them all when it is full. */
  constructor(
    referenceBytes: number,
    readonly tableBytes: number,
  ) {
    const { heap } = this;
    this.cellCount = cellCountOf(referenceBytes);
    const entries = Math.ceil(tableBytes / WORD / (WORDS_PER_ENTRY.own + WORDS_PER_ENTRY.slots));
    const words = WORDS_PER_ENTRY.own * entries + layout.MOST_ENTRY_WORDS;
    this.mostSources = 4 * (entries + this.cellCount);
    // A difference may lie at the very end of the last cell.
    this.live = heap.reserve(this.cellCount + 1);
    const fields = new Int32Array(layout.CUTTER_WORDS);
    fields[layout.CELL_SOURCES] = heap.reserve(2 * WORD * this.cellCount) + WORD * this.cellCount;
    fields[layout.UNWANTED] = heap.reserve(this.mostSources + 2 * layout.MOST_SEGMENTS);
    fields[layout.PHRASES] = heap.reserve(MOST_PHRASES * layout.PHRASE_BYTES);
    fields[layout.SEGMENTS] = heap.reserve(WORD * layout.SEGMENT_WORDS * layout.MOST_SEGMENTS);
    fields[layout.NEW_CELLS] = heap.reserve(WORD * layout.NEW_WORDS * layout.MOST_SEGMENTS);
    fields[layout.NEW_ISLANDS] = heap.reserve(WORD * layout.NEW_WORDS * layout.MOST_SEGMENTS);
    fields[layout.SLOTS] = heap.reserve(WORD * (WORDS_PER_ENTRY.slots * (entries + 1) + layout.FIRST_SLOTS));
    fields[layout.ENTRIES] = heap.reserve(WORD * words);
    fields[layout.MOST_WORDS] = words;
    this.fields.set(fields);
  }

  /** Begins afresh, with windows that reach `reach` bytes past their start. Unless `joined`, an island's start in one phrase. */
  start(reach: number, joined: boolean): this {
    this.fields[layout.REACH] = reach;
    this.fields[layout.JOINED] = Number(joined);
    this.bases = 0;
    this.forget();
    return this;
  }

  /** Between groups: forgets every source. They are then numbered from 1 again. */
  forget(): void {
    const { fields } = this;
    this.cellSources.fill(0);
    fields[layout.SLOT_COUNT] = 0;
    fields[layout.NEXT_SOURCE] = 1;
  }

  /** Leaves the segments of a group's new sources out of later groups, except for those of `wanted`. */
  leaveOut({ newCells, newIslands }: SegmentGroup, wanted: readonly number[] = []): void {
    const { fields } = this;
    const unwanted = this.heap.u8(fields[layout.UNWANTED], fields[layout.NEXT_SOURCE]);
    unwanted.fill(1, unwanted.length - newCells.numbers.length - newIslands.numbers.length);
    for (const source of wanted) unwanted[source] = 0;
  }

  /** Whether there are so many sources that they must be forgotten before the next group. */
  get isFull(): boolean {
    return this.fields[layout.NEXT_SOURCE] > this.mostSources;
  }

  /** With `live`, a byte for each cell, only the copies of cells where that is 1 count, and the islands near them. */
  async *groups(shard: DnaShard, live?: Uint8Array): AsyncIterable<SegmentGroup> {
    const { heap, kernel, record, fields } = this;
    this.setBases(shard.referenceBytes * BASES_PER_BYTE);
    if (live) heap.bytes.set(live, this.live);
    if (shard.excerpt) heap.i32(this.excerpt, shard.excerpt.length).set(shard.excerpt);
    fields[layout.LIVE] = live ? this.live : 0;
    fields[layout.EXCERPT] = shard.excerpt ? this.excerpt : 0;
    fields[layout.EXCERPT_CELLS] = shard.excerpt?.length ?? 0;
    fields[layout.SHARD_LENGTH] = shard.length;
    fields[layout.POSITION] = 0;
    fields[layout.PHRASE] = fields[layout.PHRASE_COUNT] = 1;
    this.startGroup();
    for await (const decode of shard.decodedPages()) {
      const differences = decode();
      heap.bytes.set(differences, this.page);
      kernel.addPage(record, this.page, differences.length / DIFFERENCE_BYTES - 1);
      while (kernel.cut(record)) {
        yield this.group();
        this.startGroup();
      }
    }
    if (fields[layout.SEGMENT_COUNT] > 0) yield this.group();
  }

  /** The heap does not grow once it is laid out, so views of it stay good. */
  private get fields(): Int32Array {
    return this.heap.i32(this.record, layout.CUTTER_WORDS);
  }

  private get cellSources(): Int32Array {
    return this.heap.i32(this.fields[layout.CELL_SOURCES] - WORD * this.cellCount, 2 * this.cellCount);
  }

  /** The cells at the former end of a reference that has grown have more windows now, and become new sources. */
  private setBases(bases: number): void {
    if (bases === this.bases) return;
    const whole = cellOf(Math.max(0, Math.min(bases, this.bases) - this.fields[layout.REACH]));
    this.cellSources.fill(0, 0, this.cellCount - whole).fill(0, this.cellCount + whole);
    this.bases = bases;
  }

  private startGroup(): void {
    this.fields.fill(0, layout.SEGMENT_COUNT)[layout.MOST_NEW_BYTES] = this.mostNewBytes;
  }

  private group(): SegmentGroup {
    const { fields, bases } = this;
    const newCells = this.newSources(fields[layout.NEW_CELLS], fields[layout.NEW_CELL_COUNT]);
    for (const [i, cell] of newCells.cells.entries()) {
      const start = Math.max(cell * CELL_BASES, -bases);
      const end = (cell + 1) * CELL_BASES;
      newCells.cells[i] = cellOf(start);
      newCells.starts[i] = start;
      newCells.lengths[i] = Math.min(end + fields[layout.REACH], cell < 0 ? 0 : bases) - start;
      newCells.windows[i] = Math.min(end - start, newCells.lengths[i]);
      newCells.offsets[i] = start - cell * CELL_BASES;
    }
    return {
      segments: this.heap.i32(fields[layout.SEGMENTS], fields[layout.SEGMENT_COUNT] * layout.SEGMENT_WORDS),
      newCells,
      newIslands: this.newSources(fields[layout.NEW_ISLANDS], fields[layout.NEW_ISLAND_COUNT]),
      newBytes: fields[layout.NEW_BYTES],
    };
  }

  private newSources(list: number, count: number): NewSources {
    const records = this.heap.i32(list, count * layout.NEW_WORDS);
    const [numbers, cells, lengths, windows, offsets] = Array.from({ length: 5 }, () => new Int32Array(count));
    const starts = new Float64Array(count);
    for (let i = 0, record = 0; i < count; i++, record += layout.NEW_WORDS) {
      numbers[i] = records[record + layout.NEW_SOURCE];
      cells[i] = records[record + layout.NEW_CELL];
      starts[i] = records[record + layout.NEW_POSITION];
      lengths[i] = records[record + layout.NEW_LENGTH];
      windows[i] = records[record + layout.NEW_STARTS];
    }
    return { numbers, cells, starts, lengths, windows, offsets };
  }
}

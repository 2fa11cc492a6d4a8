/**
 * Builds the index of a collection: for the minimizer of every window, the cell of the reference near which it lies.
 *
 * Each cell that a shard copies is indexed once, and so is each distinct island, under the cell of its difference. Nothing
 * in the index speaks of shards or samples, so one that brings nothing new adds nothing. The index only narrows a
 * search to a few cells; the shards' own differences then say where those are copied.
 */
import { giveTurn } from '../../base/turns';
import { ByteWriter } from '../../coding/byte-stream';
import { cellCountOf, cellOf } from '../../stores/dna/cells';
import { BASES_PER_BYTE, CELL_BASES } from '../../stores/dna/read-kernel/layout';
import type { DnaReference } from '../../stores/dna/reference';
import { type NewSources, SegmentCutter, tableBytesFor } from '../../stores/dna/segments';
import type { DnaShard } from '../../stores/dna/shard';
import { WINDOW_BASES } from './kernel/layout';
import { eachRangeKeys } from './minimizers';
import { IndexWriter } from './section';

const REACH = WINDOW_BASES - 1;
/** New text is decoded and indexed whenever this much has gathered. */
const STEP_BYTES = 2 ** 19;
/** Of the memory, the share of the islands that have been met; and what an entry that waits takes of the whole. */
const ISLAND_SHARE = 1 / 4;
const MEMORY_PER_ENTRY = 64;

/** Takes the shards of one reference in order. */
export class IndexBuilder {
  private readonly cutter: SegmentCutter;
  private readonly indexedCells: Uint8Array;
  private readonly text = new ByteWriter();
  private bases = 0;
  private writer: IndexWriter;

  /** `storedBytes` is the size of all the shards that it will be given. */
  constructor(
    private readonly reference: DnaReference,
    storedBytes: number,
    private readonly memory: number,
    private readonly onEntries: (entries: IndexWriter) => Promise<void>,
  ) {
    this.cutter = new SegmentCutter(reference.length, tableBytesFor(storedBytes, ISLAND_SHARE * memory)).start(
      REACH,
      false,
    );
    this.cutter.mostNewBytes = STEP_BYTES;
    // A difference may lie at the very end of the last cell.
    this.indexedCells = new Uint8Array(cellCountOf(reference.length) + 1);
    this.writer = new IndexWriter(this.indexedCells.length);
  }

  /** Indexes what is new in a shard. If it is `covered` already, only its differences are read, to learn what is not. */
  async add(shard: DnaShard, covered: boolean): Promise<void> {
    const bases = shard.referenceBytes * BASES_PER_BYTE;
    // Windows near the former end of the reference have only now become whole.
    if (bases !== this.bases) this.indexedCells.fill(0, cellOf(Math.max(0, this.bases - REACH)));
    this.bases = bases;
    for await (const group of this.cutter.groups(shard)) {
      const { newCells, newIslands } = group;
      this.cutter.leaveOut(group);
      if (this.cutter.isFull) this.cutter.forget();
      const cells = this.cellsToIndex(newCells);
      if (covered) continue;
      if (this.writer.count >= this.memory / MEMORY_PER_ENTRY) await this.flush();
      const starts = Float64Array.from(cells, (cell) => cell * CELL_BASES);
      const lengths = Int32Array.from(starts, (start) => Math.min(CELL_BASES + REACH, bases - start));
      if (cells.length > 0)
        this.index(
          await this.reference.readRanges({ starts, lengths }, shard.referenceBytes, this.text),
          lengths,
          cells,
        );
      if (newIslands.cells.length > 0)
        this.index(await shard.readRanges(newIslands, this.text), newIslands.lengths, newIslands.cells);
      await giveTurn();
    }
  }

  /** Hands on the entries that wait, even if there are none. */
  async flush(): Promise<void> {
    const { writer } = this;
    this.writer = new IndexWriter(writer.cellCount);
    await this.onEntries(writer);
  }

  /** A window of the reverse strand is that of the forward strand which starts at its last base, perhaps a cell earlier. */
  private cellsToIndex({ cells, starts }: NewSources): number[] {
    const fresh: number[] = [];
    for (const [i, last] of cells.entries()) {
      for (let cell = starts[i] < 0 ? Math.max(0, last - 1) : last; cell <= last; cell++) {
        if (!this.indexedCells[cell]) fresh.push(cell);
        this.indexedCells[cell] = 1;
      }
    }
    return fresh;
  }

  private index(text: Uint8Array, lengths: Int32Array, cells: ArrayLike<number>): void {
    eachRangeKeys(text, lengths, (keys, range) => this.writer.add(keys, cells[range]));
    this.text.length = 0;
  }
}

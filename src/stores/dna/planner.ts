/**
 * Grows the reference with whatever a coarse alignment cannot find in it. The planner holds the only copy of the
 * reference: once that is large, a job is given just the cells that the alignment found its shard in.
 *
 * A full reference is restarted only on evidence that a new one would do better. Restarting whenever it fails
 * would ruin a collection of genomes that are each larger than the limit: the start of one would always be gone
 * before the next came. So while bases overflow, a sketch of k-mers stands in for the reference that a restart
 * would have built, and the two are compared by the bases that each leaves to be stored.
 */

import { EMPTY, MIB } from '../../base/bytes';
import { giveTurn } from '../../base/turns';
import { widthOf } from '../../coding/bits';
import { ByteWriter } from '../../coding/byte-stream';
import { Heap } from '../../wasm/heap';
import type { CoderSettings } from '../store';
import { Aligner, SLOT_BYTES, tableShape } from './aligner';
import { CELL_BYTES, cellCountOf, MOST_EXCERPT_BYTES, MOST_REFERENCE_BYTES, type StoredCells } from './cells';
import { chooseExcerpt, type Excerpt, eachRun, excerptBytes } from './excerpt';
import { BASES_PER_BYTE, CELL_BASES } from './read-kernel/layout';
import * as layout from './write-kernel/layout';

/** One k-mer in 2^4 is taken, and half as many in a reference so large that no distant relative is looked for. */
const SPARSENESS = 4;
const MANY_BASES = 2 ** 28;
/** The table may take this share of a full reference, or that of a full excerpt if that is more. */
const TABLE_SHARE = { reference: 0.25, excerpt: 1.25 };
/** Bases that are put in the table between pauses. */
const INDEX_STEP = 2 ** 23;
/** A reference of up to this size is given to jobs whole, in which they find what the coarse alignment missed. */
const MOST_WHOLE_BYTES = 32 * MIB;
/** Room between the reference and its table, for the kernel's wide stores. */
const GAP_BYTES = 64;
/** The sketch samples so as to hold about this many k-mers when it stands for a full reference. */
const SKETCH_KMERS = 2 ** 15;
const SKETCH_BITS = 32 * SKETCH_KMERS;
/** A restart is not considered while less than this share of a shard overflows. */
const TOLERATED_OVERFLOW = 1 / 32;
/** It is made when it would store less than this share of what the old reference does. */
const RESTART_GAIN = 3 / 4;

export interface DnaSettings extends CoderSettings {
  /** The most bytes of the reference that one job is given. */
  excerptLimit: number;
}

/** What the reference gains before a shard is coded, and what the shard's job needs. */
export interface DnaPlan {
  /** Start a new reference, whose first part is `part`. */
  restart: boolean;
  /** Empty if it gains nothing. */
  part: Uint8Array;
  /** The packed bases of the excerpt if there is one, else of the reference. */
  bases: Uint8Array;
  excerpt: Excerpt | undefined;
  hints: Uint8Array;
  /** Of the text's bases: those that were new but did not fit, and those that were found, with about how many differences. */
  overflow: number;
  foundBases: number;
  foundDifferences: number;
}

/**
 * The heap ends with the reference and then its table. Both are laid out anew each time the reference doubles, so
 * that a small collection takes little memory.
 */
export class DnaPlanner {
  /** Bytes in the reference. */
  length = 0;
  readonly mostBases: number;
  private readonly heap = new Heap();
  private readonly aligner: Aligner;
  private readonly mostTableBytes: number;
  private readonly mostExcerptBytes: number;
  private readonly sketch: number;
  private readonly cellUses: number;
  private readonly reference: number;
  private tableBytes = 0;
  /** The bases that the reference and its table have room for; -1 when the table must be rebuilt. */
  private room = -1;
  /** The bases that the sketch stands for. */
  private sketched = 0;
  /** The last copy that was made of the whole reference, which later jobs share while it does not grow. */
  private whole = EMPTY;

  constructor({ referenceLimit, excerptLimit }: DnaSettings) {
    const mostBytes = Math.min(Math.floor(referenceLimit), MOST_REFERENCE_BYTES);
    this.mostBases = mostBytes * BASES_PER_BYTE;
    this.mostExcerptBytes = Math.min(excerptLimit, MOST_EXCERPT_BYTES);
    this.mostTableBytes = Math.max(
      TABLE_SHARE.reference * mostBytes,
      TABLE_SHARE.excerpt * Math.min(mostBytes, excerptLimit),
    );
    this.aligner = new Aligner(this.heap);
    this.sketch = this.heap.alloc(SKETCH_BITS / 8);
    this.cellUses = this.heap.reserve(4 * cellCountOf(mostBytes));
    this.reference = this.heap.scope(() => this.heap.reserve(0));
  }

  get bytesHeld(): number {
    return this.length + this.tableBytes;
  }

  /** Goes on from a stored reference, which must fit. */
  async load(stored: StoredCells): Promise<void> {
    this.reach(stored.length);
    await stored.readAll((bytes, offset) => this.heap.bytes.set(bytes, this.reference + offset));
    this.cutTo(stored.length);
  }

  /** Adds text that the user named as the reference. Returns the new part, or adds nothing if that does not fit. */
  async seed(text: Uint8Array): Promise<Uint8Array | undefined> {
    const before = this.length;
    await this.grow(text);
    if (this.aligner.fields[layout.OVERFLOW] === 0) return this.copy(before, this.length);
    this.cutTo(before);
    return undefined;
  }

  async plan(text: Uint8Array): Promise<DnaPlan> {
    let before = this.length;
    let hints = await this.grow(text);
    const restart = this.shouldRestart(text, before);
    if (restart) {
      this.cutTo((before = 0));
      hints = await this.grow(text);
    }
    const { fields } = this.aligner;
    return {
      restart,
      part: this.copy(before, this.length),
      ...this.forJob(before, hints),
      overflow: fields[layout.OVERFLOW],
      foundBases: fields[layout.FOUND_BASES],
      foundDifferences: fields[layout.FOUND_DIFFERENCES],
    };
  }

  private shouldRestart(text: Uint8Array, before: number): boolean {
    const overflow = this.aligner.fields[layout.OVERFLOW];
    if (before === 0 || overflow <= text.length * TOLERATED_OVERFLOW) {
      this.clearSketch();
      return false;
    }
    const stored = overflow + (this.length - before) * BASES_PER_BYTE;
    const storedAfresh = this.addToSketch(text);
    const restart = storedAfresh < stored * RESTART_GAIN && storedAfresh < this.mostBases;
    if (restart || stored < storedAfresh * RESTART_GAIN || this.sketched > this.mostBases) this.clearSketch();
    return restart;
  }

  /** Returns the hints. */
  private async grow(text: Uint8Array): Promise<Uint8Array> {
    const { aligner } = this;
    // A part is padded to a whole byte.
    await this.makeRoom((this.length + 1) * BASES_PER_BYTE + text.length);
    this.heap.i32(this.cellUses, cellCountOf(this.length)).fill(0);
    const hints = new ByteWriter();
    aligner.grow(text, this.mostBases, this.cellUses, (more) => hints.raw(more));
    aligner.kernel.endPart(aligner.record);
    this.length = aligner.fields[layout.REFERENCE_BASES] / BASES_PER_BYTE;
    return hints.finish();
  }

  /** `before` is the size that the reference had before the shard. */
  private forJob(before: number, hints: Uint8Array): Pick<DnaPlan, 'bases' | 'excerpt' | 'hints'> {
    const { length, mostExcerptBytes } = this;
    if (length <= Math.min(MOST_WHOLE_BYTES, mostExcerptBytes)) {
      if (this.whole.length !== length) this.whole = this.copy(0, length);
      return { bases: this.whole, excerpt: undefined, hints };
    }
    this.whole = EMPTY;
    const cellCount = cellCountOf(length);
    const firstNew = length > before ? Math.floor(before / CELL_BYTES) : cellCount;
    const excerpt = chooseExcerpt(
      this.heap.i32(this.cellUses, cellCount),
      firstNew,
      Math.floor(mostExcerptBytes / CELL_BYTES),
    );
    const bases = new Uint8Array(excerptBytes(excerpt, length));
    eachRun(excerpt, (from, to) => {
      const bytes = Math.min(to * CELL_BYTES, bases.length) - from * CELL_BYTES;
      bases.set(this.heap.u8(this.reference + excerpt[from] * CELL_BYTES, bytes), from * CELL_BYTES);
    });
    // Hints point at new bases, with which both the reference and the excerpt end.
    const words = new Uint32Array(hints.slice().buffer);
    const leftOut = (cellCount - excerpt.length) * CELL_BASES;
    for (let cursor = layout.ALIGNMENT_CURSOR; cursor < words.length; cursor += layout.ALIGNMENT_WORDS)
      words[cursor] -= leftOut;
    return { bases, excerpt, hints: new Uint8Array(words.buffer) };
  }

  private copy(from: number, to: number): Uint8Array {
    return this.heap.bytes.slice(this.reference + from, this.reference + to);
  }

  /** Makes the heap reach so far past the start of the reference. */
  private reach(bytes: number): void {
    this.heap.scope(() => this.heap.reserve(bytes));
  }

  private async makeRoom(bases: number): Promise<void> {
    if (this.room >= Math.min(bases, this.mostBases)) return;
    const room = (this.room = Math.min(Math.max(bases, 2 * this.room), this.mostBases));
    const shape = tableShape(room, room > MANY_BASES ? SPARSENESS + 1 : SPARSENESS, this.mostTableBytes);
    const offset = (Math.ceil(room / BASES_PER_BYTE / GAP_BYTES) + 1) * GAP_BYTES;
    this.tableBytes = SLOT_BYTES * shape.slots;
    this.reach(offset + this.tableBytes);
    this.heap.i32(this.reference + offset, shape.slots).fill(0);
    const { aligner } = this;
    const held = this.length * BASES_PER_BYTE;
    aligner.setReference(this.reference, held, this.reference + offset, shape);
    for (let from = 0; from < held; from += INDEX_STEP) {
      aligner.kernel.indexReference(aligner.record, from, Math.min(from + INDEX_STEP, held));
      await giveTurn();
    }
  }

  private cutTo(length: number): void {
    this.length = length;
    this.room = -1;
    this.whole = EMPTY;
  }

  /** Returns about how many of the text's bases were new to the sketch. */
  private addToSketch(text: Uint8Array): number {
    const { kernel, window, packed } = this.aligner;
    const sampling = widthOf(this.mostBases / SKETCH_KMERS);
    let added = 0;
    this.aligner.eachWindow(text, (_, length) => {
      kernel.pack(window, length, packed);
      added += kernel.sketch(packed, length, this.sketch, SKETCH_BITS, sampling) * 2 ** sampling;
    });
    this.sketched += added;
    return added;
  }

  private clearSketch(): void {
    if (this.sketched > 0) this.heap.u8(this.sketch, SKETCH_BITS / 8).fill(0);
    this.sketched = 0;
  }
}

/** What the planner and the shard coder share: a reference on a heap, and text aligned to it window by window. */

import { widthOf } from '../../coding/bits';
import type { Heap } from '../../wasm/heap';
import { BASES_PER_BYTE } from './read-kernel/layout';
import { type DnaWriteExports, dnaWriteKernel } from './write-kernel/compiled';
import * as layout from './write-kernel/layout';

/** Up to this size a table is quick however dense, and so can find distant relatives. */
const FEW_BASES = 2 ** 21;
export const SLOT_BYTES = 4;

/** A hash table of k-mers. One in 2^sparseness is taken. */
export interface TableShape {
  slots: number;
  seedLength: number;
  sparseness: number;
}

/** The table for `bases` bases in at most `mostBytes`. Its k is just large enough that few k-mers match by chance. */
export function tableShape(bases: number, usualSparseness: number, mostBytes: number): TableShape {
  const mostSlots = Math.max(1, Math.floor(mostBytes / SLOT_BYTES));
  let sparseness = bases < FEW_BASES ? 1 : usualSparseness;
  while (bases >>> sparseness > mostSlots) sparseness++;
  const slots = Math.min(mostSlots, 2 * (bases >>> sparseness) + 1);
  return { slots, seedLength: Math.max(10, (widthOf(bases) >> 1) + 3), sparseness };
}

export class Aligner {
  readonly kernel: DnaWriteExports;
  /** The addresses of the kernel's record, and of the current window's text, packed bases and alignments. */
  readonly record: number;
  readonly window: number;
  readonly packed: number;
  private readonly alignments: number;

  constructor(private readonly heap: Heap) {
    this.kernel = heap.use(dnaWriteKernel);
    this.record = heap.alloc(Float64Array.BYTES_PER_ELEMENT * layout.ALIGNER_FIELDS);
    this.window = heap.reserve(layout.WINDOW);
    this.packed = heap.reserve(layout.WINDOW / BASES_PER_BYTE);
    this.alignments = heap.reserve(layout.WINDOW * layout.ALIGNMENT_BYTES);
    const samples = heap.reserve(layout.MOST_SAMPLES * layout.SAMPLE_BYTES);
    const { fields } = this;
    fields[layout.SAMPLES] = samples;
    fields[layout.TEXT] = this.window;
    fields[layout.PACKED] = this.packed;
    fields[layout.ALIGNMENTS] = this.alignments;
  }

  /** The record, as `write-kernel/layout.ts` names its fields. */
  get fields(): Float64Array {
    return new Float64Array(this.heap.bytes.buffer, this.record, layout.ALIGNER_FIELDS);
  }

  /** Takes the reference at an address, with an empty table at another. */
  setReference(reference: number, bases: number, table: number, { slots, seedLength, sparseness }: TableShape): void {
    const { fields } = this;
    fields[layout.REFERENCE] = reference;
    fields[layout.REFERENCE_BASES] = bases;
    fields[layout.TABLE] = table;
    fields[layout.SLOTS] = slots;
    fields[layout.SEED_LENGTH] = seedLength;
    fields[layout.SPARSENESS] = sparseness;
  }

  /** Puts each window of the text on the heap in turn. */
  eachWindow(text: Uint8Array, visit: (start: number, length: number) => void): void {
    for (let start = 0; start < text.length; start += layout.WINDOW) {
      const window = text.subarray(start, start + layout.WINDOW);
      this.heap.bytes.set(window, this.window);
      visit(start, window.length);
    }
  }

  /**
   * Lets the reference grow to `mostBases` with what is new in the text, and shows where each window's went. What is
   * not new is counted by cell at the address `cellUses`.
   */
  grow(text: Uint8Array, mostBases: number, cellUses: number, visit: (hints: Uint8Array) => void): void {
    const fields = this.fields.fill(0, layout.ORIGIN);
    fields[layout.CAPACITY] = mostBases;
    fields[layout.CELL_USES] = cellUses;
    this.eachWindow(text, (start, length) => {
      const count = this.kernel.alignWindow(this.record, start, length);
      visit(this.heap.u8(this.alignments, count * layout.ALIGNMENT_BYTES));
    });
  }

  /** Aligns the text to the reference as it is. Tells each window's length and count of alignments. */
  align(text: Uint8Array, hints: Uint8Array, visit: (length: number, count: number) => void): void {
    const firstHint = this.heap.put(hints);
    const fields = this.fields.fill(0, layout.ORIGIN);
    fields[layout.CAPACITY] = -1;
    fields[layout.HINT] = firstHint;
    fields[layout.HINTS_END] = firstHint + hints.length;
    this.eachWindow(text, (start, length) => visit(length, this.kernel.alignWindow(this.record, start, length)));
  }
}

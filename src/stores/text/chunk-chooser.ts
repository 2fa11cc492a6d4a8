/** Fills an encoder's slots, for each block, with the chunks of the reference that have most in common with it. */
import { concatBytes, totalLength } from '../../base/bytes';
import type { Encoding } from '../../codecs/pack/window';
import { type RlzCoverExports, rlzCoverKernel } from '../../methods/rlz/cover-kernel/compiled';
import type { Heap } from '../../wasm/heap';
import { type Head, writeList } from './format';

const ROW_BYTES = 32;
/** Of the eight that a row has room for. */
const SAMPLES_PER_ROW = 4;
/** The kernel's index has 16 bits for a chunk. */
const MOST_CHUNKS = 65534;
const CORE = -1;

export interface ChoiceShape extends Pick<Head, 'coreLength' | 'slotCount' | 'slotBits'> {
  /** One k-mer in this many is looked at. */
  rate: number;
  /** A chunk is listed if it holds about this many bytes of the block that nothing else does. */
  leastGain: number;
}

/** The bytes from `start` to `end` of the parts, joined. */
export function rangeOf(parts: readonly Uint8Array[], start: number, end: number): Uint8Array {
  const found: Uint8Array[] = [];
  let at = 0;
  for (const part of parts) {
    if (start < at + part.length && end > at) found.push(part.subarray(Math.max(start - at, 0), end - at));
    at += part.length;
  }
  return found.length === 1 ? found[0] : concatBytes(found);
}

/** It lives as long as the heap's current scope. */
export class ChunkChooser {
  private readonly kernel: RlzCoverExports;
  private readonly chooser: number;
  /** A word for each slot: first its chunk, then that chunk's length. */
  private readonly slots: number;

  /** Blocks are no larger than chunks, and may list any chunk of `parts` past the core. */
  constructor(
    private readonly heap: Heap,
    private readonly parts: readonly Uint8Array[],
    private readonly shape: ChoiceShape,
  ) {
    const { coreLength, slotCount, slotBits, rate } = shape;
    const size = 2 ** slotBits;
    const length = Math.min(totalLength(parts), MOST_CHUNKS * size);
    const chunkCount = Math.ceil(length / size);
    const rowCount = Math.ceil(length / rate / SAMPLES_PER_ROW);
    const kernel = (this.kernel = heap.use(rlzCoverKernel));
    this.chooser = heap.alloc(kernel.chooserBytes(chunkCount, size, rate));
    this.slots = heap.reserve(4 * slotCount);
    kernel.startChooser(this.chooser, chunkCount, size, rate, heap.alloc(rowCount * ROW_BYTES), rowCount);
    for (let start = 0; start < length; ) {
      const chunk = Math.floor(start / size);
      const end = Math.min((chunk + 1) * size, start < coreLength ? coreLength : length);
      const text = rangeOf(parts, start, end);
      heap.scope(() => kernel.addChunk(this.chooser, heap.put(text), text.length, start < coreLength ? CORE : chunk));
      start = end;
    }
  }

  /** Serves the block of `length` bytes that lies at the encoding's start. Returns the list that opens its page. */
  fillSlots({ kernel, encoder, start }: Encoding, length: number): Uint8Array {
    const { slotCount, slotBits, rate, leastGain } = this.shape;
    const size = 2 ** slotBits;
    const leastVotes = Math.ceil(Math.min(leastGain, length / 8) / rate);
    const count = this.kernel.chooseChunks(this.chooser, start, length, slotCount, leastVotes, this.slots);
    const slots = this.heap.i32(this.slots, slotCount);
    const list = writeList(slots.subarray(0, count));
    for (let slot = 0; slot < count; slot++) {
      const text = rangeOf(this.parts, slots[slot] * size, (slots[slot] + 1) * size);
      this.heap.bytes.set(text, start - (slot + 1) * size);
      slots[slot] = text.length;
    }
    slots.fill(0, count);
    kernel.indexSlots(encoder, this.slots);
    return list;
  }
}

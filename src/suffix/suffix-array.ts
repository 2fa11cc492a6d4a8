/** The suffix array of any bytes, in linear time and about 5n bytes. The algorithm is in `kernel/induced-sort.ts`. */
import { MIB, type Text, toBytes } from '../base/bytes';
import { LzindexError } from '../base/errors';
import { Heap, withScratch } from '../wasm/heap';
import { suffixKernel } from './kernel/compiled';
import { FIXED_ROOM_BYTES } from './kernel/layout';

const MOST_BYTES = 2 ** 29;

/**
 * Room for two bucket arrays of the largest alphabet that recursion can meet. Fewer than 2^24 distinct LMS
 * substrings advance by two bytes, and the others by three or more.
 */
function spareEntries(length: number): number {
  return Math.min(length, Math.ceil((2 * (length + 2 ** 24)) / 3));
}

/** Sorts the suffixes of the text at an address, and returns the address of the `length` 32-bit positions. */
export function suffixArrayOnHeap(heap: Heap, text: number, length: number): number {
  if (length > MOST_BYTES) {
    throw new LzindexError('LIMIT', `a suffix array covers at most ${MOST_BYTES} bytes, not ${length}`);
  }
  const suffixes = heap.reserve(4 * length);
  if (length > 0) {
    heap.scope(() =>
      heap
        .use(suffixKernel)
        .sortSuffixes(text, suffixes, length, heap.reserve(FIXED_ROOM_BYTES + 4 * spareEntries(length))),
    );
  }
  return suffixes;
}

/** The starts of the text's suffixes in ascending order of the suffixes. A prefix sorts before what extends it. */
export function suffixArray(text: Text): Int32Array {
  const bytes = toBytes(text);
  const sortOn = (heap: Heap): Int32Array =>
    heap.i32(suffixArrayOnHeap(heap, heap.put(bytes), bytes.length), bytes.length);
  // A large result stays where it was built, since a copy would take the peak from 5n to 9n.
  return bytes.length > 2 * MIB ? sortOn(new Heap()) : withScratch((heap) => sortOn(heap).slice());
}

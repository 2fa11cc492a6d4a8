/** The Burrows-Wheeler transform through the suffix array, and its inverse by LF mapping. Both take linear time. */
import { type Bytes, type Text, toBytes } from '../base/bytes';
import { checkData, checkInteger } from '../base/errors';
import { blockSortKernel } from '../coding/block-sort-kernel/compiled';
import { withScratch } from '../wasm/heap';
import { suffixArrayOnHeap } from './suffix-array';

export interface Bwt {
  /** The byte before each suffix, in sorted order from the empty one on, with the sentinel left out. */
  lastColumn: Uint8Array;
  /** Where the sentinel would stand: the row of the whole text. */
  sentinelRow: number;
}

export function bwt(text: Text): Bwt & { lastColumn: Bytes } {
  const bytes = toBytes(text);
  return withScratch((heap) => {
    const column = heap.put(bytes);
    const suffixes = suffixArrayOnHeap(heap, column, bytes.length);
    const sentinelRow = heap.use(blockSortKernel).replaceByBwt(column, suffixes, bytes.length);
    return { lastColumn: heap.u8(column, bytes.length).slice(), sentinelRow };
  });
}

/** Fails with `CORRUPT` if no text has this transform. */
export function inverseBwt(transform: Bwt): Bytes {
  const lastColumn = toBytes(transform?.lastColumn, 'the last column');
  const { length } = lastColumn;
  checkInteger(transform.sentinelRow, 'the row of the sentinel', Math.min(1, length), length);
  return withScratch((heap) => {
    const column = heap.put(lastColumn);
    const text = heap.reserve(length);
    const kernel = heap.use(blockSortKernel);
    const [room, links] = [heap.alloc(kernel.inversionBytes(length)), heap.reserve(4 * length)];
    const isText = kernel.invertBwt(column, length, transform.sentinelRow, room, links, text);
    checkData(isText !== 0, 'no text has this Burrows-Wheeler transform');
    return heap.u8(text, length).slice();
  });
}

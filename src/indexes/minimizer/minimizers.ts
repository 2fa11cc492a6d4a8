/** The keys by which the index of a collection knows windows of text. */
import { withScratch } from '../../wasm/heap';
import { minimizerKernel } from './kernel/compiled';

/** `text` is ranges of the given lengths, joined. `visit` is lent the keys of each range's minimizers. */
export function eachRangeKeys(
  text: Uint8Array,
  lengths: ArrayLike<number>,
  visit: (keys: Uint32Array, range: number) => void,
): void {
  withScratch((heap) => {
    const kernel = heap.use(minimizerKernel);
    let start = heap.put(text);
    const keys = heap.reserve(Uint32Array.BYTES_PER_ELEMENT * text.length);
    for (let range = 0; range < lengths.length; start += lengths[range++]) {
      visit(heap.u32(keys, kernel.findMinimizers(start, lengths[range], keys)), range);
    }
  });
}

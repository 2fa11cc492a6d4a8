/**
 * Whether a text is repetitive enough for an r-index, without sorting anything: one pass and about 2 MiB.
 *
 * A BWT run starts only near something new, so r rises with the share of the text's 32-byte strings that have not
 * occurred before. That share is measured on a sample of the strings.
 */

import { MIB } from '../../base/bytes';
import { widthOf } from '../../coding/bits';
import { withScratch } from '../../wasm/heap';
import { rIndexBuildKernel } from './build-kernel/compiled';

/** At most about 2^this strings are sampled, into a bit set 32 times as large, in which they seldom collide. */
const SAMPLE_BITS = 18;
const SPARSENESS_BITS = 5;
const HASH_BYTES = 8;
/** Past this share, the FM-index is the smaller, on DNA and on other text alike. */
const MOST_NOVELTY = 0.55;

/** About what share, from 0 to 1, of the text's 32-byte strings occur there for the first time. */
export function novelty(text: Uint8Array): number {
  if (text.length === 0) return 1;
  const lengthBits = widthOf(text.length);
  const rarity = Math.max(0, lengthBits - SAMPLE_BITS);
  const seenBits = lengthBits - rarity + SPARSENESS_BITS;
  return withScratch((heap) => {
    const kernel = heap.use(rIndexBuildKernel);
    const state = heap.alloc(HASH_BYTES + 2 ** seenBits / 8);
    let novel = 0;
    for (let start = 0; start < text.length; start += MIB) {
      const chunk = text.subarray(start, start + MIB);
      novel += heap.scope(() => kernel.countNovel(heap.put(chunk), chunk.length, rarity, state, seenBits));
    }
    return Math.min(1, (novel * 2 ** rarity) / text.length);
  });
}

/** False when the r-index is plainly the larger. True means that it may be the smaller: build it and compare. */
export function rIndexMayBeSmaller(text: Uint8Array): boolean {
  return novelty(text) <= MOST_NOVELTY;
}

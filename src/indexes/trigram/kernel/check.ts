/**
 * Holds stored lists against the keys of each block.
 *
 * All lists are first unpacked, one after the other, as 16-bit blocks with `LIST_END` after each list. Each key has a cursor
 * into them, which moves on as the blocks are checked in order.
 */

import { cursor, readGamma, seekBit } from '../../../wasm/assembly/bit-stream';
import { get, set } from '../../../wasm/assembly/words';
import { LEAST_SKIPPED, LIST_END, MOST_BITS_PER_BLOCK } from './layout';
import { readTurned } from './turned-code';

/** The cursor of a key whose list is all blocks. */
const EVERYWHERE = -1;

/** Stops soon after `end`. */
function unpackBlocks(end: u64, list: usize, count: i32, low: i32, high: i32): void {
  while (count > 0 && cursor <= end) {
    const half = count >> 1;
    const median = low + half + <i32>readTurned(high - low - count + 1, count > 1);
    store<u16>(list + ((<usize>half) << 1), median);
    unpackBlocks(end, list, half, low, median);
    list += (<usize>(half + 1)) << 1;
    count -= half + 1;
    low = median + 1;
  }
}

/**
 * Appends the lists of a page, whose keys lie from `firstKey` up to `endKey`, to the `used` of `room` words of `lists`.
 * Returns how many are used then, or 0 if the page is malformed.
 */
export function unpackPage(
  page: usize,
  length: i32,
  firstKey: i32,
  endKey: i32,
  keyCount: i32,
  blockCount: i32,
  cursors: usize,
  lists: usize,
  used: i32,
  room: i32,
): i32 {
  const end = (<u64>(page + length)) << 3;
  seekBit(page, 0);
  for (let key = firstKey - 1; cursor < end; ) {
    key += readGamma();
    if (key >= keyCount) return cursor <= end ? used : 0;
    const count = <i32>readGamma();
    if (key >= endKey || count > blockCount) return 0;
    set(cursors, key, count === blockCount ? EVERYWHERE : used);
    if (count === blockCount) continue;
    if (count >= room - used) return 0;
    const bits = count >= LEAST_SKIPPED ? readTurned(count * MOST_BITS_PER_BLOCK + 1, true) : 0;
    const start = cursor;
    unpackBlocks(end, lists + ((<usize>used) << 1), count, 0, blockCount);
    if (count >= LEAST_SKIPPED && cursor !== start + bits) return 0;
    used += count + 1;
    store<u16>(lists + ((<usize>(used - 1)) << 1), LIST_END);
  }
  return 0;
}

/** Whether the list of each of the keys has the block. */
export function allList(keys: usize, count: i32, block: i32, cursors: usize, lists: usize): bool {
  for (let i = 0; i < count; i++) {
    let at = get(cursors, get(keys, i));
    if (at === EVERYWHERE) continue;
    while (<i32>load<u16>(lists + ((<usize>at) << 1)) < block) at++;
    if (<i32>load<u16>(lists + ((<usize>at) << 1)) !== block) return false;
    set(cursors, get(keys, i), at);
  }
  return true;
}

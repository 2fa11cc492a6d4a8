/**
 * Lists of blocks by trigram: gathering them, and their binary interpolative code (Moffat and Stuiver).
 *
 * That code writes the median of a list within the range that its place allows, and then the two halves within the
 * narrower ranges. A run of neighbouring blocks, as one folder of a source tree makes, costs nothing.
 */

import { LETTERS, LINE_FEED, UPPER_A } from '../../../base/ascii';
import {
  cursor,
  endBits,
  nextByte,
  readGamma,
  seekBit,
  startBits,
  writeGamma,
} from '../../../wasm/assembly/bit-stream';
import { get, set } from '../../../wasm/assembly/words';
import { KEY_MULTIPLIER, LEAST_SKIPPED, MOST_BITS_PER_BLOCK } from './layout';
import { readTurned, writeTurned } from './turned-code';

export { allList, unpackPage } from './check';

/**
 * Lists the distinct keys of the lowered trigrams that hold no line feed, and of those of three capitals as they
 * stand. Returns their number. `seenIn` has a 16-bit
 * word for each key and one more, in which `stamp` does not occur yet.
 */
export function listKeys(text: usize, length: i32, keyBits: i32, seenIn: usize, stamp: i32, keys: usize): i32 {
  const noKey = 1 << keyBits;
  store<u16>(seenIn + ((<usize>noKey) << 1), stamp);
  let count = 0;
  let lowered: u32 = 0;
  let inLine = 0;
  // A bit for each of the last three bytes, the latest lowest.
  let capitals: u32 = 0;
  for (let at = text, end = text + length; at < end; at++) {
    const byte = <u32>load<u8>(at);
    const isCapital = <u32>(byte - UPPER_A < <u32>LETTERS);
    lowered = ((lowered << 8) | byte | (isCapital << 5)) & 0xffffff;
    capitals = ((capitals << 1) | isCapital) & 7;
    inLine = select(0, inLine + 1, byte === LINE_FEED);
    count = listKey(
      select(<i32>((lowered * <u32>KEY_MULTIPLIER) >> (32 - keyBits)), noKey, inLine >= 3),
      seenIn,
      stamp,
      keys,
      count,
    );
    if (capitals !== 7) continue;
    const product = (lowered ^ 0x202020) * <u32>KEY_MULTIPLIER;
    count = listKey(<i32>(product >> (32 - keyBits)), seenIn, stamp, keys, count);
  }
  return count;
}

// @inline
function listKey(key: i32, seenIn: usize, stamp: i32, keys: usize, count: i32): i32 {
  const seen = seenIn + ((<usize>key) << 1);
  const isNew = <i32>load<u16>(seen) !== stamp;
  set(keys, count, key);
  store<u16>(seen, stamp);
  return count + <i32>isNew;
}

export function countKeys(keys: usize, count: i32, counts: usize): void {
  for (let i = 0; i < count; i++) set(counts, get(keys, i), get(counts, get(keys, i)) + 1);
}

/** Appends a block to the list of each of its keys. `ends` holds where each list ends so far, in 16-bit words. */
export function appendBlock(keys: usize, count: i32, block: i32, ends: usize, lists: usize): void {
  for (let i = 0; i < count; i++) {
    const end = get(ends, get(keys, i));
    store<u16>(lists + ((<usize>end) << 1), block);
    set(ends, get(keys, i), end + 1);
  }
}

/** The `count` blocks at `list` lie from `low` up to `high`. Returns the bits of their code. */
function writeBlocks(list: usize, count: i32, low: i32, high: i32, writing: bool): u32 {
  let bits: u32 = 0;
  while (count > 0 && count < high - low) {
    const half = count >> 1;
    const median = <i32>load<u16>(list + ((<usize>half) << 1));
    bits += writeTurned(median - low - half, high - low - count + 1, count > 1, writing);
    if (half > 0) bits += writeBlocks(list, half, low, median, writing);
    list += (<usize>(half + 1)) << 1;
    count -= half + 1;
    low = median + 1;
  }
  return bits;
}

/** Sets the bit of each block in `marks`, unless that is 0. */
function readBlocks(marks: usize, count: i32, low: i32, high: i32): void {
  while (count > 0) {
    const half = count >> 1;
    const median = low + half + <i32>readTurned(high - low - count + 1, count > 1);
    if (marks) set(marks, median >> 5, get(marks, median >> 5) | (1 << (median & 31)));
    if (half > 0) readBlocks(marks, half, low, median);
    count -= half + 1;
    low = median + 1;
  }
}

/**
 * Writes the lists from `firstKey` on, which has one, into `page` until that holds `pageBytes`. A list of
 * over `mostBlocks` is written as that of all blocks. Leaves the page's length and the next key with a list in `result`.
 */
export function writePage(
  ends: usize,
  lists: usize,
  firstKey: i32,
  keyCount: i32,
  blockCount: i32,
  mostBlocks: i32,
  page: usize,
  pageBytes: i32,
  result: usize,
): void {
  startBits(page);
  let key = firstKey;
  for (let previous = firstKey - 1; key < keyCount; key++) {
    const start = key > 0 ? get(ends, key - 1) : 0;
    let count = get(ends, key) - start;
    if (count === 0) continue;
    if (nextByte >= page + pageBytes) break;
    if (count > mostBlocks) count = blockCount;
    const list = lists + ((<usize>start) << 1);
    writeGamma(key - previous);
    writeGamma(count);
    previous = key;
    if (count === blockCount) continue;
    if (count >= LEAST_SKIPPED) {
      const bits = writeBlocks(list, count, 0, blockCount, false);
      writeTurned(bits, count * MOST_BITS_PER_BLOCK + 1, true, true);
    }
    writeBlocks(list, count, 0, blockCount, true);
  }
  // The end is a gap that leads past the page's last key.
  writeGamma(keyCount);
  set(result, 0, <i32>(endBits() - page));
  set(result, 1, key);
}

/** Sets the bits of a key's blocks in `marks`. False if the page is malformed. */
export function readList(page: usize, length: i32, firstKey: i32, key: i32, blockCount: i32, marks: usize): bool {
  const end = (<u64>(page + length)) << 3;
  seekBit(page, 0);
  for (let current = firstKey - 1; cursor < end; ) {
    current += readGamma();
    if (current > key) return cursor <= end;
    const count = <i32>readGamma();
    if (count > blockCount) return false;
    const bits = count >= LEAST_SKIPPED && count < blockCount ? readTurned(count * MOST_BITS_PER_BLOCK + 1, true) : 0;
    if (current === key) {
      if (cursor + bits > end) return false;
      readBlocks(marks, count, 0, blockCount);
      return cursor <= end;
    }
    if (count < LEAST_SKIPPED) readBlocks(0, count, 0, blockCount);
    else seekBit(0, cursor + bits);
  }
  return false;
}

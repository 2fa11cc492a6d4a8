/**
 * Names the LMS substrings of a byte text in one sequential pass, where few of them are distinct.
 *
 * In most texts they are short and repeat, so a hash table of the distinct ones stays in cache, and sorting just those
 * replaces two passes of induction that miss the cache at every step. A substring that is a prefix of another
 * sorts after it, as it ends in an S byte where the other has an L byte. Padding with 0xff gives that order.
 */

import { GOLDEN } from '../../wasm/assembly/bits';
import { sameBytes } from '../../wasm/assembly/compare';
import { SLICE } from '../../wasm/assembly/slices';
import { get, keepLoads, set } from '../../wasm/assembly/words';

/** A table slot holds a key and its entry's number plus one. An entry holds a key, a position and a length. */
const KEY: usize = 0;
const NUMBER: usize = 8;
const POSITION: usize = 8;
const LENGTH: usize = 12;
const RECORD: usize = 16;
/** Both together take less than the half of the suffix array that is idle. */
const BYTES_PER_SLOT = 14;
const BYTES_PER_ENTRY = 24;
const FIRST_SLOTS = 4096;
const GROUP = 64;
const KEY_BYTES = 8;
/** No S byte is 0xff, so a key that starts with it can stand for the hash of a long substring. */
const HASHED: u64 = 0xff;
/** A record for sorting holds a substring's leading bits above its entry's number. */
const NUMBER_BITS: u64 = 25;

/** Hashing is given up once this many more probes have missed. */
let probesLeft = 0;

/** The first eight bytes, padded, with the first byte lowest. */
// @inline
function paddedWord(start: usize, length: i32): u64 {
  return load<u64>(start) | (((<u64>-1) << (<u64>(8 * min(length, KEY_BYTES) - 1))) << 1);
}

// @inline
function keyOf(start: usize, length: i32): u64 {
  let key = paddedWord(start, length);
  if (length <= KEY_BYTES) return key;
  for (let at = KEY_BYTES; at < length; at += KEY_BYTES) {
    key = rotl<u64>(key * GOLDEN, 29) ^ paddedWord(start + at, length - at);
  }
  return rotl<u64>(key * GOLDEN, 8) | HASHED;
}

// @inline
function homeOf(key: u64, slots: i32): usize {
  return <usize>(((((key ^ (key >> 29)) * GOLDEN) >> 32) * <u64>slots) >> 32) * RECORD;
}

// @inline
function numberIn(record: u64): usize {
  return <usize>(record & ((1 << NUMBER_BITS) - 1));
}

function fillTable(table: usize, slots: i32, entries: usize, count: i32): void {
  const size = <usize>slots * RECORD;
  memory.fill(table, 0, size);
  for (let i = 0; i < count; i++) {
    const key = load<u64>(entries + <usize>i * RECORD, KEY);
    let at = homeOf(key, slots);
    while (load<i32>(table + at, NUMBER)) at = at + RECORD === size ? 0 : at + RECORD;
    store<u64>(table + at, key, KEY);
    store<i32>(table + at, i + 1, NUMBER);
  }
}

/** Numbers the substrings of `items` positions. Takes and returns the number of entries, or -1 on giving up. */
function numberGroup(text: usize, first: usize, items: i32, table: usize, slots: i32, entries: usize, count: i32): i32 {
  const size = <usize>slots * RECORD;
  const end = first + ((<usize>items) << 2);
  let sum = 0;
  for (let item = first; item < end; item += 4) {
    const word = paddedWord(text + load<i32>(item), get(item, 1) - load<i32>(item) + 1);
    sum += load<i32>(table + homeOf(word, slots));
  }
  keepLoads(sum);
  for (let item = first; item < end; item += 4) {
    const position = load<i32>(item);
    const length = get(item, 1) - position + 1;
    const key = keyOf(text + position, length);
    let at = homeOf(key, slots);
    let number = 0;
    while ((number = load<i32>(table + at, NUMBER)) !== 0) {
      if (load<u64>(table + at, KEY) === key) {
        if (length <= KEY_BYTES) break;
        const entry = entries + <usize>(number - 1) * RECORD;
        if (
          load<i32>(entry, LENGTH) === length &&
          sameBytes(text + load<i32>(entry, POSITION), text + position, length)
        )
          break;
        probesLeft -= length >> 4;
      }
      if (--probesLeft < 0) return -1;
      at = at + RECORD === size ? 0 : at + RECORD;
    }
    if (number === 0) {
      const entry = entries + <usize>count * RECORD;
      number = ++count;
      store<u64>(table + at, key, KEY);
      store<i32>(table + at, number, NUMBER);
      store<u64>(entry, key, KEY);
      store<i32>(entry, position, POSITION);
      store<i32>(entry, length, LENGTH);
    }
    store<i32>(item, number - 1);
  }
  return count;
}

/** Replaces all positions but the last by the numbers of their entries. Returns how many there are, or -1. */
function numberSubstrings(text: usize, n: i32, positions: usize, m: i32, table: usize, entries: usize): i32 {
  const mostSlots = n / BYTES_PER_SLOT;
  let slots = min(FIRST_SLOTS, mostSlots);
  let count = 0;
  probesLeft = n;
  fillTable(table, slots, entries, 0);
  for (let from = 0; from < m - 1; from += GROUP) {
    if (count + GROUP >= n / BYTES_PER_ENTRY) return -1;
    if (3 * count > slots && slots < mostSlots) fillTable(table, (slots = min(2 * slots, mostSlots)), entries, count);
    count = numberGroup(text, positions + ((<usize>from) << 2), min(GROUP, m - 1 - from), table, slots, entries, count);
    if (count < 0) return -1;
  }
  return count;
}

/** Compares two distinct substrings. The one that reaches the end of the text is before any that it agrees with. */
function isBefore(text: usize, n: i32, a: usize, b: usize): bool {
  if (load<u64>(a, KEY) !== load<u64>(b, KEY)) return load<u64>(a, KEY) < load<u64>(b, KEY);
  const startA = load<i32>(a, POSITION);
  const startB = load<i32>(b, POSITION);
  const lengthA = load<i32>(a, LENGTH);
  const lengthB = load<i32>(b, LENGTH);
  for (let i = 0, common = min(lengthA, lengthB); i < common; i++) {
    const difference = <i32>load<u8>(text + startA + i) - <i32>load<u8>(text + startB + i);
    if (difference !== 0) return difference < 0;
  }
  return startA + lengthA === n || (startB + lengthB !== n && lengthA > lengthB);
}

/** Merges each two neighbouring runs of `width` bytes, of the `size` bytes at `source`. */
function mergeRuns(text: usize, n: i32, entries: usize, source: usize, target: usize, size: usize, width: usize): void {
  for (let from: usize = 0; from < size; from += 2 * width) {
    const middle = source + min(from + width, size);
    const end = source + min(from + 2 * width, size);
    let left = source + from;
    let right = middle;
    let out = target + from;
    for (; left < middle && right < end; out += 8) {
      const a = load<u64>(left);
      const b = load<u64>(right);
      let takesLeft = a < b;
      if ((a ^ b) >> NUMBER_BITS === 0) {
        takesLeft = isBefore(text, n, entries + numberIn(a) * RECORD, entries + numberIn(b) * RECORD);
      }
      store<u64>(out, select(a, b, takesLeft));
      left += (<usize>takesLeft) << 3;
      right += (<usize>!takesLeft) << 3;
    }
    memory.copy(out, left < middle ? left : right, middle - left + (end - right));
  }
}

/** Merge-sorts records of a leading word and an entry's number, and returns which of the buffers has the result. */
function sortRecords(text: usize, n: i32, entries: usize, records: usize, other: usize, count: i32): usize {
  const size = <usize>count * 8;
  let source = records;
  let target = other;
  for (let width: usize = 8; width < size; width *= 2) {
    mergeRuns(text, n, entries, source, target, size, width);
    const sorted = target;
    target = source;
    source = sorted;
  }
  return source;
}

/** Replaces each of `count` words by the table's word of that number. */
export function lookUp(words: usize, count: i32, table: usize): void {
  for (; count > SLICE; count -= SLICE, words += 4 * SLICE) lookUp(words, SLICE, table);
  for (let i = 0; i < count; i++) set(words, i, get(table, get(words, i)));
}

/**
 * Replaces the `m` ascending LMS positions by the ranks of their substrings, and returns how many are distinct.
 * Returns 0, with the positions spoiled, if too many are. `idle` has room for 2n bytes.
 */
export function nameByHashing(text: usize, n: i32, positions: usize, m: i32, idle: usize): i32 {
  if (n <= GROUP * BYTES_PER_ENTRY) return 0;
  const entries = idle + <usize>(n / BYTES_PER_SLOT) * RECORD;
  const lastItem = positions + ((<usize>(m - 1)) << 2);
  const last = numberSubstrings(text, n, positions, m, idle, entries);
  if (last < 0) return 0;
  store<i32>(entries + <usize>last * RECORD, load<i32>(lastItem), POSITION);
  store<i32>(entries + <usize>last * RECORD, n - load<i32>(lastItem), LENGTH);
  store<i32>(lastItem, last);
  const count = last + 1;
  for (let i = 0; i < count; i++) {
    const entry = entries + <usize>i * RECORD;
    const length = load<i32>(entry, LENGTH);
    let word = paddedWord(text + load<i32>(entry, POSITION), length);
    // The end of the text is lower than any byte.
    if (i === last) word ^= ((<u64>-1) << (<u64>(8 * min(length, KEY_BYTES) - 1))) << 1;
    // From here on an entry's key is its leading bytes, which settle most comparisons without reading the text.
    store<u64>(entry, bswap<u64>(word), KEY);
    store<u64>(idle + <usize>i * 8, ((bswap<u64>(word) >> NUMBER_BITS) << NUMBER_BITS) | <u64>i);
  }
  const sorted = sortRecords(text, n, entries, idle, idle + <usize>count * 8, count);
  for (let rank = 0; rank < count; rank++) set(entries, <i32>numberIn(load<u64>(sorted + <usize>rank * 8)), rank);
  lookUp(positions, m, entries);
  return count;
}

/**
 * Suffix sorting by induction, SA-IS (Nong, Zhang and Chan): linear time, and little space beside the result.
 *
 * A suffix is S if it is smaller than the next one, else L; an S after an L is LMS. Given the LMS suffixes in
 * order, one scan sorts every L suffix and one more every S suffix. The passes:
 *   1. induce from the LMS suffixes in any order, which sorts the substrings between them;
 *   2. name those substrings by rank, which gives a text at most half as long;
 *   3. sort that text's suffixes, by recursion unless most names are distinct;
 *   4. induce from the LMS suffixes in that order.
 * For most byte texts, hashing does the work of the first two. The end of the text acts as a sentinel without being
 * stored. `induce.ts` has the scans.
 */

import { sameBytes } from '../../wasm/assembly/compare';
import { addCounts } from '../../wasm/assembly/counts';
import { SLICE } from '../../wasm/assembly/slices';
import { get, keepLoads, set } from '../../wasm/assembly/words';
import { sortDirectly } from './direct-sort';
import { lookUp, nameByHashing } from './hashed-names';
import { induceL, induceS, slot, symbol } from './induce';
import { FIXED_ROOM_BYTES, GROUP, ITEM_BYTES } from './layout';

/** The room for a scan's group, and that for bucket arrays which fit nowhere else. Both are set by `sortSuffixes`. */
let items: usize = 0;
let spare: usize = 0;
/** Whether the suffix is S at which a backward scan for LMS positions has stopped. */
let reachedIsS = 0;
/** The substring that was named last. */
let namedPosition = 0;
let namedLength = 0;
/** How many sorted LMS suffixes have yet to move to their buckets. */
let unmoved = 0;

/** From this many entries on, a bucket is worth the calls that copy and fill memory. */
const LARGE_BUCKET = 256;

// @inline
function clear(array: usize, from: i32, to: i32): void {
  memory.fill(slot(array, from), 0, (<usize>(to - from)) << 2);
}

function countSymbols<T>(text: usize, n: i32, counts: usize, sigma: i32): void {
  clear(counts, 0, sigma);
  addCounts<T>(text, n, counts);
}

/** Gives each bucket its start or its end, counting from `sum`. Returns the last end. */
function findBuckets(counts: usize, buckets: usize, sigma: i32, ends: bool, sum: i32 = 0): i32 {
  for (; sigma > SLICE; sigma -= SLICE, counts += 4 * SLICE, buckets += 4 * SLICE) {
    sum = findBuckets(counts, buckets, SLICE, ends, sum);
  }
  for (let c = 0; c < sigma; c++) {
    const count = get(counts, c);
    set(buckets, c, ends ? sum + count : sum);
    sum += count;
  }
  return sum;
}

/**
 * Goes on with a backward scan: lists the LMS positions from `to` down to just after `from`, in the entries from `free`
 * down. Returns the next free entry, which it clobbers.
 */
function listLms<T>(text: usize, from: i32, to: i32, list: usize, free: i32): i32 {
  for (; from + SLICE < to; to -= SLICE) free = listLms<T>(text, to - SLICE, to, list, free);
  let next = symbol<T>(text, to);
  let nextIsS = reachedIsS;
  for (let i = to - 1; i >= from; i--) {
    const current = symbol<T>(text, i);
    // Equal symbols have equal types. Every position is written, and only an LMS one is not overwritten by the next.
    const isS = <i32>(current < next + nextIsS);
    set(list, free, i + 1);
    free -= nextIsS & ~isS;
    next = current;
    nextIsS = isS;
  }
  reachedIsS = nextIsS;
  return free;
}

/** Writes the LMS positions, ascending, so that they end at `sa[n - 1]`; clobbers the entry before them. */
function gatherLms<T>(text: usize, sa: usize, n: i32): i32 {
  reachedIsS = 0;
  return n - 1 - listLms<T>(text, 0, n - 1, sa, n - 1);
}

/** Goes on with a backward scan, and puts each LMS position at the end of its bucket. Returns how many there were. */
function placeLms<T>(text: usize, sa: usize, from: i32, to: i32, buckets: usize): i32 {
  let placed = 0;
  for (; from + GROUP < to; to -= GROUP) placed += placeLms<T>(text, sa, to - GROUP, to, buckets);
  // A group's LMS positions are listed first, so that only they touch the buckets, and with no branch between.
  const free = listLms<T>(text, from, to, items, GROUP);
  for (let item = GROUP; item > free; item--) {
    const bucket = slot(buckets, symbol<T>(text, get(items, item)));
    const tail = load<i32>(bucket) - 1;
    store<i32>(bucket, tail);
    set(sa, tail, get(items, item));
  }
  return placed + GROUP - free;
}

/** Pass 1. Leaves the LMS positions at the end of `sa`, sorted by their substrings, and returns their number. */
function sortLmsSubstrings<T>(text: usize, sa: usize, n: i32, counts: usize, buckets: usize, sigma: i32): i32 {
  clear(sa, 0, n);
  findBuckets(counts, buckets, sigma, true);
  reachedIsS = 0;
  const m = placeLms<T>(text, sa, 0, n - 1, buckets);
  if (m === 0) return 0;
  findBuckets(counts, buckets, sigma, false);
  induceL<T>(text, sa, n, buckets, items, false);
  findBuckets(counts, buckets, sigma, true);
  induceS<T>(text, sa, n, buckets, items, false);
  return m;
}

/** Goes on with a backward scan, and notes each LMS substring's length. Takes and returns the last LMS position met. */
function measureLms<T>(text: usize, sa: usize, from: i32, to: i32, end: i32): i32 {
  for (; from + GROUP < to; to -= GROUP) end = measureLms<T>(text, sa, to - GROUP, to, end);
  for (let item = GROUP, free = listLms<T>(text, from, to, items, GROUP); item > free; item--) {
    const position = get(items, item);
    set(sa, position >> 1, end - position + 1);
    end = position;
  }
  return end;
}

/** Names the substrings of a range of sorted entries. Takes and returns the number of names so far. */
function nameSorted<T>(text: usize, sa: usize, n: i32, from: i32, to: i32, names: i32): i32 {
  for (; from + GROUP < to; from += GROUP) names = nameSorted<T>(text, sa, n, from, from + GROUP, names);
  let sum = 0;
  for (let i = from; i < to; i++) sum += symbol<T>(text, get(sa, i)) + get(sa, get(sa, i) >> 1);
  keepLoads(sum);
  let previous = namedPosition;
  let previousLength = namedLength;
  for (let i = from; i < to; i++) {
    const position = get(sa, i);
    // The substring that reaches the sentinel equals no other.
    let length = get(sa, position >> 1);
    if (position + length > n) length = -1;
    const shift = alignof<T>();
    const same =
      length === previousLength &&
      sameBytes(text + ((<usize>position) << shift), text + ((<usize>previous) << shift), (<usize>length) << shift);
    names += <i32>!same;
    set(sa, position >> 1, names);
    previous = position;
    previousLength = length;
  }
  namedPosition = previous;
  namedLength = previousLength;
  return names;
}

/** Fills a range of entries with the names that lie scattered from entry `next` on. Returns the next to read. */
function gatherNames(sa: usize, from: i32, to: i32, next: i32): i32 {
  for (; from + SLICE < to; from += SLICE) next = gatherNames(sa, from, from + SLICE, next);
  for (let out = from; out < to; next++) {
    const name = get(sa, next);
    set(sa, out, name - 1);
    out += <i32>(name !== 0);
  }
  return next;
}

/** Pass 2. Replaces the sorted positions by the names, in text order, and returns how many are distinct. */
function nameSubstrings<T>(text: usize, sa: usize, n: i32, m: i32): i32 {
  // LMS positions are at least two apart, so `sa[position / 2]` can hold a substring's length, then its name.
  clear(sa, 0, n >> 1);
  reachedIsS = 0;
  measureLms<T>(text, sa, 0, n - 1, n);
  namedLength = 0;
  const names = nameSorted<T>(text, sa, n, n - m, n, 0);
  gatherNames(sa, n - m, n, 0);
  return names;
}

/** Rewrites a range of names as 16-bit symbols, in place. */
function narrow(names: usize, from: i32, to: i32): void {
  for (; from + SLICE < to; from += SLICE) narrow(names, from, from + SLICE);
  for (let i = from; i < to; i++) store<u16>(names + ((<usize>i) << 1), get(names, i));
}

function countLms<T>(text: usize, positions: usize, m: i32, counts: usize): void {
  for (; m > SLICE; m -= SLICE, positions += 4 * SLICE) countLms<T>(text, positions, SLICE, counts);
  for (let i = 0; i < m; i++) {
    const counter = slot(counts, symbol<T>(text, get(positions, i)));
    store<i32>(counter, load<i32>(counter) + 1);
  }
}

/**
 * Moves the sorted LMS suffixes to the ends of a range of buckets, and clears the rest of those. They ascend by first
 * symbol, so each bucket takes the next run of them, and no text is read. Takes the range's end and returns its start.
 */
function spreadLms(sa: usize, counts: usize, lmsCounts: usize, from: i32, to: i32, end: i32): i32 {
  for (; from + SLICE < to; to -= SLICE) end = spreadLms(sa, counts, lmsCounts, to - SLICE, to, end);
  let left = unmoved;
  for (let c = to - 1; c >= from; c--) {
    const start = end - get(counts, c);
    const firstLms = end - get(lmsCounts, c);
    // The suffixes that are still to be moved belong to earlier buckets, so they lie before `start`.
    if (end - start >= LARGE_BUCKET) {
      left -= end - firstLms;
      memory.copy(slot(sa, firstLms), slot(sa, left), (<usize>(end - firstLms)) << 2);
      clear(sa, start, firstLms);
      end = start;
    }
    while (end > firstLms) set(sa, --end, get(sa, --left));
    while (end > start) set(sa, --end, 0);
  }
  unmoved = left;
  return end;
}

/** Pass 4. `sa` starts with the order of the `m` LMS suffixes, each given by its number among them. */
function induceFromLms<T>(text: usize, sa: usize, n: i32, m: i32, counts: usize, buckets: usize, sigma: i32): void {
  gatherLms<T>(text, sa, n);
  const positions = slot(sa, n - m);
  clear(buckets, 0, sigma);
  countLms<T>(text, positions, m, buckets);
  lookUp(sa, m, positions);
  unmoved = m;
  spreadLms(sa, counts, buckets, 0, sigma, n);
  findBuckets(counts, buckets, sigma, false);
  induceL<T>(text, sa, n, buckets, items, true);
  findBuckets(counts, buckets, sigma, true);
  induceS<T>(text, sa, n, buckets, items, true);
}

/** `gap` is `gapLength` idle entries of an enclosing level; bucket arrays that do not fit there go to `spare`. */
function sort<T>(text: usize, sa: usize, n: i32, sigma: i32, gap: usize, gapLength: i32): void {
  const buckets = sigma <= gapLength ? gap : slot(spare, sigma);
  const counts = sigma <= gapLength >> 1 ? slot(gap, sigma) : spare;
  countSymbols<T>(text, n, counts, sigma);
  if (sizeof<T>() === 4 && sigma > n >> 1) {
    findBuckets(counts, buckets, sigma, false);
    if (sortDirectly(text, sa, n, buckets, sigma)) return;
  }
  let m = 0;
  let names = 0;
  if (sizeof<T>() === 1) {
    m = gatherLms<T>(text, sa, n);
    if (m > 0) names = nameByHashing(text, n, slot(sa, n - m), m, sa);
  }
  if (names === 0) {
    m = sortLmsSubstrings<T>(text, sa, n, counts, buckets, sigma);
    if (m > 0) names = nameSubstrings<T>(text, sa, n, m);
  }
  const reduced = slot(sa, n - m);
  if (names === m) {
    for (let i = 0; i < m; i++) set(sa, get(reduced, i), i);
  } else {
    // The bytes' gap is not lent, so their counts outlast the recursion.
    const lentLength = sizeof<T>() === 1 ? 0 : gapLength;
    const innerGap = n - 2 * m > lentLength ? slot(sa, m) : gap;
    const innerLength = max(n - 2 * m, lentLength);
    // Recursion is at most log n deep. Narrow symbols miss the cache less.
    if (sizeof<T>() === 1 && names <= 65536) {
      narrow(reduced, 0, m);
      sort<u16>(reduced, sa, m, names, innerGap, innerLength);
    } else sort<i32>(reduced, sa, m, names, innerGap, innerLength);
    if (sizeof<T>() > 1) countSymbols<T>(text, n, counts, sigma);
  }
  induceFromLms<T>(text, sa, n, m, counts, buckets, sigma);
}

/** Fills `sa` for a text of n >= 1 bytes. Little of `room` is touched; `suffix-array.ts` gives its size. */
export function sortSuffixes(text: usize, sa: usize, n: i32, room: usize): void {
  items = room;
  spare = room + FIXED_ROOM_BYTES;
  sort<u8>(text, sa, n, 256, room + GROUP * ITEM_BYTES, 2 * 256);
}

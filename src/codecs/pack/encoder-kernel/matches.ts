/**
 * Where earlier copies of the text at a position may be.
 *
 * Close ones are on hash chains. Distant ones are in a few tables, keyed by ever more bytes and sampled ever
 * more thinly, so that a long match is found even where its start is common. A table's row is one cache line: 16
 * entries, newest first, each an offset in the window under some further bits of the hash.
 */

import { GOLDEN, log2 } from '../../../wasm/assembly/bits';
import { commonLength } from '../../../wasm/assembly/compare';
import { SLICE } from '../../../wasm/assembly/slices';
import { get, set } from '../../../wasm/assembly/words';
import { MOST_SLOTS, ROW_BYTES } from '../decoder-kernel/layout';

export const CHAIN_REACH = 1 << 16;
const MOST_HEAD_BITS = 15;
const CHAIN_BYTES = 4 * (CHAIN_REACH + (1 << MOST_HEAD_BITS));
const REMIX: u64 = 0xc2b2ae3d27d4eb4f;

// A table's header.
const ROWS = 0;
const ROW_COUNT = 4;
const KEY_LENGTH = 8;
const STRIDE = 12;
/** The next offset in the window to add. In a table of the slots, 0 if it has entries. */
const NEXT = 16;
/** Whether it indexes the slots, rather than the text before them. */
const OF_SLOTS = 20;
const HEADER_BYTES = 32;
export const MOST_TABLES = 5;

// The finder's record, which the chains follow.
const WINDOW = 0;
const WINDOW_LENGTH = 4;
const SEAM = 8;
const SLOT_BITS = 12;
const SLOT_COUNT = 16;
const TABLE_COUNT = 20;
/** Where the text of each slot ends, nearest first, and then that of the core. */
const REGION_ENDS = 32;
const HEADERS = REGION_ENDS + 4 * (MOST_SLOTS + 2);
const RECORD_BYTES = 512;
export const FINDER_BYTES = RECORD_BYTES + CHAIN_BYTES;

/** The text that copies come from: a core and slots, or else history, then the text being coded. */
export let windowStart: usize = 0;
/** Where a block starts, or 0 if the window is coded as chunks. A copy from before it stays within its region. */
let seam: usize = 0;
let slotBits = 0;
let slotCount = 0;
export let offsetMask = 0;
export let tableCount = 0;
let finder: usize = 0;
let heads: usize = 0;
let links: usize = 0;
let headShift = 0;

/** Makes the functions below work on a finder that has been started. */
export function useFinder(room: usize): void {
  finder = room;
  heads = room + RECORD_BYTES;
  links = heads + (4 << MOST_HEAD_BITS);
  windowStart = load<u32>(room, WINDOW);
  offsetMask = (2 << log2(load<i32>(room, WINDOW_LENGTH) | 1)) - 1;
  seam = load<u32>(room, SEAM);
  slotBits = load<i32>(room, SLOT_BITS);
  slotCount = load<i32>(room, SLOT_COUNT);
  tableCount = load<i32>(room, TABLE_COUNT);
}

export function startFinder(room: usize, window: usize, length: i32, blockStart: usize, bits: i32, count: i32): void {
  store<u32>(room, <u32>window, WINDOW);
  store<i32>(room, length, WINDOW_LENGTH);
  store<u32>(room, <u32>blockStart, SEAM);
  store<i32>(room, bits, SLOT_BITS);
  store<i32>(room, count, SLOT_COUNT);
  store<i32>(room, 0, TABLE_COUNT);
  for (let slot = 0; slot < count; slot++) set(room + REGION_ENDS, slot, <i32>blockStart - ((slot + 1) << bits));
  set(room + REGION_ENDS, count, <i32>blockStart - (count << bits));
}

/** The slot that holds an address before the seam, or `slotCount` for the core. */
// @inline
function regionOf(source: usize): i32 {
  return min(<i32>(seam - 1 - source) >> slotBits, slotCount);
}

// @inline
function slotStart(slot: i32): usize {
  return seam - <usize>((slot + 1) << slotBits);
}

// @inline
function regionStart(source: usize): usize {
  if (source >= seam) return max(seam, windowStart);
  const region = regionOf(source);
  return region < slotCount ? slotStart(region) : windowStart;
}

/** Whether a copy must not run on to this address from the byte before it. */
// @inline
export function startsRegion(source: usize): bool {
  return source <= seam && source === regionStart(source);
}

/** Empties the chains, for a text of about `length` bytes. */
export function clearChains(length: i32): void {
  const bits = min(log2(length | 64), MOST_HEAD_BITS);
  headShift = 32 - bits;
  memory.fill(heads, 0, 4 << bits);
}

/** Makes `at` the newest position of its first four bytes, and returns the one before, or 0. */
// @inline
export function replaceHead(at: usize): usize {
  const slot = <i32>((load<u32>(at) * 0x9e3779b1) >>> headShift);
  const previous = <usize>get(heads, slot);
  set(heads, slot, <i32>at);
  return previous;
}

// @inline
export function linkOf(at: usize): usize {
  return links + ((at & (CHAIN_REACH - 1)) << 2);
}

/** Adds a table of zeroed rows, keyed by 6 to 32 bytes. Tables come in ascending order of that. */
export function addTable(rows: usize, rowCount: i32, keyLength: i32, stride: i32, ofSlots: bool): void {
  const table = tableAt(tableCount++);
  store<i32>(finder, tableCount, TABLE_COUNT);
  store<u32>(table, <u32>rows, ROWS);
  store<i32>(table, rowCount, ROW_COUNT);
  store<i32>(table, keyLength, KEY_LENGTH);
  store<i32>(table, stride, STRIDE);
  store<i32>(table, 1, NEXT);
  store<i32>(table, <i32>ofSlots, OF_SLOTS);
}

// @inline
export function tableAt(index: i32): usize {
  return finder + HEADERS + <usize>(index * HEADER_BYTES);
}

// @inline
export function keyLengthOf(table: usize): i32 {
  return load<i32>(table, KEY_LENGTH);
}

// @inline
export function hashKey(at: usize, keyLength: i32): u64 {
  if (keyLength <= 8) return (load<u64>(at) << (<u64>(64 - 8 * keyLength))) * GOLDEN;
  let hash = load<u64>(at) * REMIX;
  if (keyLength > 16) hash = (rotl<u64>(hash, 29) + load<u64>(at, 8)) * GOLDEN + load<u64>(at, 16) * REMIX;
  return (rotl<u64>(hash, 31) + load<u64>(at + <usize>keyLength - 8)) * GOLDEN;
}

// @inline
export function rowOf(table: usize, hash: u64): usize {
  return <usize>load<u32>(table, ROWS) + <usize>(((hash >> 32) * <u64>load<u32>(table, ROW_COUNT)) >> 32) * ROW_BYTES;
}

// @inline
export function tagOf(hash: u64): i32 {
  return <i32>(hash >> 4) & ~offsetMask;
}

// @inline
function sameTag(entries: v128, tags: v128, offsets: v128): v128 {
  return i32x4.eq(v128.andnot(entries, offsets), tags);
}

/** One bit for each entry of the row that has the tag. An entry with offset 0 is empty. */
// @inline
export function entriesWithTag(row: usize, tag: i32): i32 {
  const tags = i32x4.splat(tag);
  const offsets = i32x4.splat(offsetMask);
  const low = i16x8.narrow_i32x4_s(sameTag(v128.load(row), tags, offsets), sameTag(v128.load(row, 16), tags, offsets));
  const high = i16x8.narrow_i32x4_s(
    sameTag(v128.load(row, 32), tags, offsets),
    sameTag(v128.load(row, 48), tags, offsets),
  );
  return i8x16.bitmask(i8x16.narrow_i16x8_s(low, high));
}

/** Adds the keys from `first` on that end by `end`, and returns the next. No branch depends on a row, so misses overlap. */
function addKeys(table: usize, first: i32, end: usize): i32 {
  while (first + SLICE < <i32>(end - windowStart)) first = addKeys(table, first, windowStart + <usize>(first + SLICE));
  const keyLength = keyLengthOf(table);
  const stride = load<i32>(table, STRIDE);
  const last = <i32>(end - windowStart) - keyLength;
  let offset = first;
  for (; offset <= last; offset += stride) {
    const hash = hashKey(windowStart + <usize>offset, keyLength);
    const row = rowOf(table, hash);
    const newest = v128.load(row);
    const second = v128.load(row, 16);
    const third = v128.load(row, 32);
    v128.store(row, v128.load(row, 44), 48);
    v128.store(row, third, 36);
    v128.store(row, second, 20);
    v128.store(row, newest, 4);
    store<i32>(row, tagOf(hash) | offset);
  }
  return offset;
}

/** Indexes the window up to `end`. */
export function fillTables(end: usize): void {
  for (let index = 0; index < tableCount; index++) {
    const table = tableAt(index);
    if (!load<i32>(table, OF_SLOTS)) store<i32>(table, addKeys(table, load<i32>(table, NEXT), end), NEXT);
  }
}

/** Indexes the slots anew. `lengths` says how much text each holds, nearest first. */
export function fillSlots(lengths: usize): void {
  for (let slot = 0; slot < slotCount; slot++)
    set(finder + REGION_ENDS, slot, <i32>slotStart(slot) + get(lengths, slot));
  for (let index = 0; index < tableCount; index++) {
    const table = tableAt(index);
    if (!load<i32>(table, OF_SLOTS)) continue;
    if (load<i32>(table, NEXT) === 0) memory.fill(load<u32>(table, ROWS), 0, load<i32>(table, ROW_COUNT) * ROW_BYTES);
    store<i32>(table, <i32>(get(lengths, 0) === 0), NEXT);
    for (let slot = slotCount - 1; slot >= 0; slot--) {
      addKeys(table, max(1, <i32>(slotStart(slot) - windowStart)), <usize>get(finder + REGION_ENDS, slot));
    }
  }
}

/** How many bytes from `at` up to `end` can be copied from `source`. */
// @inline
export function matchAhead(source: usize, at: usize, end: usize): i32 {
  let most = <i32>(end - at);
  if (source < seam) most = min(most, max(0, get(finder + REGION_ENDS, regionOf(source)) - <i32>source));
  return commonLength(source, at, most);
}

/** How far that copy can be extended backward, to `start` at most. */
// @inline
export function matchBehind(source: usize, at: usize, start: usize): i32 {
  const most = <i32>min(at - start, source - regionStart(source));
  let length = 0;
  while (length < most) {
    const differing = load<u64>(source - <usize>length - 8) ^ load<u64>(at - <usize>length - 8);
    if (differing) {
      length += <i32>clz(differing) >> 3;
      break;
    }
    length += 8;
  }
  return min(length, most);
}

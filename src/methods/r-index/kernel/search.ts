/**
 * Backward search in the r-index; ../method.ts has the idea, and ../parts.ts the arrays.
 *
 * Loading checks the headers and samples but not the coded runs, so each scan checks that it stayed within its
 * block and its rows, and traps if not.
 */

import { peek } from '../../../wasm/assembly/bits';
import { keepLoads } from '../../../wasm/assembly/words';
import { blocks, codeMask, codeTable, directoryOf, enter, headers, rows } from './description';
import { firstInSlot, isEmpty, lastIndex, pairAt, predecessor, touch } from './directory';
import {
  BLOCK_BITS,
  BLOCK_BYTES,
  HEADER_BASE,
  HEADER_END_ROW,
  HEADER_NEXT_BASE,
  HEADER_ROW,
  LANE_BLOCK,
  LANE_BYTES,
  LANE_CURSOR,
  LANE_HIGH,
  LANE_LOW,
  LANE_RESULT,
  LANE_START,
  LANES,
  SEARCH_AFTER_HIT,
  SEARCH_HIGH,
  SEARCH_LOW,
  SEARCH_TOE_ROW,
  SEARCH_TOE_STEPS,
} from './layout';
import { bitsOfRun, gapOfRun, lengthOfRun } from './run-code';

// What `narrow` gives: a range, and whether its last row is the last of its run.
let low: u32 = 0;
let high: u32 = 0;
let endsRun = false;

/**
 * One step of backward search: the rows of a byte whose Ψ is within `from` to `to`. `first` is the block for `from`.
 */
function narrow(directory: usize, first: u32, from: u32, to: u32): void {
  const codes = codeTable;
  const mask = codeMask;
  let index = first;
  let target = from;
  while (true) {
    const header = pairAt(headers, index);
    const block = blocks + index * BLOCK_BYTES;
    const endRow = load<u32>(header, HEADER_END_ROW);
    let row = load<u32>(header, HEADER_ROW);
    let value = load<u32>(header, HEADER_BASE);
    let bit: u32 = 0;
    let length: u32 = 0;
    // Both ends of the range usually fall in one block, and then one scan serves them.
    do {
      while (value < target && row < endRow) {
        const bits = peek(block, bit);
        const entry = load<u32>(codes + ((<u32>bits & mask) << 2));
        bit += bitsOfRun(entry);
        if (bit > <u32>BLOCK_BITS) unreachable();
        length = lengthOfRun(entry, block, bit);
        value += gapOfRun(entry, bits) + length;
        row += length;
      }
      if (row > endRow) unreachable();
      const beyond = value > target ? min(value - target, length) : 0;
      if (target === to) {
        high = row - beyond;
        endsRun = beyond === 0 || beyond === length;
        return;
      }
      low = row - beyond;
      target = to;
    } while (index === lastIndex(directory) || load<u32>(header, HEADER_NEXT_BASE) >= to);
    index = predecessor(directory, to);
  }
}

/**
 * A step's result lies among the rows of its block, which is enough to tell the lines that the next step will need.
 * Loading those now lets their misses pass during this step's scan.
 */
// @inline
function touchNextStep(block: u32, byte: u32): u32 {
  const directory = directoryOf(byte);
  if (isEmpty(directory)) return 0;
  const near = firstInSlot(directory, load<u32>(pairAt(headers, block), HEADER_ROW));
  const runs = blocks + near * BLOCK_BYTES;
  return load<u32>(pairAt(headers, near + 1)) + load<u8>(runs) + load<u8>(runs, 2 * BLOCK_BYTES);
}

/** Puts bytes before those of a search whose range is not empty. Returns its rows; at 0 the search is spoilt. */
export function extendSearch(index: usize, search: usize, bytes: usize, length: u32): u32 {
  enter(index);
  low = load<u32>(search, SEARCH_LOW);
  high = load<u32>(search, SEARCH_HIGH);
  let toeRow = load<u32>(search, SEARCH_TOE_ROW);
  let toeSteps = load<u32>(search, SEARCH_TOE_STEPS);
  for (let at = bytes + length; at > bytes; ) {
    const directory = directoryOf(load<u8>(--at));
    if (isEmpty(directory)) return 0;
    const block = predecessor(directory, low);
    if (at > bytes) keepLoads(touchNextStep(block, load<u8>(at - 1)));
    narrow(directory, block, low, high);
    if (low >= high) return 0;
    toeRow = select(high - 1, toeRow, endsRun);
    toeSteps = select<u32>(0, toeSteps + 1, endsRun);
  }
  store<u32>(search, low, SEARCH_LOW);
  store<u32>(search, high, SEARCH_HIGH);
  store<u32>(search, toeRow, SEARCH_TOE_ROW);
  store<u32>(search, toeSteps, SEARCH_TOE_STEPS);
  return high - low;
}

/** Starts a search with a pattern, and returns its number of rows. */
export function count(index: usize, search: usize, pattern: usize, length: u32): u32 {
  enter(index);
  store<u32>(search, 0, SEARCH_LOW);
  store<u32>(search, rows, SEARCH_HIGH);
  store<u32>(search, 0, SEARCH_TOE_ROW);
  store<u32>(search, 0, SEARCH_TOE_STEPS);
  store<u32>(search, 0, SEARCH_AFTER_HIT);
  return extendSearch(index, search, pattern, length);
}

// @inline
function directoryOfLane(lane: usize): usize {
  return directoryOf(load<u8>(load<u32>(lane, LANE_CURSOR)));
}

/** Returns whether the lane goes on, and then its next byte is one that the text has. */
// @inline
function advance(lane: usize): bool {
  narrow(directoryOfLane(lane), load<u32>(lane, LANE_BLOCK), load<u32>(lane, LANE_LOW), load<u32>(lane, LANE_HIGH));
  if (low >= high) return false;
  if (load<u32>(lane, LANE_CURSOR) === load<u32>(lane, LANE_START)) {
    store<u32>(load<u32>(lane, LANE_RESULT), high - low);
    return false;
  }
  store<u32>(lane, load<u32>(lane, LANE_CURSOR) - 1, LANE_CURSOR);
  store<u32>(lane, low, LANE_LOW);
  store<u32>(lane, high, LANE_HIGH);
  return !isEmpty(directoryOfLane(lane));
}

/** Counts joined patterns, whose ends are given, in lanes that take each step together so that their misses overlap. */
export function countGroup(index: usize, patterns: usize, ends: usize, total: u32, counts: usize, lanes: usize): void {
  enter(index);
  let next: u32 = 0;
  let start = patterns;
  let top = lanes;
  while (next < total || top > lanes) {
    for (; next < total && top < lanes + LANES * LANE_BYTES; next++) {
      const end = patterns + load<u32>(ends + (next << 2));
      store<u32>(counts + (next << 2), 0);
      if (!isEmpty(directoryOf(load<u8>(end - 1)))) {
        store<u32>(top, start, LANE_START);
        store<u32>(top, end - 1, LANE_CURSOR);
        store<u32>(top, 0, LANE_LOW);
        store<u32>(top, rows, LANE_HIGH);
        store<u32>(top, counts + (next << 2), LANE_RESULT);
        top += LANE_BYTES;
      }
      start = end;
    }
    for (let lane = lanes; lane < top; lane += LANE_BYTES) {
      keepLoads(touch(directoryOfLane(lane), load<u32>(lane, LANE_LOW)));
    }
    for (let lane = lanes; lane < top; lane += LANE_BYTES) {
      store<u32>(lane, predecessor(directoryOfLane(lane), load<u32>(lane, LANE_LOW)), LANE_BLOCK);
    }
    for (let lane = lanes; lane < top; lane += LANE_BYTES) {
      keepLoads(load<u8>(blocks + load<u32>(lane, LANE_BLOCK) * BLOCK_BYTES));
    }
    for (let lane = lanes; lane < top; ) {
      if (advance(lane)) lane += LANE_BYTES;
      else memory.copy(lane, (top -= LANE_BYTES), LANE_BYTES);
    }
  }
}

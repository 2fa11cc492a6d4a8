/**
 * Backward search: each byte of the pattern, last first, narrows a range of rows by two ranks for each level of
 * its path. A table gives the range of the last few bytes at once.
 *
 * One search waits for one cache miss after another. So a group keeps many in lanes: it loads the line that each
 * needs next in a tight loop, where the misses overlap, and only then advances each by one level.
 */
import { keepLoads } from '../../../wasm/assembly/words';
import {
  FIELD_LANES,
  FIELD_LENGTH,
  FIELD_PATHS,
  FIELD_ROOT_STRUCTURE,
  FIELD_TABLE,
  FIELD_TABLE_CODES,
  FIELD_TABLE_DEPTH,
  FIELD_TABLE_RADIX,
  LANE_BYTES,
  LANES,
  LETTERS,
  NO_CODE,
  RANGE_BYTES,
  STEP_BYTES,
  STEP_DIGIT,
  STEP_IS_LAST,
  STEP_STRUCTURE,
  VECTOR_BYTES,
} from './layout';
import { check, columnPosition, field, use } from './state';
import { rank, touch } from './structures';

/** A lane opens with its range. It has yet to read the bytes from `START` up to `CURSOR`. */
const HIGH = 4;
const STEP = 8;
const CURSOR = 12;
const START = 16;
const RESULT = 20;
/** A pattern that does not occur has mostly failed within this many bytes. */
const MOST_AHEAD: u32 = 40;

/** The offset of the byte's first step, or 0. */
// @inline
function pathOf(byte: u32): u32 {
  return load<u32>(field(FIELD_PATHS) + (byte << 2));
}

// @inline
function follow(step: usize, position: u32): u32 {
  return load<u32>(step) + rank(load<u8>(step, STEP_STRUCTURE), load<u8>(step, STEP_DIGIT), position);
}

// @inline
function setAllRows(range: usize): void {
  store<u32>(range, 0);
  store<u32>(range, field(FIELD_LENGTH) + 1, HIGH);
}

/** Sets the range of a string that is not empty, and returns its number of rows. */
// @inline
function setRange(range: usize, low: u32, high: u32): u32 {
  check(low <= high && high <= field(FIELD_LENGTH) + 1 && high - low <= field(FIELD_LENGTH));
  store<u32>(range, low);
  store<u32>(range, high, HIGH);
  return high - low;
}

/** Sets the range of as much of the pattern's end as the table covers, and returns where that part starts. */
// @inline
function lookUp(start: usize, end: usize, range: usize): usize {
  const depth = field(FIELD_TABLE_DEPTH);
  if (depth > 0 && end - start >= depth) {
    let key: u32 = 0;
    let at = end - depth;
    for (; at < end; at++) {
      const code = <u32>load<u8>(field(FIELD_TABLE_CODES) + load<u8>(at));
      if (code === NO_CODE) break;
      key = key * field(FIELD_TABLE_RADIX) + code;
    }
    if (at === end) {
      store<u64>(range, load<u64>(field(FIELD_TABLE) + key * RANGE_BYTES));
      return end - depth;
    }
  }
  setAllRows(range);
  return end;
}

/** Puts the bytes from `start` to `end` before what the range stands for. Returns the number of rows. */
function narrow(start: usize, end: usize, range: usize): u32 {
  let low = load<u32>(range);
  let high = load<u32>(range, HIGH);
  for (let at = end; at > start && low < high; ) {
    const path = pathOf(load<u8>(--at));
    if (path === 0) return setRange(range, 0, 0);
    low = columnPosition(low);
    high = columnPosition(high);
    let step: usize = field(FIELD_PATHS) + path - STEP_BYTES;
    do {
      step += STEP_BYTES;
      low = follow(step, low);
      high = follow(step, high);
    } while (!load<bool>(step, STEP_IS_LAST));
  }
  return setRange(range, low, high);
}

/**
 * Loads ahead the lines that a search of DNA is about to need, so that it waits for two misses and not for one a byte.
 * The range of each suffix of the pattern lies within that of the suffix's first few letters, which the table has.
 */
// @inline
function touchAhead(start: usize, end: usize): void {
  const depth = field(FIELD_TABLE_DEPTH);
  let key: u32 = 0;
  let sum: u32 = 0;
  for (let at = end - 1, first = end - min(end - start - 1, MOST_AHEAD); at >= first; at--) {
    const code = <u32>load<u8>(field(FIELD_TABLE_CODES) + load<u8>(at));
    if (code === NO_CODE) break;
    key = (key >> 2) | (code << (2 * depth - 2));
    if (end - at < depth) continue;
    const low = load<u32>(field(FIELD_TABLE) + key * RANGE_BYTES);
    const high = load<u32>(field(FIELD_TABLE) + key * RANGE_BYTES, HIGH);
    sum += touch(LETTERS, low) + touch(LETTERS, (low + high) >> 1) + touch(LETTERS, high);
  }
  keepLoads(sum);
}

/** Writes the pattern's range, and returns its number of rows. */
export function search(index: usize, pattern: usize, length: u32, range: usize): u32 {
  use(index);
  if (field(FIELD_TABLE_RADIX) === 4 && field(FIELD_ROOT_STRUCTURE) === LETTERS) touchAhead(pattern, pattern + length);
  return narrow(pattern, lookUp(pattern, pattern + length, range), range);
}

/** As `search`, for the bytes that come before those which gave the range. */
export function narrowRange(index: usize, bytes: usize, length: u32, range: usize): u32 {
  use(index);
  return narrow(bytes, bytes + length, range);
}

/** Turns the lane to its next byte. If there is no more to do, writes its result and returns false. */
// @inline
function turn(lane: usize, low: u32, high: u32): bool {
  const cursor = load<usize>(lane, CURSOR);
  let last = high;
  if (low < high && cursor > load<usize>(lane, START)) {
    const path = pathOf(load<u8>(cursor - 1));
    if (path !== 0) {
      store<u32>(lane, columnPosition(low));
      store<u32>(lane, columnPosition(high), HIGH);
      store<usize>(lane, field(FIELD_PATHS) + path, STEP);
      store<usize>(lane, cursor - 1, CURSOR);
      return true;
    }
    last = low;
  }
  setRange(load<usize>(lane, RESULT), low, last);
  return false;
}

/** Writes a range for each pattern. Pattern `i` lies between the addresses `borders[i]` and `borders[i + 1]`. */
export function searchMany(index: usize, borders: usize, count: u32, ranges: usize): void {
  use(index);
  const lanes: usize = field(FIELD_LANES);
  let end = lanes;
  for (let next: u32 = 0; next < count || end > lanes; ) {
    for (; next < count && end < lanes + LANES * LANE_BYTES; next++) {
      const start = load<usize>(borders + (next << 2));
      store<usize>(end, lookUp(start, load<usize>(borders + ((next + 1) << 2)), end), CURSOR);
      store<usize>(end, start, START);
      store<usize>(end, ranges + next * RANGE_BYTES, RESULT);
      if (turn(end, load<u32>(end), load<u32>(end, HIGH))) end += LANE_BYTES;
    }
    let sum: u32 = 0;
    for (let lane = lanes; lane < end; lane += LANE_BYTES) {
      const structure = load<u8>(load<usize>(lane, STEP), STEP_STRUCTURE);
      sum += touch(structure, load<u32>(lane)) + touch(structure, load<u32>(lane, HIGH));
    }
    keepLoads(sum);
    for (let lane = end; lane > lanes; ) {
      lane -= LANE_BYTES;
      const step = load<usize>(lane, STEP);
      const low = follow(step, load<u32>(lane));
      const high = follow(step, load<u32>(lane, HIGH));
      if (!load<bool>(step, STEP_IS_LAST)) {
        store<u32>(lane, low);
        store<u32>(lane, high, HIGH);
        store<usize>(lane, step + STEP_BYTES, STEP);
      } else if (!turn(lane, low, high)) {
        end -= LANE_BYTES;
        v128.store(lane, v128.load(end));
        v128.store(lane, v128.load(end, VECTOR_BYTES), VECTOR_BYTES);
      }
    }
  }
}

/** Writes the range of every string of `depth` of the given bytes, in the order of their numbers in that radix. */
export function fillTable(index: usize, table: usize, bytes: usize, radix: u32, depth: u32): void {
  use(index);
  setAllRows(table);
  for (let level: u32 = 0, size: u32 = 1; level < depth; level++, size *= radix) {
    // The first byte goes last, as its strings replace the shorter ones.
    for (let code = radix; code-- > 0; ) {
      for (let key: u32 = 0; key < size; key++) {
        const range = table + (code * size + key) * RANGE_BYTES;
        store<u64>(range, load<u64>(table + key * RANGE_BYTES));
        narrow(bytes + code, bytes + code + 1, range);
      }
    }
  }
}

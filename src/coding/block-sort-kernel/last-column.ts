/** The BWT in place, as the last column without its sentinel. Row 0 is the empty suffix. */
import { findFirstRows } from '../../wasm/assembly/counts';
import { SLICE } from '../../wasm/assembly/slices';

/** Writes the bytes before a range of suffixes over the start of `sa`. Takes and returns the sentinel's row, or 0. */
function gatherColumn(text: usize, sa: usize, from: u32, to: u32, sentinelRow: u32): u32 {
  for (; from + SLICE < to; from += SLICE) sentinelRow = gatherColumn(text, sa, from, from + SLICE, sentinelRow);
  let out = sa + from - <u32>(sentinelRow > 0);
  for (let i = from; i < to; i++) {
    const position = load<u32>(sa + (i << 2));
    if (position === 0) sentinelRow = i + 1;
    else store<u8>(out++, load<u8>(text + position - 1));
  }
  return sentinelRow;
}

/** Overwrites the text with its BWT, and spoils its suffix array. Returns the sentinel's row. */
export function replaceByBwt(text: usize, sa: usize, n: u32): u32 {
  if (n === 0) return 0;
  const sentinelRow = gatherColumn(text, sa, 0, n, 0);
  store<u8>(text, load<u8>(text + n - 1));
  memory.copy(text + 1, sa, n - 1);
  return sentinelRow;
}

/** The text is decoded in legs, from every 2^LEG_BITS-th byte of the column to the next such that LF reaches. */
const LEG_BITS: u32 = 10;
/** So many legs are walked in turn, which lets their cache misses overlap. */
const LANES: u32 = 16;
/** A lane: its position in the column, the address of its leg, and the steps taken. */
const LANE_POSITION: usize = 0;
const LANE_LEG: usize = 4;
const LANE_STEPS: usize = 8;
const LANE_BYTES: u32 = 12;
/** A leg: where the next leg starts in the column, and its length, which later gives way to its end in the text. */
const LEG_NEXT: usize = 0;
const LEG_EXTENT: usize = 4;
const LEG_BYTES: u32 = 8;
/** The room starts with a word for each byte value. */
const COUNTS_BYTES: u32 = 4 * 256;
/** The link of the byte that starts the text. It looks like the start of a leg. */
const END: u32 = 0x80000000;

// @inline
function legCount(n: u32): u32 {
  return (n + (1 << LEG_BITS) - 1) >> LEG_BITS;
}

/** The zeroed room that `invertBwt` needs. */
export function inversionBytes(n: u32): u32 {
  return COUNTS_BYTES + LANES * LANE_BYTES + legCount(n) * LEG_BYTES;
}

/** Gives each byte of the column the position that LF takes it to. */
function link(bwt: usize, n: u32, sentinelRow: u32, nextRows: usize, links: usize): void {
  for (; n > <u32>SLICE; n -= SLICE, bwt += SLICE, links += 4 * SLICE) link(bwt, SLICE, sentinelRow, nextRows, links);
  for (let i: u32 = 0; i < n; i++) {
    const counter = nextRows + ((<u32>load<u8>(bwt + i)) << 2);
    const row = load<u32>(counter);
    store<u32>(counter, row + 1);
    store<u32>(links + (i << 2), select(END, row - <u32>(row > sentinelRow), row === sentinelRow));
  }
}

/**
 * Starts the legs from `next` up to `last` as lanes fall free, and after the very last leg walks all lanes to their
 * ends. Takes and returns the `end` of the lanes in use. Without `text` it measures each leg. With it, it writes each
 * backward from the end that stands for its length.
 */
function walkLegs(
  bwt: usize,
  n: u32,
  links: usize,
  lanes: usize,
  text: usize,
  next: u32,
  last: u32,
  end: usize,
): usize {
  for (; next + LANES < last; next += LANES) end = walkLegs(bwt, n, links, lanes, text, next, next + LANES, end);
  const legs = lanes + LANES * LANE_BYTES;
  while (next < last || (last === legCount(n) && end > lanes)) {
    for (; next < last && end < legs; next++, end += LANE_BYTES) {
      store<u32>(end, next << LEG_BITS, LANE_POSITION);
      store<usize>(end, legs + next * LEG_BYTES, LANE_LEG);
      store<u32>(end, text ? load<u32>(legs + next * LEG_BYTES, LEG_EXTENT) : 0, LANE_STEPS);
    }
    for (let lane = end; lane > lanes; ) {
      lane -= LANE_BYTES;
      const position = load<u32>(lane, LANE_POSITION);
      const onward = load<u32>(links + (position << 2));
      const steps = load<u32>(lane, LANE_STEPS) + (text ? -1 : 1);
      if (text) store<u8>(text + steps, load<u8>(bwt + position));
      store<u32>(lane, onward, LANE_POSITION);
      store<u32>(lane, steps, LANE_STEPS);
      if (onward & ((1 << LEG_BITS) - 1)) continue;
      store<u32>(load<usize>(lane, LANE_LEG), onward, LEG_NEXT);
      store<u32>(load<usize>(lane, LANE_LEG), steps, LEG_EXTENT);
      end -= LANE_BYTES;
      memory.copy(lane, end, LANE_BYTES);
    }
  }
  return end;
}

/** The way back, for a sentinel's row from 1 to n; false if no text has this BWT. `links` has room for n words. */
export function invertBwt(bwt: usize, n: u32, sentinelRow: u32, room: usize, links: usize, text: usize): bool {
  const lanes = room + COUNTS_BYTES;
  const legs = lanes + LANES * LANE_BYTES;
  findFirstRows(bwt, n, room);
  link(bwt, n, sentinelRow, room, links);
  walkLegs(bwt, n, links, lanes, 0, 0, legCount(n), lanes);
  // No link leads to position 0 and no two to one position, so the legs from there form a path.
  let left = n;
  for (let position: u32 = n > 0 ? 0 : END; position !== END; ) {
    const leg = legs + (position >> LEG_BITS) * LEG_BYTES;
    const length = load<u32>(leg, LEG_EXTENT);
    store<u32>(leg, left, LEG_EXTENT);
    left -= length;
    position = load<u32>(leg, LEG_NEXT);
  }
  if (left > 0) return false;
  walkLegs(bwt, n, links, lanes, text, 0, legCount(n), lanes);
  return true;
}

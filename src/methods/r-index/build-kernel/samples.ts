/**
 * Chooses the samples of an r-index from the suffix array, with only bit sets beside it.
 *
 * Row 0 is the empty suffix, at position n, and row j > 0 is entry j - 1 of the array. The positions of the rows
 * that end a run of Ψ cut the text into segments, each closed by such an end.
 */

import { hasBit, setBit } from '../../../wasm/assembly/bits';
import { findFirstRows } from '../../../wasm/assembly/counts';
import { SLICE } from '../../../wasm/assembly/slices';
import { keepLoads } from '../../../wasm/assembly/words';
import {
  CHOSEN_INTERVALS,
  CHOSEN_SAMPLES,
  INTERVAL_END,
  INTERVAL_START,
  PAIR_BYTES,
  SAMPLE_POSITION,
  SAMPLE_ROW,
} from '../kernel/layout';

/** Rows whose bytes are loaded ahead, so that their cache misses overlap. */
const AHEAD: u32 = 128;

/** The byte of the last row passed, or -1 for the sentinel, and the row and position that LF maps that row to. */
let lastByte = 0;
let lastMappedRow: u32 = 0;
let lastMappedPosition: u32 = 0;
/** Where the next sample and the next interval go. */
let nextSample: usize = 0;
let nextPair: usize = 0;

// @inline
function positionOf(sa: usize, n: u32, row: u32): u32 {
  return row === 0 ? n : load<u32>(sa + ((row - 1) << 2));
}

/** The start of the segment that `end` closes. */
// @inline
function segmentStart(endPositions: usize, end: u32): u32 {
  let word = end >> 6;
  let bits = load<u64>(endPositions + (word << 3)) & (((<u64>1) << (end & 63)) - 1);
  while (bits === 0 && word > 0) bits = load<u64>(endPositions + (--word << 3));
  return (word << 6) + 64 - <u32>clz(bits);
}

/** Marks the ends that a range of rows shows: the end of a run of the BWT maps by LF to the end of a run of Ψ. */
function markRows(
  text: usize,
  sa: usize,
  n: u32,
  nextRows: usize,
  endRows: usize,
  endPositions: usize,
  from: u32,
  to: u32,
): void {
  for (; from + AHEAD < to; from += AHEAD) markRows(text, sa, n, nextRows, endRows, endPositions, from, from + AHEAD);
  let sum: u32 = 0;
  for (let row = from; row < to; row++) sum += load<u8>(text + positionOf(sa, n, row) - 1);
  keepLoads(sum);
  let previous = lastByte;
  let mappedRow = lastMappedRow;
  let mappedPosition = lastMappedPosition;
  for (let row = from; row < to; row++) {
    const position = positionOf(sa, n, row);
    const byte = position === 0 ? -1 : <i32>load<u8>(text + position - 1);
    if (byte !== previous) {
      setBit(endRows, mappedRow);
      setBit(endPositions, mappedPosition);
    }
    previous = byte;
    if (byte < 0) continue;
    mappedRow = load<u32>(nextRows + (byte << 2));
    mappedPosition = position - 1;
    store<u32>(nextRows + (byte << 2), mappedRow + 1);
  }
  lastByte = previous;
  lastMappedRow = mappedRow;
  lastMappedPosition = mappedPosition;
}

/**
 * Fills the sets of the rows that end a run, and of their positions. They and `nextRows`, a word a byte, start as
 * zeros.
 */
export function markRunEnds(
  text: usize,
  sa: usize,
  n: u32,
  nextRows: usize,
  endRows: usize,
  endPositions: usize,
): void {
  findFirstRows(text, n, nextRows);
  // The sentinel maps to row 0.
  lastByte = -1;
  lastMappedRow = 0;
  lastMappedPosition = n;
  markRows(text, sa, n, nextRows, endRows, endPositions, 0, n + 1);
  setBit(endRows, lastMappedRow);
  setBit(endPositions, lastMappedPosition);
}

/**
 * Keeps as few ends as leave a kept one at most `sampling` after every end, and after every position of a segment
 * too short to be an interval. Reports how many those are, and how many segments are longer.
 */
export function chooseSamples(endPositions: usize, n: u32, sampling: u32, kept: usize, chosen: usize): void {
  let count: u32 = 1;
  let nearest = n;
  setBit(kept, n);
  let intervals: u32 = 0;
  for (let after = n + 1; after > 0; ) {
    const end = after - 1;
    after = segmentStart(endPositions, end);
    const isInterval = end - after >= sampling;
    intervals += <u32>isInterval;
    if (nearest - (isInterval ? end : after) > sampling) {
      setBit(kept, end);
      nearest = end;
      count++;
    }
  }
  store<u32>(chosen, count, CHOSEN_SAMPLES);
  store<u32>(chosen, intervals, CHOSEN_INTERVALS);
}

/**
 * Writes each sample as (row, position), and each interval as (its segment's end, the position of the next row).
 * `readRows`, unless 0, gets the row of each position that is a multiple of 2^readShift.
 */
export function collectSamples(
  sa: usize,
  n: u32,
  sampling: u32,
  endRows: usize,
  endPositions: usize,
  kept: usize,
  samples: usize,
  pairs: usize,
  readRows: usize,
  readShift: u32,
): void {
  nextSample = samples;
  nextPair = pairs;
  collectRows(sa, n, sampling, endRows, endPositions, kept, readRows, readShift, 0, n + 1);
}

function collectRows(
  sa: usize,
  n: u32,
  sampling: u32,
  endRows: usize,
  endPositions: usize,
  kept: usize,
  readRows: usize,
  readShift: u32,
  from: u32,
  to: u32,
): void {
  for (; from + SLICE < to; from += SLICE) {
    collectRows(sa, n, sampling, endRows, endPositions, kept, readRows, readShift, from, from + SLICE);
  }
  for (let row = from; row < to; row++) {
    const position = positionOf(sa, n, row);
    if (readRows && (position & ((1 << readShift) - 1)) === 0)
      store<u32>(readRows + ((position >> readShift) << 2), row);
    if (!hasBit(endRows, row)) continue;
    if (hasBit(kept, position)) {
      store<u32>(nextSample, row, SAMPLE_ROW);
      store<u32>(nextSample, position, SAMPLE_POSITION);
      nextSample += PAIR_BYTES;
    }
    // The last row closes a segment of one position, so an interval always has a next row.
    if (position - segmentStart(endPositions, position) >= sampling) {
      store<u32>(nextPair, position, INTERVAL_START);
      store<u32>(nextPair, positionOf(sa, n, row + 1), INTERVAL_END);
      nextPair += PAIR_BYTES;
    }
  }
}

/**
 * Turns those pairs into the (start, end) of the positions that φ maps onto the segment, and notes the segment's
 * start.
 */
export function resolveIntervals(pairs: usize, count: u32, endPositions: usize, targets: usize): void {
  for (let i: u32 = 0; i < count; i++) {
    const pair = pairs + i * PAIR_BYTES;
    const segmentEnd = load<u32>(pair, INTERVAL_START);
    const last = load<u32>(pair, INTERVAL_END);
    const target = segmentStart(endPositions, segmentEnd);
    store<u32>(pair, last - (segmentEnd - target), INTERVAL_START);
    store<u32>(pair, last + 1, INTERVAL_END);
    store<u32>(targets + (i << 2), target);
  }
}

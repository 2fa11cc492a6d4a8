/**
 * The greedy parse in linear time, by previous and next smaller values (Kärkkäinen, Kempa and Puglisi).
 *
 * Of the suffixes that start before a position, the one that shares most with it is its nearest such neighbour in the
 * suffix array, on one side or the other. Both are found for all positions by one scan with a stack, and compared with
 * the text only where a phrase starts.
 */

import { commonLength } from '../../../wasm/assembly/compare';
import { SLICE } from '../../../wasm/assembly/slices';
import { get, set } from '../../../wasm/assembly/words';

/** The phrases written so far. */
let count = 0;

/** Scans a range of entries, where entry n stands for the end. Takes and returns the size of the stack. */
function scanEntries(sa: usize, n: i32, neighbours: usize, from: i32, to: i32, size: i32): i32 {
  for (; from + SLICE < to; from += SLICE) size = scanEntries(sa, n, neighbours, from, from + SLICE, size);
  let top = size > 0 ? get(sa, size - 1) : -1;
  for (let i = from; i < to; i++) {
    // The stack ascends, so an entry's previous smaller value lies under it, and its next one is what pops it.
    const next = i < n ? get(sa, i) : -1;
    while (top > next) {
      const below = --size > 0 ? get(sa, size - 1) : -1;
      store<u64>(neighbours + ((<usize>top) << 3), <u64>(<u32>below) | ((<u64>next) << 32));
      top = below;
    }
    if (i < n) set(sa, size++, (top = next));
  }
  return size;
}

/** Gives each position its two neighbours, or -1. The scanned part of `sa` serves as the stack, which spoils it. */
export function findSmallerValues(sa: usize, n: i32, neighbours: usize): void {
  scanEntries(sa, n, neighbours, 0, n + 1, 0);
}

/** Writes phrases until they reach `to`, and returns where they end. */
function parseRange(text: usize, n: i32, neighbours: usize, lengths: usize, triples: i32, at: i32, to: i32): i32 {
  while (at + SLICE < to) at = parseRange(text, n, neighbours, lengths, triples, at, at + SLICE);
  for (; at < to; count++) {
    let length = 0;
    let distance = 0;
    for (let side = 0; side < 2; side++) {
      const source = get(neighbours, 2 * at + side);
      const shared = source < 0 ? 0 : commonLength(text + source, text + at, n - at - triples);
      if (shared <= length) continue;
      length = shared;
      distance = at - source;
    }
    set(lengths, count, length);
    set(neighbours, count, distance);
    at += max(1, length + triples);
  }
  return at;
}

/** Writes each phrase's length to `lengths`, and its distance over the start of `neighbours`. Returns their number. */
export function parseGreedily(text: usize, n: i32, neighbours: usize, lengths: usize, triples: i32): i32 {
  count = 0;
  parseRange(text, n, neighbours, lengths, triples, 0, n);
  return count;
}

/** The byte before a position, or -1 for the sentinel. */
// @inline
function symbolBefore(text: usize, position: i32): i32 {
  return position > 0 ? <i32>load<u8>(text + position - 1) : -1;
}

/** How many entries of a range start a run of the BWT. The row before the first is that of position n. */
function countRunStarts(text: usize, sa: usize, n: i32, from: i32, to: i32): i32 {
  let starts = 0;
  for (; from + SLICE < to; from += SLICE) starts += countRunStarts(text, sa, n, from, from + SLICE);
  let last = symbolBefore(text, from > 0 ? get(sa, from - 1) : n);
  for (let i = from; i < to; i++) {
    const symbol = symbolBefore(text, get(sa, i));
    starts += <i32>(symbol !== last);
    last = symbol;
  }
  return starts;
}

/** The runs of the BWT, the sentinel's included. */
export function countBwtRuns(text: usize, sa: usize, n: i32): i32 {
  return 1 + countRunStarts(text, sa, n, 0, n);
}

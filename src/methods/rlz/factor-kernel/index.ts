/** Greedy relative Lempel-Ziv parsing: each phrase is the longest match in the reference, by binary search. */

import { commonLength } from '../../../wasm/assembly/compare';
import { SLICE } from '../../../wasm/assembly/slices';
import { get, set } from '../../../wasm/assembly/words';

/** The source of a phrase of literals. */
const LITERAL = -1;

let bestSource = 0;
/** The phrases written so far, where the last copy ends, and how far its source lies from it. */
let count = 0;
let literals = 0;
let shift = 0;

/** The longest match is a neighbour of the row where the text would sort. Its start is left in `bestSource`. */
function longestMatch(reference: usize, referenceLength: i32, suffixes: usize, text: usize, length: i32): i32 {
  let best = 0;
  let low = 0;
  let high = referenceLength;
  let lowCommon = 0;
  let highCommon = 0;
  while (low < high && best < length) {
    const middle = (low + high) >>> 1;
    const source = get(suffixes, middle);
    const suffix = reference + <usize>source;
    const most = min(length, referenceLength - source);
    // Every suffix between the two bounds shares with the text what both of them do.
    const known = min(lowCommon, highCommon);
    const common = known + commonLength(suffix + <usize>known, text + <usize>known, most - known);
    if (common > best) {
      best = common;
      bestSource = source;
    }
    if (common === most || load<u8>(suffix + <usize>common) < load<u8>(text + <usize>common)) {
      low = middle + 1;
      lowCommon = common;
    } else {
      high = middle;
      highCommon = common;
    }
  }
  return best;
}

/** Parses until it reaches `to`, and returns where it stopped. */
function parseRange(
  reference: usize,
  referenceLength: i32,
  suffixes: usize,
  text: usize,
  length: i32,
  leastCopy: i32,
  starts: usize,
  sources: usize,
  at: i32,
  to: i32,
): i32 {
  while (at + SLICE < to) {
    at = parseRange(reference, referenceLength, suffixes, text, length, leastCopy, starts, sources, at, at + SLICE);
  }
  while (at < to) {
    const size = longestMatch(reference, referenceLength, suffixes, text + <usize>at, length - at);
    if (size < leastCopy) {
      at += max(size, 1);
      continue;
    }
    // Among equals, the copy that goes on from the one before is the cheapest to store.
    const expected = at + shift;
    const fits = expected >= 0 && expected + size <= referenceLength;
    const goesOn = fits && commonLength(reference + <usize>expected, text + <usize>at, size) === size;
    let source = goesOn ? expected : bestSource;
    let start = at;
    while (start > literals && source > 0 && load<u8>(reference + source - 1) === load<u8>(text + start - 1)) {
      start--;
      source--;
    }
    if (start > literals) {
      set(starts, count, literals);
      set(sources, count++, LITERAL);
    }
    set(starts, count, start);
    set(sources, count++, source);
    shift = source - start;
    at += size;
    literals = at;
  }
  return at;
}

/**
 * Writes each phrase's start and source, and returns their number. Matches shorter than `leastCopy` become
 * literals, which join into runs; a copy then takes back those of the literals before it that it also matches.
 */
export function factorize(
  reference: usize,
  referenceLength: i32,
  suffixes: usize,
  text: usize,
  length: i32,
  leastCopy: i32,
  starts: usize,
  sources: usize,
): i32 {
  count = 0;
  literals = 0;
  shift = 0;
  parseRange(reference, referenceLength, suffixes, text, length, leastCopy, starts, sources, 0, length);
  if (length > literals) {
    set(starts, count, literals);
    set(sources, count++, LITERAL);
  }
  return count;
}

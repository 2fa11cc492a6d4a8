/**
 * LZSS (Storer and Szymanski): each token is a byte, or a copy from a window of the text before it.
 *
 * Chains link the earlier positions of each hashed 3-byte string, nearest first. Tokens are two lists of 16-bit
 * numbers: symbols (a byte, or 256 plus a copy's length less 3), and each copy's distance less 1.
 */

import { commonLength } from '../../wasm/assembly/compare';
import { SLICE } from '../../wasm/assembly/slices';
import { COPY, LONGEST_COPY, SHORTEST_COPY } from './layout';

/** The shortest copy costs more than its bytes from beyond this distance. */
const TOO_FAR: i32 = 4096;
/** Links of a chain that one search follows, which bounds the time per byte. */
const MOST_LINKS: i32 = 48;
/** A copy this long is taken without trying the next byte. */
const GOOD_ENOUGH: i32 = 32;
const WINDOW_MASK: i32 = 0xffff;

let hashShift: u32 = 0;
let heads: usize = 0;
let links: usize = 0;
/** The distance of the copy that `longestCopy` last found. */
let distance: i32 = 0;
/** The addresses of the next token's symbol and distance. */
let nextSymbol: usize = 0;
let nextDistance: usize = 0;

/** Enters a position in its chain, and returns the one before it there, or -1. */
// @inline
function insert(text: usize, position: i32): i32 {
  const head = heads + ((((load<u32>(text + position) << 8) * 0x9e3779b1) >> hashShift) << 2);
  const previous = load<i32>(head) - 1;
  store<i32>(head, position + 1);
  store<i32>(links + ((position & WINDOW_MASK) << 2), previous);
  return previous;
}

/** Inserts the position, and returns the length of its longest copy if that is over `least`, else 0. */
function longestCopy(text: usize, n: i32, position: i32, window: i32, least: i32): i32 {
  const most = min(LONGEST_COPY, n - position);
  if (most < SHORTEST_COPY) return 0;
  const oldest = max(position - window, 0);
  let best = least;
  let source = insert(text, position);
  for (let linksLeft = MOST_LINKS; linksLeft > 0 && source >= oldest && best < most; linksLeft--) {
    if (load<u16>(text + source + best - 1) === load<u16>(text + position + best - 1)) {
      const length = commonLength(text + source, text + position, most);
      if (length > best && (length > SHORTEST_COPY || position - source <= TOO_FAR)) {
        best = length;
        distance = position - source;
      }
    }
    // The link of a source a whole window back has just been overwritten.
    if (source === oldest) break;
    source = load<i32>(links + ((source & WINDOW_MASK) << 2));
  }
  return best > least ? best : 0;
}

// @inline
function putSymbol(symbol: i32): void {
  store<u16>(nextSymbol, symbol);
  nextSymbol += 2;
}

/** Writes tokens until they reach `to`, and returns where they end. */
function parseRange(text: usize, n: i32, window: i32, lazy: bool, position: i32, to: i32): i32 {
  while (position + SLICE < to) position = parseRange(text, n, window, lazy, position, position + SLICE);
  while (position < to) {
    let length = longestCopy(text, n, position, window, SHORTEST_COPY - 1);
    let inserted = position + 1;
    // Lazy matching: while the next byte starts a longer copy, this one goes as it is.
    while (lazy && length > 0 && length < GOOD_ENOUGH) {
      const longer = longestCopy(text, n, inserted++, window, length);
      if (longer === 0) break;
      putSymbol(load<u8>(text + position++));
      length = longer;
    }
    putSymbol(length ? COPY + length : load<u8>(text + position));
    if (length) {
      store<u16>(nextDistance, distance - 1);
      nextDistance += 2;
    }
    position += max(length, 1);
    for (; inserted < position; inserted++) insert(text, inserted);
  }
  return position;
}

/**
 * Takes 2^hashBits zeroed heads, and a link for each position of the window. Returns the number of symbols, and
 * writes the number of distances to the word at `copyCount`.
 */
export function parse(
  text: usize,
  n: i32,
  window: i32,
  lazy: bool,
  zeroedHeads: usize,
  hashBits: u32,
  windowLinks: usize,
  symbols: usize,
  distances: usize,
  copyCount: usize,
): u32 {
  heads = zeroedHeads;
  hashShift = 32 - hashBits;
  links = windowLinks;
  nextSymbol = symbols;
  nextDistance = distances;
  parseRange(text, n, window, lazy, 0, n);
  store<u32>(copyCount, (nextDistance - distances) >> 1);
  return <u32>((nextSymbol - symbols) >> 1);
}

/** Takes and returns a position in the text, or -1 at a token that does not fit or whose distance is missing. */
function expandTokens(symbols: usize, count: u32, distancesEnd: usize, text: usize, n: i32, position: i32): i32 {
  for (; count > <u32>SLICE; count -= SLICE, symbols += 2 * SLICE) {
    if ((position = expandTokens(symbols, SLICE, distancesEnd, text, n, position)) < 0) return -1;
  }
  for (let i: u32 = 0; i < count; i++) {
    const symbol = <i32>load<u16>(symbols + (i << 1));
    if (symbol < 256) {
      if (position === n) return -1;
      store<u8>(text + position++, symbol);
      continue;
    }
    const length = symbol - COPY;
    const back = <i32>load<u16>(nextDistance) + 1;
    if ((nextDistance += 2) > distancesEnd || back > position || length > min(LONGEST_COPY, n - position)) return -1;
    const to = text + position;
    if (back >= 16) for (let at = 0; at < length; at += 16) v128.store(to + at, v128.load(to + at - back));
    else for (let at = 0; at < length; at++) store<u8>(to + at, load<u8>(to + at - back));
    position += length;
  }
  return position;
}

/** Returns whether the tokens make just `n` bytes with just `distanceCount` distances. */
export function expand(symbols: usize, count: u32, distances: usize, distanceCount: u32, text: usize, n: i32): bool {
  const distancesEnd = distances + 2 * distanceCount;
  nextDistance = distances;
  return expandTokens(symbols, count, distancesEnd, text, n, 0) === n && nextDistance === distancesEnd;
}

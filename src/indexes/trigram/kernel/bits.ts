/**
 * The two codes of a page of lists. Bits fill each byte from its low end. A position is an address times eight, and
 * each function takes the one where it starts. Writers return the next, and readers leave it in `afterRead`.
 */

export let afterRead: u64 = 0;

// @inline
function peek(position: u64): u32 {
  return <u32>(load<u64>(<usize>(position >> 3)) >> (position & 7));
}

/** Writes into zeroed memory. Unless `writing`, it only counts. */
// @inline
function put(position: u64, code: u64, width: u32, writing: bool): u64 {
  const address = <usize>(position >> 3);
  if (writing) store<u64>(address, load<u64>(address) | (code << (position & 7)));
  return position + width;
}

/** Elias gamma, for 1 to 2^20. */
// @inline
export function writeGamma(position: u64, value: u32): u64 {
  const width = 31 - clz(value);
  return put(position, (((<u64>value ^ ((<u64>1) << width)) << 1) | 1) << width, 2 * width + 1, true);
}

// @inline
export function readGamma(position: u64): u32 {
  const width = ctz(peek(position) | (1 << 20));
  afterRead = position + 2 * width + 1;
  return (1 << width) | (peek(position + width + 1) & ((1 << width) - 1));
}

/**
 * A minimal binary code for a value below `bound`. Its short codes go to the middle values, or to those at both ends:
 * the median of a list tends to the middle of its range, and a last single block to a neighbour.
 */
// @inline
export function writeMinimal(position: u64, value: u32, bound: u32, middle: bool, writing: bool): u64 {
  const width = 31 - clz(bound);
  const shortCodes = ((<u32>2) << width) - bound;
  let turned = value + turnOf(bound, shortCodes, middle);
  if (turned >= bound) turned -= bound;
  if (turned < shortCodes) return put(position, turned, width, writing);
  const long = turned + shortCodes;
  return put(position, (long >> 1) | ((long & 1) << width), width + 1, writing);
}

// @inline
export function readMinimal(position: u64, bound: u32, middle: bool): u32 {
  const width = 31 - clz(bound);
  const shortCodes = ((<u32>2) << width) - bound;
  const bits = peek(position);
  const low = bits & (((<u32>1) << width) - 1);
  const isLong = low >= shortCodes;
  afterRead = position + width + <u64>isLong;
  const turned = select(((low << 1) | ((bits >> width) & 1)) - shortCodes, low, isLong);
  const turn = turnOf(bound, shortCodes, middle);
  return turned >= turn ? turned - turn : turned + bound - turn;
}

/** What is added to a value, modulo the bound, to bring the favoured ones to the front. */
// @inline
function turnOf(bound: u32, shortCodes: u32, middle: bool): u32 {
  return middle ? bound - ((bound - shortCodes) >> 1) : shortCodes >> 1;
}

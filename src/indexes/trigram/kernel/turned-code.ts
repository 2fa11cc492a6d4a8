/**
 * Truncated binary whose short codes go to the middle values, or to those at both ends: the median of a list tends to
 * the middle of its range, and a last single block to a neighbour.
 */
import { readBelow, shortCodesOf, writeBelow } from '../../../wasm/assembly/bit-stream';
import { log2 } from '../../../wasm/assembly/bits';

/** What is added to a value, modulo the bound, to bring the favoured ones to the front. */
// @inline
function turnOf(bound: u32, middle: bool): u32 {
  return middle ? bound - ((bound - shortCodesOf(bound)) >> 1) : shortCodesOf(bound) >> 1;
}

/** Returns the bits of the code. Unless `writing`, it only counts them. */
// @inline
export function writeTurned(value: u32, bound: u32, middle: bool, writing: bool): u32 {
  let turned = value + turnOf(bound, middle);
  if (turned >= bound) turned -= bound;
  if (writing) writeBelow(turned, bound);
  return log2(bound) + <u32>(turned >= shortCodesOf(bound));
}

// @inline
export function readTurned(bound: u32, middle: bool): u32 {
  const turned = readBelow(bound);
  const turn = turnOf(bound, middle);
  return turned >= turn ? turned - turn : turned + bound - turn;
}

/** Codes the runs of a BWT into blocks, each byte's runs apart. The sentinel is not among the bytes. */

import { lowMask, poke } from '../../../wasm/assembly/bits';
import { SLICE } from '../../../wasm/assembly/slices';
import {
  BLOCK_BITS,
  BLOCK_BYTES,
  CLASSES,
  CURSOR_BASE,
  CURSOR_BITS_LEFT,
  CURSOR_BLOCK,
  CURSOR_BYTES,
  CURSOR_ROW,
  HEADER_BASE,
  HEADER_ROW,
  PAIR_BYTES,
} from '../kernel/layout';
import { classOf, lowBitsOf } from '../kernel/run-code';

/** The end of the run that starts at `start`. The sentinel's row, which precedes byte `sentinel`, ends a run too. */
// @inline
function runEnd(bwt: usize, n: u32, sentinel: u32, start: u32): u32 {
  const limit = start < sentinel ? sentinel : n;
  const byte = v128.load8_splat(bwt + start);
  for (let at = start; at < limit; at += 16) {
    const differing = i8x16.bitmask(i8x16.ne(v128.load(bwt + at), byte));
    if (differing) return min<u32>(at + ctz(differing), limit);
  }
  return limit;
}

/** Moves a byte's cursor past a run, and returns the gap before the run. */
// @inline
function passRun(cursor: usize, sentinel: u32, start: u32, length: u32): u32 {
  const value = start + <u32>(start >= sentinel);
  const gap = value - load<u32>(cursor, CURSOR_BASE);
  store<u32>(cursor, value + length, CURSOR_BASE);
  store<u32>(cursor, load<u32>(cursor, CURSOR_ROW) + length, CURSOR_ROW);
  return gap;
}

/** Counts the code's symbols for the runs that start in a range, and returns their end. Cursors start as zeros. */
export function countRuns(bwt: usize, n: u32, sentinel: u32, cursors: usize, counts: usize, start: u32, to: u32): u32 {
  while (start + SLICE < to) start = countRuns(bwt, n, sentinel, cursors, counts, start, start + SLICE);
  while (start < to) {
    const length = runEnd(bwt, n, sentinel, start) - start;
    const gap = passRun(cursors + <u32>load<u8>(bwt + start) * CURSOR_BYTES, sentinel, start, length);
    const counter = counts + ((classOf(gap) * CLASSES + classOf(length)) << 2);
    store<u32>(counter, load<u32>(counter) + 1);
    start += length;
  }
  return start;
}

// @inline
function append(block: usize, bit: u32, value: u32, bits: u32): void {
  poke(block, bit, value & lowMask(bits));
}

/**
 * Writes headers, and the runs that start in a range into zeroed blocks. Returns their end. With `blocks` 0 it only
 * moves the cursors, which counts the blocks.
 */
export function codeRuns(
  bwt: usize,
  n: u32,
  sentinel: u32,
  cursors: usize,
  codes: usize,
  headers: usize,
  blocks: usize,
  start: u32,
  to: u32,
): u32 {
  while (start + SLICE < to) start = codeRuns(bwt, n, sentinel, cursors, codes, headers, blocks, start, start + SLICE);
  while (start < to) {
    const cursor = cursors + <u32>load<u8>(bwt + start) * CURSOR_BYTES;
    const row = load<u32>(cursor, CURSOR_ROW);
    const base = load<u32>(cursor, CURSOR_BASE);
    const length = runEnd(bwt, n, sentinel, start) - start;
    const gap = passRun(cursor, sentinel, start, length);
    const code = load<u32>(codes + ((classOf(gap) * CLASSES + classOf(length)) << 2));
    const codeBits = code & 255;
    const gapBits = lowBitsOf(classOf(gap));
    const lengthBits = lowBitsOf(classOf(length));
    let next = load<u32>(cursor, CURSOR_BLOCK);
    let left = load<u32>(cursor, CURSOR_BITS_LEFT);
    if (codeBits + gapBits + lengthBits > left) {
      if (blocks) {
        store<u32>(headers + next * PAIR_BYTES, row, HEADER_ROW);
        store<u32>(headers + next * PAIR_BYTES, base, HEADER_BASE);
      }
      store<u32>(cursor, ++next, CURSOR_BLOCK);
      left = BLOCK_BITS;
    }
    if (blocks) {
      const block = blocks + (next - 1) * BLOCK_BYTES;
      const bit = BLOCK_BITS - left;
      append(block, bit, code >> 8, codeBits);
      append(block, bit + codeBits, gap, gapBits);
      append(block, bit + codeBits + gapBits, length, lengthBits);
    }
    store<u32>(cursor, left - codeBits - gapBits - lengthBits, CURSOR_BITS_LEFT);
    start += length;
  }
  return start;
}

/** Prefix coding of 16-bit symbols, with the tables of coding/prefix-code.ts. Bytes fill from their lowest bit. */

import { lowMask, peek } from '../../wasm/assembly/bits';
import { SLICE } from '../../wasm/assembly/slices';

/** Adds to the 32-bit `counts`, and returns the largest symbol. */
export function countSymbols(symbols: usize, count: u32, counts: usize): u32 {
  let largest: u32 = 0;
  for (; count > <u32>SLICE; count -= SLICE, symbols += 2 * SLICE) {
    largest = max(largest, countSymbols(symbols, SLICE, counts));
  }
  for (let i: u32 = 0; i < count; i++) {
    const symbol = <u32>load<u16>(symbols + (i << 1));
    store<u32>(counts + (symbol << 2), load<u32>(counts + (symbol << 2)) + 1);
    largest = max(largest, symbol);
  }
  return largest;
}

/** Takes and returns a bit offset in the output. */
function putCodes(symbols: usize, count: u32, table: usize, output: usize, position: u64): u64 {
  for (; count > <u32>SLICE; count -= SLICE, symbols += 2 * SLICE) {
    position = putCodes(symbols, SLICE, table, output, position);
  }
  let at = output + <usize>(position >> 3);
  let held = <u32>position & 7;
  let bits = load<u64>(at) & lowMask(held);
  for (let i: u32 = 0; i < count; i++) {
    const entry = load<u32>(table + ((<u32>load<u16>(symbols + (i << 1))) << 2));
    bits |= (<u64>(entry >> 8)) << held;
    held += entry & 255;
    store<u64>(at, bits);
    at += held >> 3;
    bits >>= held & ~7;
    held &= 7;
  }
  return ((<u64>(at - output)) << 3) + held;
}

/** Returns the bytes written: at most two a symbol. */
export function encodeHuffman(symbols: usize, count: u32, table: usize, output: usize): u32 {
  return <u32>((putCodes(symbols, count, table, output, 0) + 7) >> 3);
}

/** Takes and returns a bit offset in the input, or -1 at bits that are no code, or once they are well past `end`. */
function takeCodes(input: usize, end: i64, table: usize, mask: u32, symbols: usize, count: u32, position: i64): i64 {
  for (; count > <u32>SLICE; count -= SLICE, symbols += 2 * SLICE) {
    if ((position = takeCodes(input, end, table, mask, symbols, SLICE, position)) < 0) return -1;
  }
  let bits: u64 = 0;
  let held: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    if (held < 16) {
      if (position > end) return -1;
      bits = peek(input, position);
      held = 57;
    }
    const entry = load<u32>(table + ((<u32>bits & mask) << 2));
    if (entry === 0) return -1;
    store<u16>(symbols + (i << 1), entry >> 8);
    const used = entry & 255;
    bits >>= used;
    held -= used;
    position += used;
  }
  return position;
}

/** Entries are a symbol, times 256, plus its length. Returns whether the input was just `count` codes. */
export function decodeHuffman(input: usize, length: u32, table: usize, mask: u32, symbols: usize, count: u32): bool {
  const end = takeCodes(input, (<i64>length) << 3, table, mask, symbols, count, 0);
  return end >= 0 && (end + 7) >> 3 === <i64>length;
}

/**
 * LZW codes as Unix compress packs them: lowest bit first, in 9 bits and then as many as the largest possible code
 * needs. Codes go in groups of eight, and a change of width or a clear code pads out its group.
 */
import { SLICE } from '../../wasm/assembly/slices';

const NARROWEST: u32 = 9;

/** A packer's record, whose fields are the globals below. */
const FIRST_PHRASE: usize = 0;
const CLEAR_CODE: usize = 4;
const WIDEST: usize = 8;
const WIDTH: usize = 12;
const BOUND: usize = 16;
const IN_GROUP: usize = 20;
const PADDING: usize = 24;
const HELD: usize = 28;
const BITS: usize = 32;
const RECORD_BYTES: u32 = 40;

let firstPhrase: u32 = 0;
let clearCode: i32 = -1;
let widest: u32 = 0;
let width: u32 = 0;
/** One more than the largest code that can come next, if the dictionary had no limit. */
let bound: u32 = 0;
let inGroup: u32 = 0;
/** Bits of padding that are due before the next code. */
let padding: u32 = 0;
let bits: u64 = 0;
let held: u32 = 0;

export function packerBytes(): u32 {
  return RECORD_BYTES;
}

/** The record starts as zeros. */
export function startPacking(packer: usize, symbols: u32, clears: bool, widestCode: u32): void {
  store<u32>(packer, symbols + <u32>clears, FIRST_PHRASE);
  store<i32>(packer, clears ? symbols : -1, CLEAR_CODE);
  store<u32>(packer, widestCode, WIDEST);
  store<u32>(packer, NARROWEST, WIDTH);
  store<u32>(packer, symbols + <u32>clears, BOUND);
}

function enter(packer: usize): void {
  firstPhrase = load<u32>(packer, FIRST_PHRASE);
  clearCode = load<i32>(packer, CLEAR_CODE);
  widest = load<u32>(packer, WIDEST);
  width = load<u32>(packer, WIDTH);
  bound = load<u32>(packer, BOUND);
  inGroup = load<u32>(packer, IN_GROUP);
  padding = load<u32>(packer, PADDING);
  held = load<u32>(packer, HELD);
  bits = load<u64>(packer, BITS);
}

function leave(packer: usize): void {
  store<u32>(packer, width, WIDTH);
  store<u32>(packer, bound, BOUND);
  store<u32>(packer, inGroup, IN_GROUP);
  store<u32>(packer, padding, PADDING);
  store<u32>(packer, held, HELD);
  store<u64>(packer, bits, BITS);
}

// @inline
function changeWidth(next: u32): void {
  padding = (-inGroup & 7) * width;
  inGroup = 0;
  width = next;
}

// @inline
function pass(code: i32): void {
  inGroup++;
  if (code === clearCode) {
    changeWidth(NARROWEST);
    bound = firstPhrase;
  } else if (width < widest && ++bound > (<u32>1) << width) {
    changeWidth(width + 1);
  }
}

/** Returns the whole bytes written: at most 16 a code, and 16 more. */
export function pack(packer: usize, codes: usize, count: u32, output: usize): u32 {
  let at = output;
  for (; count > <u32>SLICE; count -= SLICE, codes += 2 * SLICE) at += pack(packer, codes, SLICE, at);
  enter(packer);
  for (let i: u32 = 0; i < count; i++) {
    if (padding) {
      store<u64>(at, bits);
      store<u64>(at + sizeof<u64>(), 0);
      at += (held + padding) >> 3;
      bits = 0;
      held = 0;
      padding = 0;
    }
    const code = load<u16>(codes + (i << 1));
    bits |= (<u64>code) << held;
    held += width;
    store<u64>(at, bits);
    at += held >> 3;
    bits >>= held & ~7;
    held &= 7;
    pass(code);
  }
  leave(packer);
  return <u32>(at - output);
}

/** Writes the last bits. Returns 1, or 0 if there were none. */
export function finishPacking(packer: usize, output: usize): u32 {
  enter(packer);
  store<u8>(output, <u8>bits);
  return <u32>(held > 0);
}

/** Takes all of the input. Returns the number of codes: at most one a byte. */
export function unpack(packer: usize, input: usize, length: u32, codes: usize): i32 {
  let count = 0;
  for (; length > <u32>SLICE; length -= SLICE, input += SLICE) count += unpack(packer, input, SLICE, codes + 2 * count);
  enter(packer);
  const end = input + length;
  let at = input;
  while (true) {
    if (padding) {
      // A group ends on a byte, so its padding is the bits in hand and then whole bytes.
      const skipped = min((padding - held) >> 3, <u32>(end - at));
      at += skipped;
      padding -= held + (skipped << 3);
      bits = 0;
      held = 0;
    }
    const needed = min((width - held + 7) >> 3, <u32>(end - at));
    bits |= (<u64>(load<u32>(at) & ((1 << (needed << 3)) - 1))) << held;
    held += needed << 3;
    at += needed;
    if (held < width) break;
    const code = <i32>bits & ((1 << width) - 1);
    bits >>= width;
    held -= width;
    store<u16>(codes + (count++ << 1), code);
    pass(code);
  }
  leave(packer);
  return count;
}

/** The bits that `unpack` holds of an unfinished code. A whole stream leaves fewer than eight. */
export function bitsLeft(packer: usize): u32 {
  return load<u32>(packer, HELD);
}

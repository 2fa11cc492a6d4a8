/**
 * Adaptive binary arithmetic coding of 16-bit symbols, tuned for the small numbers that move-to-front gives.
 *
 * A symbol plus 2 is coded as its class (the index of its highest bit, less one) in unary, then its other bits.
 * Each decision has two probabilities: a quick one with almost no context, and a steady one that knows the recent
 * classes. Their mean splits an interval of 32-bit numbers, whose leading bytes leave once they are settled.
 */
import { SLICE } from '../../wasm/assembly/slices';

const CLASSES: u32 = 16;
/** Contexts tell this many classes apart; larger ones count as the last. */
const NEAR_CLASSES: u32 = 4;
const LEVELS: u32 = 16;
/** Only this many of a symbol's lower bits choose a context. */
const TREE_BITS: u32 = 7;
/** A symbol's decisions: one for each class, then a tree for each. */
const DECISIONS: u32 = CLASSES + (CLASSES << (TREE_BITS + 1));
/** Row 0 holds the quick probabilities, and each other row the steady ones of a context. */
const ROWS: u32 = 1 + NEAR_CLASSES * LEVELS;
const QUICK_RATE = 5;
const STEADY_RATE = 7;

let low: u32 = 0;
let high: u32 = 0;
/** The decoder's window on its input. */
let code: u32 = 0;
let cursor: usize = 0;
/** The last symbol's class, and a running mean of the classes, times 256. */
let previous: u32 = 0;
let level: u32 = 0;

export function modelBytes(): u32 {
  return 2 * ROWS * DECISIONS;
}

/** Probabilities are of a one, in 65,536ths, and stored less a half so that zeroed memory is a fresh model. */
// @inline
function adapt(counter: usize, probability: i32, bit: u32, rate: i32): void {
  store<i16>(counter, probability + ((select(32767, -32641, bit) - probability) >> rate));
}

// @inline
function decide(model: usize, row: usize, decision: u32, given: u32, decoding: bool): u32 {
  const quick = <i32>load<i16>(model + (decision << 1));
  const steady = <i32>load<i16>(row + (decision << 1));
  const middle = low + <u32>((<u64>(high - low) * <u64>(quick + steady + 65536)) >> 17);
  const bit = decoding ? <u32>(code <= middle) : given;
  high = select(middle, high, bit);
  low = select(low, middle + 1, bit);
  adapt(model + (decision << 1), quick, bit, QUICK_RATE);
  adapt(row + (decision << 1), steady, bit, STEADY_RATE);
  while ((low ^ high) >> 24 === 0) {
    if (decoding) code = (code << 8) | load<u8>(cursor);
    else store<u8>(cursor, low >> 24);
    cursor++;
    low <<= 8;
    high = (high << 8) | 255;
  }
  return bit;
}

/** Both directions, so that they cannot disagree. Returns false once the coded bytes pass `end`. */
// @inline
function codeSymbols(symbols: usize, count: u32, model: usize, end: usize, decoding: bool): bool {
  for (let i: u32 = 0; i < count; i++) {
    const given: u32 = decoding ? 2 : <u32>load<u16>(symbols + (i << 1)) + 2;
    const givenClass: u32 = 30 - clz(given);
    const context = min(previous, NEAR_CLASSES - 1) * LEVELS + min(level >> 6, LEVELS - 1);
    const row = model + 2 * DECISIONS * (1 + context);
    let kind: u32 = 0;
    while (kind < CLASSES - 1 && decide(model, row, kind, <u32>(kind < givenClass), decoding)) kind++;
    const tree = CLASSES + (kind << (TREE_BITS + 1));
    // The bits of a large symbol are too many to learn in every context.
    const treeRow = kind < 2 ? row : model + 2 * DECISIONS;
    let value: u32 = 1;
    for (let digit = <i32>kind; digit >= 0; digit--) {
      const node = value >> (TREE_BITS + 1) ? 0 : value;
      value = (value << 1) | decide(model, treeRow, tree + node, (given >> digit) & 1, decoding);
    }
    if (cursor > end || value - 2 > 0xffff) return false;
    if (decoding) store<u16>(symbols + (i << 1), value - 2);
    previous = kind;
    level = (7 * level + (kind << 8)) >> 3;
  }
  return true;
}

function encodeSymbols(symbols: usize, count: u32, model: usize, end: usize): bool {
  for (; count > <u32>SLICE; count -= SLICE, symbols += 2 * SLICE) {
    if (!encodeSymbols(symbols, SLICE, model, end)) return false;
  }
  return codeSymbols(symbols, count, model, end, false);
}

function decodeSymbols(symbols: usize, count: u32, model: usize, end: usize): bool {
  for (; count > <u32>SLICE; count -= SLICE, symbols += 2 * SLICE) {
    if (!decodeSymbols(symbols, SLICE, model, end)) return false;
  }
  return codeSymbols(symbols, count, model, end, true);
}

function start(coded: usize): void {
  cursor = coded;
  low = 0;
  high = u32.MAX_VALUE;
  previous = 0;
  level = 0;
}

/** `model` starts as zeros. Returns the bytes written, or -1 if `room` is too little; 128 more may be touched. */
export function encodeArithmetic(symbols: usize, count: u32, model: usize, output: usize, room: u32): i32 {
  start(output);
  if (!encodeSymbols(symbols, count, model, output + room)) return -1;
  store<u32>(cursor, bswap<u32>(low));
  return <i32>(cursor + 4 - output);
}

/** Returns whether the input was just `count` symbols. */
export function decodeArithmetic(input: usize, length: u32, model: usize, symbols: usize, count: u32): bool {
  code = bswap<u32>(load<u32>(input));
  start(input + 4);
  return decodeSymbols(symbols, count, model, input + length) && cursor === input + length && code === low;
}

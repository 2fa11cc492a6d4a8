/**
 * The kernels' stream of bits, and its two codes. Bits fill each byte from its low end, and eight bytes are touched
 * at a time. One stream is written and one is read at a time, within a call of the kernel.
 *
 * Elias gamma gives a number of k + 1 binary digits as k zeros, a one, and its k low digits. Truncated binary gives a
 * number below a bound that writer and reader both know: with k = floor(log2 bound), the first 2^(k+1) - bound values
 * take k bits and the others one more, so every bit string decodes to a number in range.
 */
import { log2, peek } from './bits';

/** The address of the byte that the next bit is written to, and the bits that it has so far. */
export let nextByte: usize = 0;
let pending: u64 = 0;
let pendingCount = 0;
/** The address of the next bit to read, times eight. */
export let cursor: u64 = 0;

export function startBits(out: usize): void {
  nextByte = out;
  pending = 0;
  pendingCount = 0;
}

/** Up to 56 bits. */
// @inline
export function writeBits(value: u64, count: i32): void {
  const bits = pending | (value << (<u64>pendingCount));
  const total = pendingCount + count;
  store<u64>(nextByte, bits);
  nextByte += <usize>(total >> 3);
  pending = bits >> <u64>(total & ~7);
  pendingCount = total & 7;
}

/** The address after the last byte that was written to. */
export function endBits(): usize {
  return nextByte + <usize>(pendingCount > 0);
}

/** Reads on from a bit offset from an address. */
// @inline
export function seekBit(address: usize, bit: u64): void {
  cursor = ((<u64>address) << 3) + bit;
}

/** The offset of the next bit to read from an address. */
// @inline
export function bitOffset(address: usize): i32 {
  return <i32>(cursor - ((<u64>address) << 3));
}

// @inline
export function gammaBits(value: i32): i32 {
  return 2 * log2(value) + 1;
}

/** What follows the zeros of a gamma code. */
// @inline
export function gammaTail(value: u32): u32 {
  return ((value ^ (1 << log2(value))) << 1) | 1;
}

/** `digits` start after the code's zeros and its one. */
// @inline
export function gammaValue(digits: u32, zeros: u32): u32 {
  return (1 << zeros) | (digits & ((1 << zeros) - 1));
}

/** For a value from 1 to 2^20. */
export function writeGamma(value: u32): void {
  writeBits((<u64>gammaTail(value)) << log2(value), gammaBits(value));
}

/** Damaged data gives a value below 2^21. */
// @inline
export function readGamma(): u32 {
  const bits = peek(0, cursor);
  const zeros = ctz(<u32>bits | (1 << 20));
  cursor += 2 * zeros + 1;
  return gammaValue(<u32>(bits >> (zeros + 1)), zeros);
}

/** How many of the values below a bound have the shorter code. */
// @inline
export function shortCodesOf(bound: u32): u32 {
  return ((<u32>2) << log2(bound)) - bound;
}

// @inline
export function writeBelow(value: u32, bound: u32): void {
  const width = log2(bound);
  const isLong = value >= shortCodesOf(bound);
  const long = value + shortCodesOf(bound);
  writeBits(select((long >> 1) | ((long & 1) << width), value, isLong), width + <u32>isLong);
}

// @inline
export function readBelow(bound: u32): u32 {
  const width = log2(bound);
  const shortCodes = shortCodesOf(bound);
  const bits = <u32>peek(0, cursor);
  const low = bits & (((<u32>1) << width) - 1);
  const isLong = low >= shortCodes;
  cursor += width + <u32>isLong;
  return select(((low << 1) | ((bits >> width) & 1)) - shortCodes, low, isLong);
}

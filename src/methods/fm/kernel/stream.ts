/** Packed arrays, and the stream of the stored forms, which checks every step against its end and can skip ahead. */
import { gammaTail, gammaValue } from '../../../wasm/assembly/bit-stream';
import { log2, lowMask, peek, poke, widthOf } from '../../../wasm/assembly/bits';
import { BITS_PER_BLOCK, BLOCK_BYTES, PLAIN_SIZE } from './layout';
import { check } from './state';

/** The bits that one unaligned load is sure to bring. */
export const WINDOW_BITS: u32 = 57;
const ONES_BITS: u32 = 9;
const SIZE_BITS: u32 = 6;

let stream: usize = 0;
let cursor: u64 = 0;
let streamEnd: u64 = 0;

// @inline
export function getPacked(array: usize, width: u32, i: u32): u32 {
  return <u32>(peek(array, <u64>i * width) & lowMask(width));
}

// @inline
export function setPacked(array: usize, width: u32, i: u32, value: u32): void {
  poke(array, <u64>i * width, value);
}

/** For the length of one call to the kernel. A stream to be written must be zeroed from `bit` on. */
export function openStream(address: usize, bytes: u32, bit: u32 = 0): void {
  stream = address;
  cursor = bit;
  streamEnd = (<u64>bytes) << 3;
}

// @inline
export function streamBits(): u32 {
  return <u32>cursor;
}

/** The bytes read or written so far. */
export function streamBytes(): u32 {
  return <u32>((cursor + 7) >> 3);
}

// @inline
export function skip(count: u32): void {
  cursor += count;
  check(cursor <= streamEnd);
}

// @inline
export function putBits(value: u32, count: u32): void {
  skip(count);
  poke(stream, cursor - count, value & lowMask(count));
}

// @inline
export function takeBits(count: u32): u32 {
  skip(count);
  return <u32>(peek(stream, cursor - count) & lowMask(count));
}

// @inline
function putUnary(zeros: u32): void {
  skip(zeros);
  putBits(1, 1);
}

// @inline
function takeUnary(): u32 {
  const start = cursor;
  while (<u32>peek(stream, cursor) === 0) skip(32);
  skip(<u32>ctz(peek(stream, cursor)) + 1);
  return <u32>(cursor - start) - 1;
}

/** For a value of at least 1. */
export function putGamma(value: u32): void {
  skip(log2(value));
  putBits(gammaTail(value), widthOf(value));
}

export function takeGamma(): u32 {
  const extra = takeUnary();
  check(extra < 30);
  return gammaValue(takeBits(extra), extra);
}

// @inline
export function gapLowBits(sampling: u32): u32 {
  return widthOf((sampling - 1) >> 1);
}

/** The unmarked rows between two marked ones, in the Rice code that suits the sampling. */
export function putGap(gap: u32, sampling: u32): void {
  const low = gapLowBits(sampling);
  putUnary(gap >> low);
  putBits(gap, low);
}

// @inline
export function takeGap(sampling: u32): u64 {
  const low = gapLowBits(sampling);
  const high = <u64>takeUnary();
  return (high << low) | takeBits(low);
}

export function putBlockHeader(firstBit: u32, ones: u32, size: u32): void {
  const isMixed = ones % BITS_PER_BLOCK !== 0;
  putBits(firstBit | ((<u32>isMixed) << 1), 2);
  if (isMixed) putBits(ones | (min<u32>(size, PLAIN_SIZE) << ONES_BITS), ONES_BITS + SIZE_BITS);
}

export let headerOnes: u32 = 0;
export let headerSize: u32 = 0;

/** Returns the block's first bit, and sets `headerOnes` and `headerSize`. */
export function takeBlockHeader(): u32 {
  const firstBit = takeBits(1);
  const isMixed = takeBits(1) !== 0;
  headerOnes = isMixed ? takeBits(ONES_BITS) : firstBit * BITS_PER_BLOCK;
  headerSize = isMixed ? takeBits(SIZE_BITS) : 0;
  if (headerSize === PLAIN_SIZE) headerSize = BLOCK_BYTES;
  return firstBit;
}

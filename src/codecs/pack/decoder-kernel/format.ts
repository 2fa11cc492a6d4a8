/**
 * The symbols of a coded block, as the writer and the reader must agree on them (docs/format/text-store.md).
 *
 * A block is a list of phrases. Each starts with a symbol for its kind and the bucket of its length. Contexts depend
 * on earlier phrases and never on copied bytes, so a block's phrases can be read without making its text.
 */

import { log2 } from '../../../wasm/assembly/bits';

export const LITERALS = 0;
/** This kind and the next two reuse one of the three latest distances. */
export const REPEAT = 1;
/** A distance given by its difference from the anchor: that of the latest long copy from far away. */
export const NEAR = 4;
export const FRESH = 5;
export const KINDS = 6;
export const KIND_SYMBOLS = 42;
/** The length bucket of a phrase that ends its block. */
export const REST = 41;
/** The least length of the last context for fresh distances. No other such border lies within a bucket. */
export const LONG = 40;
export const FAR = 16384;
const ANCHOR_LENGTH = 16;

// The first context for a head after each family of phrases. Those after a recent distance start at 0.
export const AFTER_NEAR_COPY = 3;
export const AFTER_FRESH_COPY = 6;
export const AFTER_FAR_COPY = 9;
const AFTER_LITERALS = 12;
export const BLOCK_START = 18;
export const NEAR_CONTEXT = 19;
const FRESH_CONTEXTS = 20;
export const FIRST_LITERAL = 26;
/** One context for each preceding literal. */
export const NEXT_LITERAL = 27;
export const CONTEXTS = NEXT_LITERAL + 256;
/** Phrase heads, distances and literals. Each group has a table for its contexts that lack their own. */
export const GROUPS = 3;

/** Stands for any symbol that a table lacks; eight plain bits follow it. */
export const ESCAPE = 256;
export const SYMBOLS = 257;
export const STATE_BITS = 10;
export const STATES = 1 << STATE_BITS;

// @inline
export function groupOf(context: i32): i32 {
  return <i32>(context >= NEAR_CONTEXT) + <i32>(context >= FIRST_LITERAL);
}

// @inline
export function lengthClass(length: i32): i32 {
  return <i32>(length >= 8) + <i32>(length >= 32);
}

// @inline
export function contextAfterCopy(kind: i32, length: i32, distance: i32): i32 {
  const fresh = select<i32>(AFTER_FAR_COPY, AFTER_FRESH_COPY, distance > FAR);
  const family = select<i32>(fresh, AFTER_NEAR_COPY * <i32>(kind === NEAR), kind === FRESH);
  return family + lengthClass(length);
}

// @inline
export function contextAfterLiterals(before: i32, length: i32): i32 {
  return AFTER_LITERALS + 3 * <i32>(before >= 6) + <i32>(length >= 2) + <i32>(length >= 4);
}

// @inline
export function freshContext(length: i32): i32 {
  const short = <i32>(length >= 5) + <i32>(length >= 7) + <i32>(length >= 10);
  return FRESH_CONTEXTS + short + <i32>(length >= 16) + <i32>(length >= LONG);
}

// @inline
export function movesAnchor(length: i32, distance: i32): bool {
  return <bool>(<i32>(distance > FAR) & <i32>(length >= ANCHOR_LENGTH));
}

/** Lengths to 16 have a bucket each; then there are four to an octave, and from 129 on one. */
// @inline
export function lengthBucket(length: i32): i32 {
  const value = length - 1;
  if (value < 16) return value;
  const octave = log2(value);
  return octave < 7 ? 4 * octave + ((value >> (octave - 2)) & 3) : octave + 21;
}

// @inline
export function lengthBits(bucket: i32): i32 {
  return select<i32>(0, select<i32>((bucket >> 2) - 2, bucket - 21, bucket < 28), bucket < 16);
}

// @inline
export function leastLength(bucket: i32): i32 {
  const leading = select<i32>(bucket, select<i32>(4 + (bucket & 3), 1, bucket < 28), bucket < 16);
  return 1 + (leading << lengthBits(bucket));
}

/** Distances and their differences: a bucket each below 8, then four to an octave. */
export const NUMBER_BUCKETS = 116;

// @inline
export function numberBucket(value: i32): i32 {
  const bits = log2(value | 4) - 2;
  return 4 * bits + (value >> bits);
}

// @inline
export function numberBits(bucket: i32): i32 {
  return max(bucket >> 2, 1) - 1;
}

// @inline
export function leastNumber(bucket: i32): i32 {
  const bits = numberBits(bucket);
  return (bucket - 4 * bits) << bits;
}

/**
 * Packed bases, and the differences that make a text of them.
 *
 * A base is bits 1 and 2 of its letter: A, C, T, G are 0 to 3, and XOR 2 complements. A cursor c >= 0 is base c
 * of the reference, and c < 0 the complement of base -1 - c, so a copy counts upward on either strand.
 *
 * A difference copies from the cursor up to `at`, writes `what`, and moves the cursor to `next`. Since it is named
 * by its position in the reference, the same variant is the same difference in every sample.
 */
import { log2 } from '../../../wasm/assembly/bits';
import {
  BASES,
  DIFFERENCE_AT,
  DIFFERENCE_BYTES,
  DIFFERENCE_END,
  DIFFERENCE_NEXT,
  DIFFERENCE_WHAT,
  KIND_SHIFT,
  SUBSTITUTION,
} from './layout';

export const PAYLOAD: u32 = (1 << KIND_SHIFT) - 1;
export const MOST_BASES = 14;
export const LONGEST_RUN = <i32>(PAYLOAD >> 8);

// @inline
export function letterOf(base: u32): u32 {
  return (0x47544341 >> ((base & 3) << 3)) & 255;
}

/** Where in the text the difference's output ends. */
// @inline
export function endOf(difference: usize): i32 {
  return load<i32>(difference, 4 * DIFFERENCE_END);
}

// @inline
export function startOf(difference: usize): i32 {
  return endOf(difference - DIFFERENCE_BYTES);
}

/** Where its copy starts. */
// @inline
export function cursorOf(difference: usize): i32 {
  return nextOf(difference - DIFFERENCE_BYTES);
}

// @inline
export function atOf(difference: usize): i32 {
  return load<i32>(difference, 4 * DIFFERENCE_AT);
}

// @inline
export function nextOf(difference: usize): i32 {
  return load<i32>(difference, 4 * DIFFERENCE_NEXT);
}

// @inline
export function whatOf(difference: usize): u32 {
  return load<u32>(difference, 4 * DIFFERENCE_WHAT);
}

// @inline
export function setDifference(difference: usize, end: i32, at: i32, next: i32, what: u32): void {
  store<i32>(difference, end, 4 * DIFFERENCE_END);
  store<i32>(difference, at, 4 * DIFFERENCE_AT);
  store<i32>(difference, next, 4 * DIFFERENCE_NEXT);
  store<u32>(difference, what, 4 * DIFFERENCE_WHAT);
}

// @inline
export function kindOf(what: u32): i32 {
  return <i32>(what >> KIND_SHIFT);
}

/** How many bytes a difference writes after its copy. */
// @inline
export function widthOf(what: u32): i32 {
  if (kindOf(what) === SUBSTITUTION) return 1;
  return kindOf(what) === BASES ? log2(<i32>(what & PAYLOAD)) >> 1 : <i32>(what & PAYLOAD) >> 8;
}

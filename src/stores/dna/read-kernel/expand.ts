/** Turns decoded differences into text: a binary search, then 16 bases a store. Writes may run 15 bytes over. */
import { get } from '../../../wasm/assembly/words';
import { atOf, cursorOf, endOf, kindOf, letterOf, startOf, whatOf } from './differences';
import { BASES, CELL_BASES_SHIFT, CELL_SHIFT, DIFFERENCE_BYTES, RUN, SUBSTITUTION } from './layout';

/** The first difference that ends after `position`. */
function differenceAt(head: usize, count: i32, position: i32): usize {
  let difference = head + DIFFERENCE_BYTES;
  for (let left = count; left > 1; ) {
    const half = left >> 1;
    const middle = difference + half * DIFFERENCE_BYTES;
    difference = select<usize>(middle, difference, startOf(middle) <= position);
    left -= half;
  }
  return difference;
}

/**
 * Marks the cells that the text from `from` to `to` copies and that are not loaded, and returns whether any are.
 * For each cell, `loaded` has the offset in the reference up to which it is loaded, and `wanted` a byte for the mark.
 */
export function markMissing(
  loaded: usize,
  wanted: usize,
  head: usize,
  count: i32,
  from: i32,
  to: i32,
  referenceBytes: i32,
): bool {
  let missing = false;
  let difference = differenceAt(head, count, from);
  for (let position = from; position < to; difference += DIFFERENCE_BYTES) {
    const shift = cursorOf(difference) - startOf(difference);
    const first = position + shift;
    const last = min(atOf(difference) + <i32>(kindOf(whatOf(difference)) === SUBSTITUTION), to + shift) - 1;
    position = endOf(difference);
    if (first > last) continue;
    const lastCell = select(~first, last, first < 0) >> CELL_BASES_SHIFT;
    for (let cell = select(~last, first, first < 0) >> CELL_BASES_SHIFT; cell <= lastCell; cell++) {
      if (load<i32>(loaded + 4 * cell) >= min((cell + 1) << CELL_SHIFT, referenceBytes)) continue;
      store<u8>(wanted + cell, 1);
      missing = true;
    }
  }
  return missing;
}

/** Each lane holds one base, anywhere in its byte. Folded into a nibble, a base is 0 to 3 or four times that. */
// @inline
function toLetters(lanes: v128, letters: v128): v128 {
  return i8x16.swizzle(letters, v128.and(v128.or(lanes, i16x8.shr_u(lanes, 4)), i8x16.splat(15)));
}

// @inline
function copyForward(reference: usize, output: usize, base: i32, length: i32): void {
  const letters = i8x16(65, 67, 84, 71, 67, 0, 0, 0, 84, 0, 0, 0, 71, 0, 0, 0);
  const shift = <u64>(2 * (base & 3));
  for (let done = 0, source = reference + (base >> 2); done < length; done += 16, source += 4) {
    const word = i32x4.splat(<i32>(load<u64>(source) >> shift));
    const spread = i8x16.shuffle(word, word, 0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3);
    v128.store(output + done, toLetters(v128.and(spread, i32x4.splat(0xc0300c03)), letters));
  }
}

// @inline
function copyReverse(reference: usize, output: usize, base: i32, length: i32): void {
  const letters = i8x16(84, 71, 65, 67, 71, 0, 0, 0, 65, 0, 0, 0, 67, 0, 0, 0);
  const shift = <u64>(2 * (base & 3) + 2);
  for (let done = 0, source = reference + (base >> 2) - 4; done < length; done += 16, source -= 4) {
    const word = i32x4.splat(<i32>(load<u64>(source) >> shift));
    const spread = i8x16.shuffle(word, word, 3, 3, 3, 3, 2, 2, 2, 2, 1, 1, 1, 1, 0, 0, 0, 0);
    v128.store(output + done, toLetters(v128.and(spread, i32x4.splat(0x030c30c0)), letters));
  }
}

/** Writes `length` bases from a cursor on. */
export function expandCopy(reference: usize, cursor: i32, length: i32, output: usize): void {
  if (cursor >= 0) copyForward(reference, output, cursor, length);
  else copyReverse(reference, output, ~cursor, length);
}

/** Writes the text from `from` to `to`, which lies within the page, and whose cells are loaded. */
export function expand(reference: usize, head: usize, count: i32, from: i32, to: i32, output: usize): void {
  expandFrom(reference, differenceAt(head, count, from), from, to, output);
}

/** `first` is the first difference that ends after `from`. */
function expandFrom(reference: usize, first: usize, from: i32, to: i32, output: usize): void {
  const text = output - from;
  for (let difference = first, position = from; position < to; difference += DIFFERENCE_BYTES) {
    const shift = cursorOf(difference) - startOf(difference);
    const at = atOf(difference);
    const copied = at - shift;
    const cursor = position + shift;
    if (cursor >= 0) copyForward(reference, text + position, cursor, min(copied, to) - position);
    else copyReverse(reference, text + position, ~cursor, min(copied, to) - position);
    if (copied >= to) return;
    const what = whatOf(difference);
    const end = min(endOf(difference), to);
    position = max(position, copied);
    if (kindOf(what) === RUN) {
      memory.fill(text + position, <u8>what, end - position);
    } else if (kindOf(what) === BASES) {
      for (; position < end; position++) store<u8>(text + position, letterOf(what >> (2 * (position - copied))));
    } else {
      const base = select(~at, at, at < 0);
      const code = (<u32>load<u8>(reference + (base >> 2)) >> (2 * (base & 3))) ^ select(2, 0, at < 0);
      store<u8>(text + position, letterOf(code ^ what));
    }
    position = end;
  }
}

/** As `expand`, for ascending ranges given by arrays of starts and lengths. They are joined, and their end is returned. */
export function expandRanges(
  reference: usize,
  head: usize,
  count: i32,
  starts: usize,
  lengths: usize,
  rangeCount: i32,
  output: usize,
): usize {
  let end = output;
  for (let i = 0, difference = differenceAt(head, count, get(starts, 0)); i < rangeCount; end += get(lengths, i++)) {
    while (endOf(difference) <= get(starts, i)) difference += DIFFERENCE_BYTES;
    expandFrom(reference, difference, get(starts, i), get(starts, i) + get(lengths, i), end);
  }
  return end;
}

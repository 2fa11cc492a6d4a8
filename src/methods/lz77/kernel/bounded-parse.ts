/**
 * A parse in which no chain of copies is long (after Bannai, Funakoshi, Hendrian, Matsuda and Puglisi).
 *
 * A phrase is a copy and one stored byte. A stored byte has height 0, and a copied one is one above its source. A
 * copy that overlaps itself is read modulo its distance, so it adds one level however long it is. Where the best
 * source is too high, the sources of that source are tried in turn, as they hold much the same text lower down.
 */

import { hasBit, setBit } from '../../../wasm/assembly/bits';
import { commonLength } from '../../../wasm/assembly/compare';
import { SLICE } from '../../../wasm/assembly/slices';
import { get, set } from '../../../wasm/assembly/words';
import { MOST_HEIGHT } from './layout';
import { lastAtMost } from './words';

/** The words of a range on the sort's stack. `DEPTH` is twice the bytes that agree, plus one if keys must be fetched. */
const FROM = 0;
const TO = 1;
const DEPTH = 2;
const FRAME_WORDS = 3;

const LEAST_STEP = 16;
/** A source that is only just low enough would block the next copy in turn, so a search goes down to this. */
const RESTART_HEIGHT = MOST_HEIGHT / 2;

/** Whether the last call of `usableLength` was stopped by height. */
let blocked = false;
/** The phrases written so far. */
let written = 0;

/** Compares in growing steps, so that a long match that is blocked early costs little. */
function usableLength(text: usize, heights: usize, source: i32, at: i32, most: i32, ceiling: i32): i32 {
  blocked = false;
  let length = 0;
  while (length < most) {
    const step = min(max(length, LEAST_STEP), most - length);
    const end = length + commonLength(text + source + length, text + at + length, step);
    for (let i = length, stop = min(end, at - source); i < stop; i++) {
      blocked = <i32>load<u8>(heights + source + i) >= ceiling;
      if (blocked) return i;
    }
    if (end < length + step) return end;
    length = end;
  }
  return length;
}

/** Writes phrases until they reach `to`, and returns where they end. */
function parseRange(text: usize, n: i32, neighbours: usize, heights: usize, starts: usize, at: i32, to: i32): i32 {
  while (at + SLICE < to) at = parseRange(text, n, neighbours, heights, starts, at, at + SLICE);
  let count = written;
  for (; at < to; count++) {
    let length = 0;
    let best = 0;
    set(starts, count, at);
    for (let side = 0; side < 2; side++) {
      for (let source = get(neighbours, 2 * at + side), tries = 0; source >= 0 && tries < MOST_HEIGHT; tries++) {
        const usable = usableLength(text, heights, source, at, n - at - 1, tries === 0 ? MOST_HEIGHT : RESTART_HEIGHT);
        if (usable > length || (usable === length && source < best)) {
          length = usable;
          best = source;
        }
        if (!blocked) break;
        // Follow the byte that is too high to its own source.
        const phrase = lastAtMost(starts, 0, count, source + usable);
        const from = get(neighbours, phrase);
        source = from + ((source + usable - get(starts, phrase)) % (get(starts, phrase) - from)) - usable;
      }
    }
    set(neighbours, count, best);
    for (let i = 0; i < length; i++) store<u8>(heights + at + i, load<u8>(heights + best + i) + <u8>(best + i < at));
    at += length;
    store<u8>(heights + at++, 0);
  }
  written = count;
  return at;
}

/**
 * Writes the phrases' starts, and one more for the end, to `starts`, and their sources over the start of `neighbours`.
 * Returns their number.
 */
export function parseBounded(text: usize, n: i32, neighbours: usize, heights: usize, starts: usize): i32 {
  written = 0;
  parseRange(text, n, neighbours, heights, starts, 0, n);
  set(starts, written, n);
  return written;
}

/** Lists at `out` the phrase before each of `n` suffixes that is marked. Returns where the list ends. */
function listMarked(sa: usize, n: i32, starts: usize, count: i32, marks: usize, out: usize): usize {
  for (; n > SLICE; n -= SLICE, sa += 4 * SLICE) out = listMarked(sa, SLICE, starts, count, marks, out);
  for (let i = 0; i < n; i++) {
    const start = get(sa, i);
    if (!hasBit(marks, start)) continue;
    store<i32>(out, lastAtMost(starts, 0, count, start) - 1);
    out += 4;
  }
  return out;
}

/** Lists the phrases in the order of the suffixes that follow them. `marks` is a zeroed bit for each byte. */
export function sortByFollowing(sa: usize, n: i32, starts: usize, count: i32, marks: usize, order: usize): void {
  for (let phrase = 1; phrase < count; phrase++) setBit(marks, get(starts, phrase));
  set(order, 0, count - 1);
  listMarked(sa, n, starts, count, marks, order + 4);
}

/** The byte that lies `back` before a phrase's last, plus one; 0 if the phrase is too short. */
// @inline
function keyOf(text: usize, starts: usize, phrase: i32, back: i32): i32 {
  const position = get(starts, phrase + 1) - 1 - back;
  return position < get(starts, phrase) ? 0 : <i32>load<u8>(text + position) + 1;
}

/**
 * Lists the phrases in the order of their bytes read backward, by three-way radix quicksort (Bentley and Sedgewick).
 * A step on one byte has at most 257 sides, so no input makes it slow. `keys` has room for a word a phrase, and
 * `stack` for three words for every two phrases, as the ranges on it are apart and hold two or more.
 */
export function sortByEnding(text: usize, starts: usize, count: i32, keys: usize, stack: usize, order: usize): void {
  for (let phrase = 0; phrase < count; phrase++) set(order, phrase, phrase);
  let top = push(stack, 0, 0, count, 0, true);
  while (top > 0) top = splitRange(text, starts, keys, stack, order, top - FRAME_WORDS);
}

/** Replaces the range at `top` of the stack by its sides, and returns the new top. */
function splitRange(text: usize, starts: usize, keys: usize, stack: usize, order: usize, top: i32): i32 {
  const from = get(stack, top + FROM);
  const to = get(stack, top + TO);
  const back = get(stack, top + DEPTH) >> 1;
  if (get(stack, top + DEPTH) & 1)
    for (let i = from; i < to; i++) set(keys, i, keyOf(text, starts, get(order, i), back));
  const pivot = get(keys, (from + to) >> 1);
  let less = from;
  let greater = to;
  for (let i = from; i < greater; ) {
    const key = get(keys, i);
    if (key < pivot) swap(keys, order, i++, less++);
    else if (key > pivot) swap(keys, order, i, --greater);
    else i++;
  }
  top = push(stack, push(stack, top, from, less, back, false), greater, to, back, false);
  return pivot > 0 ? push(stack, top, less, greater, back + 1, true) : top;
}

// @inline
function push(stack: usize, top: i32, from: i32, to: i32, back: i32, needsKeys: bool): i32 {
  if (to - from < 2) return top;
  set(stack, top + FROM, from);
  set(stack, top + TO, to);
  set(stack, top + DEPTH, 2 * back + <i32>needsKeys);
  return top + FRAME_WORDS;
}

// @inline
function swap(keys: usize, order: usize, a: i32, b: i32): void {
  const key = get(keys, a);
  const phrase = get(order, a);
  set(keys, a, get(keys, b));
  set(order, a, get(order, b));
  set(keys, b, key);
  set(order, b, phrase);
}

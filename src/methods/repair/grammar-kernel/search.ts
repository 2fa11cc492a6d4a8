/**
 * Searches a grammar's sequence from left to right. Rules are summarized in their own order, and only as far as the
 * sequence has needed them. A stored grammar numbers them by first use, so a search that stops early has done little.
 */
import { keepLoads } from '../../../wasm/assembly/words';
import { SUMMARY_BYTES } from '../../summaries/assembly/layout';
import {
  byteSummary,
  collectHits,
  cross,
  enterSearch,
  found,
  HITS,
  join,
  NEXT_INDEX,
  NEXT_START,
  pauseSearch,
  report,
  STACK_BYTES,
  SUMMARIZED,
  TEXT_TAIL,
  tailOf,
} from '../../summaries/assembly/matcher';
import { ENTRY_BYTES, FIRST_RULE, FRAME_BYTES } from './layout';
import { entryOf, LEFT, lengthOf, RIGHT, wordAt } from './rules';

/** A frame of the stack: a symbol whose hits are still to be listed, and where it starts in the text. */
const FRAME_SYMBOL: usize = 0;
const FRAME_START: usize = 4;

/** Symbols whose entries or summaries are loaded ahead of a pass, so that their cache misses overlap. */
const AHEAD: u32 = 64;

// @inline
function summaryOf(summaries: usize, symbol: u32): usize {
  return summaries + symbol * SUMMARY_BYTES;
}

function summarizeRules(table: usize, summaries: usize, first: u32, end: u32): void {
  collectHits(0);
  for (let from = first; from < end; from += AHEAD) {
    const to = min(from + AHEAD, end);
    let sum = 0;
    for (let entry = entryOf(table, from); entry < entryOf(table, to); entry += ENTRY_BYTES) {
      sum += load<i32>(summaryOf(summaries, load<u32>(entry, LEFT)));
      sum += load<i32>(summaryOf(summaries, load<u32>(entry, RIGHT)));
    }
    keepLoads(sum);
    for (let symbol = from; symbol < to; symbol++) {
      const entry = entryOf(table, symbol);
      const left = summaryOf(summaries, load<u32>(entry, LEFT));
      join(summaryOf(summaries, symbol), left, summaryOf(summaries, load<u32>(entry, RIGHT)));
    }
  }
}

function largestOf(words: usize, from: u32, to: u32): u32 {
  let lanes = i32x4.splat(0);
  let i = from;
  for (; i + 4 <= to; i += 4) lanes = i32x4.max_u(lanes, v128.load(words + (i << 2)));
  lanes = i32x4.max_u(lanes, i32x4.shuffle(lanes, lanes, 2, 3, 0, 1));
  let largest = max<u32>(i32x4.extract_lane(lanes, 0), i32x4.extract_lane(lanes, 1));
  for (; i < to; i++) largest = max(largest, wordAt(words, i));
  return largest;
}

/**
 * Summarizes the rules that the next `items` symbols of the sequence need, but no more than `items` of them. Returns
 * the index up to which the sequence can now be searched.
 */
function summarizeAhead(search: usize, table: usize, sequence: usize, count: u32, summaries: usize, items: u32): u32 {
  let summarized = load<u32>(search, SUMMARIZED);
  if (summarized === 0) {
    memory.copy(summaries, byteSummary(0), FIRST_RULE * SUMMARY_BYTES);
    summarized = FIRST_RULE;
  }
  const index = load<u32>(search, NEXT_INDEX);
  const end = min(index + items, count);
  const needed = max(summarized, largestOf(sequence, index, end) + 1);
  const reached = min(needed, summarized + items);
  summarizeRules(table, summaries, summarized, reached);
  store<u32>(search, reached, SUMMARIZED);
  return reached === needed ? end : index;
}

/** Goes on through at most `items` of the `count` symbols, or until it has `most` hits or more. Returns the new hits. */
export function countInSequence(
  search: usize,
  table: usize,
  sequence: usize,
  count: u32,
  summaries: usize,
  items: u32,
  most: i32,
): i32 {
  enterSearch(search);
  const end = summarizeAhead(search, table, sequence, count, summaries, items);
  collectHits(0);
  let inside = 0;
  let tail = load<i32>(search, TEXT_TAIL);
  let index = load<u32>(search, NEXT_INDEX);
  while (index < end && inside + found < most) {
    const to = min(index + AHEAD, end);
    // This loop is also the look-ahead of the next.
    for (let i = index; i < to; i++) inside += load<i32>(summaryOf(summaries, wordAt(sequence, i)), HITS);
    for (; index < to; index++) tail = cross(tail, summaryOf(summaries, wordAt(sequence, index)), 0);
  }
  pauseSearch(search, index, 0, tail, index === count);
  return inside + found;
}

// @inline
function setFrame(frame: usize, symbol: u32, start: i32): void {
  store<u32>(frame, symbol, FRAME_SYMBOL);
  store<i32>(frame, start, FRAME_START);
}

/**
 * Reports the hits inside the symbols on the stack, each of which has some, until there are `most`. Returns the new
 * top. A rule makes way for those of its sides that hold hits, so the stack has at most a frame for each level.
 */
function findInside(table: usize, summaries: usize, stack: usize, filled: usize, most: i32): usize {
  let top = filled;
  while (top > stack && found < most) {
    top -= FRAME_BYTES;
    const symbol = load<u32>(top, FRAME_SYMBOL);
    const start = load<i32>(top, FRAME_START);
    if (symbol < <u32>FIRST_RULE) {
      report(start + 1);
      continue;
    }
    const left = load<u32>(entryOf(table, symbol), LEFT);
    const right = load<u32>(entryOf(table, symbol), RIGHT);
    const border = start + lengthOf(table, left);
    const leftHits = load<i32>(summaryOf(summaries, left), HITS);
    const rightHits = load<i32>(summaryOf(summaries, right), HITS);
    if (load<i32>(summaryOf(summaries, symbol), HITS) > leftHits + rightHits) {
      cross(tailOf(summaryOf(summaries, left)), summaryOf(summaries, right), border);
    }
    setFrame(top, right, border);
    top += <usize>(rightHits > 0) * FRAME_BYTES;
    setFrame(top, left, start);
    top += <usize>(leftHits > 0) * FRAME_BYTES;
  }
  return top;
}

/** As `countInSequence`, and writes the hits' starts. `stack` must last from step to step. */
export function findInSequence(
  search: usize,
  table: usize,
  sequence: usize,
  count: u32,
  summaries: usize,
  stack: usize,
  items: u32,
  most: i32,
  output: usize,
): i32 {
  enterSearch(search);
  const end = summarizeAhead(search, table, sequence, count, summaries, items);
  collectHits(output);
  let tail = load<i32>(search, TEXT_TAIL);
  let start = load<i32>(search, NEXT_START);
  let index = load<u32>(search, NEXT_INDEX);
  // The stack is empty whenever `found` is below `most`.
  let top = findInside(table, summaries, stack, stack + load<usize>(search, STACK_BYTES), most);
  while (index < end && found < most) {
    const to = min(index + AHEAD, end);
    let sum = 0;
    for (let i = index; i < to; i++) {
      sum += load<i32>(summaryOf(summaries, wordAt(sequence, i))) + lengthOf(table, wordAt(sequence, i));
    }
    keepLoads(sum);
    for (; index < to && found < most; index++) {
      const symbol = wordAt(sequence, index);
      tail = cross(tail, summaryOf(summaries, symbol), start);
      if (load<i32>(summaryOf(summaries, symbol), HITS)) {
        setFrame(stack, symbol, start);
        top = findInside(table, summaries, stack, stack + FRAME_BYTES, most);
      }
      start += lengthOf(table, symbol);
    }
  }
  store<usize>(search, top - stack, STACK_BYTES);
  pauseSearch(search, index, start, tail, index === count && top === stack);
  return found;
}

/**
 * Reads a text held as a grammar. A table has an entry for each symbol, the 256 bytes included, and
 * the text is the expansion of a sequence of 32-bit symbols.
 */
import { SLICE } from '../../../wasm/assembly/slices';
import { keepLoads, set } from '../../../wasm/assembly/words';
import { SAMPLE_BITS } from '../../summaries/assembly/layout';
import { ENTRY_BYTES, FIRST_RULE } from './layout';

/** An entry: the rule's two sides, the length of its expansion, and the first `SHORT` bytes of that. */
export const LEFT: usize = 0;
export const RIGHT: usize = 4;
const LENGTH: usize = 8;
const PREFIX: usize = 12;
const SHORT = 4;

/** Where an expansion stands: the address of the sequence's current symbol, and the top of the stack. */
let current: usize = 0;
let stackTop: usize = 0;

// @inline
export function entryOf(table: usize, symbol: u32): usize {
  return table + symbol * ENTRY_BYTES;
}

// @inline
export function wordAt(array: usize, i: u32): u32 {
  return load<u32>(array + (i << 2));
}

// @inline
export function lengthOf(table: usize, symbol: u32): i32 {
  return load<i32>(entryOf(table, symbol), LENGTH);
}

/** Copies pairs of sides into the table. */
export function putSides(sides: usize, ruleCount: u32, table: usize): void {
  for (let i: u32 = 0; i < ruleCount; i++)
    store<u64>(entryOf(table, FIRST_RULE + i), load<u64>(sides + (i << 3)), LEFT);
}

export function takeSides(table: usize, ruleCount: u32, sides: usize): void {
  for (let i: u32 = 0; i < ruleCount; i++)
    store<u64>(sides + (i << 3), load<u64>(entryOf(table, FIRST_RULE + i), LEFT));
}

/**
 * Completes the entries of a range of symbols, whose sides are set; lengths stop growing just above `most`. `heights`
 * has a word for each symbol. Returns their greatest height, or -1 for a side that is not an earlier symbol.
 */
export function fillTable(table: usize, from: u32, to: u32, most: i32, heights: usize): i32 {
  for (let byte = from; byte < min<u32>(to, FIRST_RULE); byte++) {
    store<i32>(entryOf(table, byte), 1, LENGTH);
    store<u32>(entryOf(table, byte), byte, PREFIX);
    store<u32>(heights + (byte << 2), 0);
  }
  let greatest: u32 = 0;
  for (let symbol = max<u32>(from, FIRST_RULE); symbol < to; symbol++) {
    const entry = entryOf(table, symbol);
    const left = load<u32>(entry, LEFT);
    const right = load<u32>(entry, RIGHT);
    if (max(left, right) >= symbol) return -1;
    const leftLength = lengthOf(table, left);
    const rest = leftLength < SHORT ? load<u32>(entryOf(table, right), PREFIX) << (8 * leftLength) : 0;
    store<i32>(entry, min(leftLength + lengthOf(table, right), most + 1), LENGTH);
    store<u32>(entry, load<u32>(entryOf(table, left), PREFIX) | rest, PREFIX);
    const height = max(wordAt(heights, left), wordAt(heights, right)) + 1;
    store<u32>(heights + (symbol << 2), height);
    greatest = max(greatest, height);
  }
  return greatest;
}

/**
 * Writes the sampled starts of `count` symbols that begin at `start`. Returns their end, or some position above `most`
 * as soon as it is passed, or -1 for a symbol without a rule.
 */
export function measureSymbols(
  table: usize,
  symbolCount: u32,
  sequence: usize,
  count: u32,
  start: i32,
  samples: usize,
  most: i32,
): i32 {
  let end = start;
  for (let i: u32 = 0; i < count && end <= most; i++) {
    if (wordAt(sequence, i) >= symbolCount) return -1;
    if (!(i & ((1 << SAMPLE_BITS) - 1))) set(samples, i >> SAMPLE_BITS, end);
    end += lengthOf(table, wordAt(sequence, i));
  }
  return end;
}

/**
 * Writes `length` bytes, one or more, that start `skipped` bytes into the expansion of a sequence, and up to `SHORT`
 * stray ones after them. `stack` has a word for each level of the grammar.
 */
export function expand(table: usize, sequence: usize, skipped: i32, output: usize, length: i32, stack: usize): void {
  let next = sequence;
  let top = stack;
  let skip = skipped;
  for (; skip >= lengthOf(table, load<u32>(next)); next += 4) skip -= lengthOf(table, load<u32>(next));
  let entry = entryOf(table, load<u32>(next));
  while (load<i32>(entry, LENGTH) > SHORT) {
    const left = entryOf(table, load<u32>(entry, LEFT));
    const right = entryOf(table, load<u32>(entry, RIGHT));
    const goesLeft = skip < load<i32>(left, LENGTH);
    store<usize>(top, right);
    top += (<usize>goesLeft) << 2;
    skip -= select(0, load<i32>(left, LENGTH), goesLeft);
    entry = select(left, right, goesLeft);
  }
  store<u32>(output, load<u32>(entry, PREFIX) >> (8 * skip));
  current = next;
  stackTop = top;
  expandOn(table, stack, output, load<i32>(entry, LENGTH) - skip, length);
}

/** Goes on with an expansion until it reaches `to` in the output, and returns where it ends. */
function expandOn(table: usize, stack: usize, output: usize, done: i32, to: i32): i32 {
  while (done + SLICE < to) done = expandOn(table, stack, output, done, done + SLICE);
  let next = current;
  let top = stackTop;
  let sum = 0;
  while (done < to) {
    let entry = top > stack ? load<usize>((top -= 4)) : entryOf(table, load<u32>((next += 4)));
    for (; load<i32>(entry, LENGTH) > SHORT; top += 4) {
      const right = entryOf(table, load<u32>(entry, RIGHT));
      sum += load<i32>(right);
      store<usize>(top, right);
      entry = entryOf(table, load<u32>(entry, LEFT));
    }
    store<u32>(output + done, load<u32>(entry, PREFIX));
    done += load<i32>(entry, LENGTH);
  }
  keepLoads(sum);
  current = next;
  stackTop = top;
  return done;
}

/**
 * The stored form of a grammar: its partial parse tree in post-order (Rytter; Maruyama, Sakamoto and Takeda).
 *
 * A rule is written in full where it is first used, and named afterwards. So a rule costs one symbol and two bits, where
 * a list of rules would cost two symbols. The stream drives a stack: either a known symbol is pushed, or the top two
 * become the next rule. It cannot express a cycle, and what stays on the stack is the sequence.
 */

import { bitOffset, endBits, readBelow, seekBit, startBits, writeBelow } from '../../../wasm/assembly/bit-stream';
import { SLICE } from '../../../wasm/assembly/slices';
import { get, set } from '../../../wasm/assembly/words';
import { FIRST_RULE, RULES_DONE, STACK_DEPTH } from './layout';
import { entryOf, LEFT, RIGHT, wordAt } from './rules';

const PUSH = 0;
const JOIN = 1;

/** Writes the tree of each of `count` symbols. Takes and returns the number of symbols that have a name. */
function writeTrees(table: usize, sequence: usize, count: u32, names: usize, stack: usize, known: i32): i32 {
  for (; count > <u32>SLICE; count -= SLICE, sequence += 4 * SLICE)
    known = writeTrees(table, sequence, SLICE, names, stack, known);
  for (let i: u32 = 0; i < count; i++) {
    store<u32>(stack, wordAt(sequence, i));
    // A complemented entry is a rule whose sides are written once it is on top again.
    for (let depth = 1; depth > 0; ) {
      const symbol = wordAt(stack, --depth);
      if (<i32>symbol < 0) {
        writeBelow(JOIN, 2);
        store<u32>(names + (~symbol << 2), known++);
      } else if (symbol < <u32>FIRST_RULE || wordAt(names, symbol)) {
        writeBelow(PUSH, 2);
        writeBelow(symbol < <u32>FIRST_RULE ? symbol : wordAt(names, symbol), known);
      } else {
        set(stack, depth++, ~symbol);
        set(stack, depth++, load<u32>(entryOf(table, symbol), RIGHT));
        set(stack, depth++, load<u32>(entryOf(table, symbol), LEFT));
      }
    }
  }
  return known;
}

/**
 * Needs 4 bytes for each rule and each symbol of the sequence, a zeroed word in `names` for each symbol, and two words
 * of `stack` for each level. It writes only the rules that the sequence uses, and notes their number in `progress`.
 * Returns how many bytes it wrote.
 */
export function encodeRules(
  progress: usize,
  table: usize,
  sequence: usize,
  count: u32,
  names: usize,
  stack: usize,
  output: usize,
): u32 {
  startBits(output);
  const known = writeTrees(table, sequence, count, names, stack, FIRST_RULE);
  set(progress, RULES_DONE, known - FIRST_RULE);
  return <u32>(endBits() - output);
}

/**
 * Decodes `operations` more pushes and joins. It writes the rules' sides to the table, and has `sequence` as its
 * stack. Returns the bit offset at which it stopped, or -1 if there are too many rules or pushes, or nothing to join.
 */
export function decodeRules(
  progress: usize,
  input: usize,
  bit: u32,
  operations: u32,
  ruleCount: u32,
  count: u32,
  table: usize,
  sequence: usize,
): i32 {
  seekBit(input, bit);
  let rules = <u32>get(progress, RULES_DONE);
  let depth = <u32>get(progress, STACK_DEPTH);
  for (let i: u32 = 0; i < operations; i++) {
    if (readBelow(2) === PUSH) {
      // A join takes one symbol off the stack, so `depth + rules` symbols have been pushed.
      if (depth + rules === ruleCount + count) return -1;
      set(sequence, depth++, readBelow(FIRST_RULE + rules));
    } else {
      if (rules === ruleCount || depth < 2) return -1;
      const pair = sequence + ((--depth - 1) << 2);
      store<u64>(entryOf(table, FIRST_RULE + rules), load<u64>(pair), LEFT);
      store<u32>(pair, FIRST_RULE + rules++);
    }
  }
  set(progress, RULES_DONE, rules);
  set(progress, STACK_DEPTH, depth);
  return bitOffset(input);
}

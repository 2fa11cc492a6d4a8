/**
 * Turns the description of a model into decoding tables for tabled ANS (Duda).
 *
 * All tables have the same number of states, so one state runs through symbols of every context. A model in
 * memory is the address of each context's table, what each head stands for, some working room, then the
 * tables.
 */

import { bitOffset, cursor, readGamma, seekBit } from '../../../wasm/assembly/bit-stream';
import { log2 } from '../../../wasm/assembly/bits';
import { get, set } from '../../../wasm/assembly/words';
import {
  CONTEXTS,
  ESCAPE,
  FIRST_LITERAL,
  FRESH,
  freshContext,
  GROUPS,
  groupOf,
  KIND_SYMBOLS,
  KINDS,
  LITERALS,
  leastLength,
  lengthBits,
  NEAR_CONTEXT,
  REST,
  STATE_BITS,
  STATES,
  SYMBOLS,
} from './format';

const LIST_BYTES = 4 * SYMBOLS;
/** For each head: the count of its plain bits, its kind and its least length. */
export const HEADS_AT = 4 * CONTEXTS;
export const HEAD_KIND_SHIFT = 5;
export const HEAD_LENGTH_SHIFT = 8;
/** Stands for the least length of a phrase that ends its block, and exceeds any other. */
export const REST_LENGTH = 1 << 22;
/** For each head: the address of the table of the symbol after it, if the phrase has its least length. */
export const NEXT_TABLES_AT = HEADS_AT + 4 * KINDS * KIND_SYMBOLS;
const LISTS_AT = NEXT_TABLES_AT + 4 * KINDS * KIND_SYMBOLS;
export const TABLES_AT = (LISTS_AT + 3 * LIST_BYTES + 63) & ~63;
export const TABLE_BYTES = 4 * STATES;
const MOST_ROOT = 255;
/** Odd, so stepping by it visits every state once. */
const SPREAD_STEP = (STATES >> 1) + (STATES >> 3) + 3;

// An entry of a table: how many bits to read, the symbol, and the state to which those bits are added.
const SYMBOL_SHIFT = 5;
const BASE_SHIFT = 16;

// @inline
export function bitsOf(entry: i32): i32 {
  return entry & ((1 << SYMBOL_SHIFT) - 1);
}

// @inline
export function symbolOf(entry: i32): i32 {
  return (entry & ((1 << BASE_SHIFT) - 1)) >> SYMBOL_SHIFT;
}

// @inline
export function baseOf(entry: i32): i32 {
  return entry >>> BASE_SHIFT;
}

/** Where the description that is being read ends, within one call. */
let endBit: u64 = 0;

function readAtMost(most: i32): i32 {
  const value = <i32>readGamma();
  if (cursor > endBit || value > most) unreachable();
  return value;
}

/** Gives each weight its rounded share of the states, then settles the difference where that costs least. */
function shareStates(weights: usize, shares: usize, count: i32, total: i32): void {
  let excess = -STATES;
  for (let i = 0; i < count; i++) {
    const share = max(1, (get(weights, i) * STATES + (total >> 1)) / total);
    set(shares, i, share);
    excess += share;
  }
  while (excess !== 0) {
    const step = excess > 0 ? -1 : 1;
    let best = -1;
    let bestWeight = 0;
    let bestHalves = 0;
    for (let i = 0; i < count; i++) {
      const halves = 2 * get(shares, i) + step;
      const weight = get(weights, i);
      if (halves > 1 && (best < 0 || step * (weight * bestHalves - bestWeight * halves) > 0)) {
        best = i;
        bestWeight = weight;
        bestHalves = halves;
      }
    }
    set(shares, best, get(shares, best) + step);
    excess += step;
  }
}

function readTable(table: usize, lists: usize): void {
  const symbols = lists;
  const weights = lists + LIST_BYTES;
  const shares = weights + LIST_BYTES;
  const count = readAtMost(SYMBOLS);
  let total = 0;
  for (let i = 0, symbol = -1; i < count; i++) {
    symbol += readAtMost(ESCAPE - symbol);
    const root = readAtMost(MOST_ROOT);
    // The escape is listed first, where it is cheapest to name.
    set(symbols, i, symbol === 0 ? ESCAPE : symbol - 1);
    set(weights, i, root * root);
    total += root * root;
  }
  shareStates(weights, shares, count, total);
  for (let i = 0, state = 0; i < count; i++) {
    for (let left = get(shares, i); left > 0; left--) {
      set(table, state, i);
      state = (state + SPREAD_STEP) & (STATES - 1);
    }
  }
  for (let state = 0; state < STATES; state++) {
    const i = get(table, state);
    const rank = get(shares, i);
    set(shares, i, rank + 1);
    const bits = STATE_BITS - log2(rank);
    set(table, state, bits | (get(symbols, i) << SYMBOL_SHIFT) | (((rank << bits) - STATES) << BASE_SHIFT));
  }
}

/** Tabulates what the decoder would otherwise work out for every phrase. */
function tabulateHeads(model: usize): void {
  for (let head = 0; head < KINDS * KIND_SYMBOLS; head++) {
    const bucket = head % KIND_SYMBOLS;
    const kind = head / KIND_SYMBOLS;
    const length = bucket === REST ? REST_LENGTH : leastLength(bucket);
    const plain = bucket === REST ? 0 : lengthBits(bucket);
    set(model + HEADS_AT, head, plain | (kind << HEAD_KIND_SHIFT) | (length << HEAD_LENGTH_SHIFT));
    const context = kind === LITERALS ? FIRST_LITERAL : kind === FRESH ? freshContext(length) : NEAR_CONTEXT;
    set(model + NEXT_TABLES_AT, head, get(model, context));
  }
}

function readOwnTableCount(description: usize, length: i32): i32 {
  seekBit(description, 0);
  endBit = cursor + 8 * min(length, 1 << 24);
  return readAtMost(CONTEXTS + 1) - 1;
}

export function mostModelBytes(): i32 {
  return TABLES_AT + (GROUPS + CONTEXTS) * TABLE_BYTES;
}

/** The room that `readModel` needs for this description. */
export function modelBytes(description: usize, length: i32): i32 {
  return TABLES_AT + (GROUPS + readOwnTableCount(description, length)) * TABLE_BYTES;
}

/** Returns the length of the description. Traps if it is malformed. */
export function readModel(description: usize, length: i32, model: usize): i32 {
  const own = readOwnTableCount(description, length);
  const tables = model + TABLES_AT;
  for (let group = 0; group < GROUPS; group++) readTable(tables + group * TABLE_BYTES, model + LISTS_AT);
  for (let context = 0; context < CONTEXTS; context++)
    set(model, context, <i32>tables + groupOf(context) * TABLE_BYTES);
  for (let i = 0, context = -1; i < own; i++) {
    context += readAtMost(CONTEXTS - 1 - context);
    const table = tables + (GROUPS + i) * TABLE_BYTES;
    readTable(table, model + LISTS_AT);
    set(model, context, <i32>table);
  }
  tabulateHeads(model);
  return (bitOffset(description) + 7) >> 3;
}

/**
 * Turns a parser's phrases into symbols, and symbols into bits.
 *
 * ANS codes backward, so a block's symbols are first listed. A record is 8 bytes: the context (9 bits), the
 * symbol (8) and the count of plain bits that follow it, then those bits.
 */

import { endBits, startBits, writeBits } from '../../../wasm/assembly/bit-stream';
import { log2 } from '../../../wasm/assembly/bits';
import { get, set } from '../../../wasm/assembly/words';
import {
  BLOCK_START,
  contextAfterCopy,
  contextAfterLiterals,
  ESCAPE,
  FIRST_LITERAL,
  FRESH,
  freshContext,
  KIND_SYMBOLS,
  LITERALS,
  leastLength,
  leastNumber,
  lengthBits,
  lengthBucket,
  movesAnchor,
  NEAR,
  NEAR_CONTEXT,
  NEXT_LITERAL,
  numberBits,
  numberBucket,
  REPEAT,
  REST,
  STATE_BITS,
  STATES,
  SYMBOLS,
} from '../decoder-kernel/format';
import {
  baseOf,
  bitsOf,
  modelBytes,
  mostModelBytes,
  readModel,
  symbolOf,
  TABLE_BYTES,
  TABLES_AT,
} from '../decoder-kernel/model';
import { startsRegion } from './matches';
import { tally } from './statistics';

const SYMBOL_SHIFT = 9;
const COUNT_SHIFT = 17;
const PLAIN_BITS = 4;
const RECORD_BYTES = 8;
/** A coding table: for each symbol its share (low half) and first slot, then the state of each slot. */
const SLOTS_AT = 4 * SYMBOLS;
const MOST_NEAR = 1 << 18;

let model: usize = 0;
/** From a decoding table to the coding table made of it. */
let codingOffset: usize = 0;
let records: usize = 0;
let record: usize = 0;

let blockEnd: usize = 0;
let context = 0;
export let latest = 0;
let second = 0;
let third = 0;
export let anchor = 0;
/** The last phrase is held back, as the next may only continue it. */
let heldAt: usize = 0;
let heldLength = 0;
let heldDistance = 0;

export function writerBytes(blockSize: i32): i32 {
  return 2 * mostModelBytes() + 2 * RECORD_BYTES * blockSize;
}

export function useWriter(room: usize): void {
  model = room;
  codingOffset = <usize>mostModelBytes();
  records = room + 2 * codingOffset;
}

export function startBlock(start: usize, end: usize): void {
  record = records;
  blockEnd = end;
  context = BLOCK_START;
  latest = 1;
  second = 2;
  third = 3;
  anchor = 0;
  heldAt = start;
  heldLength = 0;
  heldDistance = 0;
}

// @inline
export function zigzag(difference: i32): i32 {
  return (difference << 1) ^ (difference >> 31);
}

// @inline
export function kindOf(distance: i32, latest: i32, second: i32, third: i32, anchor: i32): i32 {
  if (distance === latest) return REPEAT;
  if (distance === second) return REPEAT + 1;
  if (distance === third) return REPEAT + 2;
  return zigzag(distance - anchor) < min(distance >> 4, MOST_NEAR) ? NEAR : FRESH;
}

// @inline
function list(context: i32, symbol: i32, plainCount: i32, plain: i32): void {
  tally(context, symbol);
  store<i32>(record, context | (symbol << SYMBOL_SHIFT) | (plainCount << COUNT_SHIFT));
  store<i32>(record, plain, PLAIN_BITS);
  record += RECORD_BYTES;
}

/** Lists the symbols of the phrase that is held back. */
export function release(): void {
  const length = heldLength;
  const distance = heldDistance;
  if (length === 0) return;
  const start = heldAt;
  heldAt += <usize>length;
  heldLength = 0;
  const kind = distance === 0 ? LITERALS : kindOf(distance, latest, second, third, anchor);
  if (heldAt === blockEnd && length > 16) list(context, kind * KIND_SYMBOLS + REST, 0, 0);
  else {
    const bucket = lengthBucket(length);
    list(context, kind * KIND_SYMBOLS + bucket, lengthBits(bucket), length - leastLength(bucket));
  }
  if (kind === LITERALS) {
    for (let at = start, literalContext = FIRST_LITERAL; at < heldAt; at++) {
      const byte = <i32>load<u8>(at);
      list(literalContext, byte, 0, 0);
      literalContext = NEXT_LITERAL + byte;
    }
    context = contextAfterLiterals(context, length);
    return;
  }
  if (kind >= NEAR) {
    const value = kind === FRESH ? distance - 1 : zigzag(distance - anchor);
    const bucket = numberBucket(value);
    list(kind === FRESH ? freshContext(length) : NEAR_CONTEXT, bucket, numberBits(bucket), value - leastNumber(bucket));
  }
  if (kind > REPEAT + 1) third = second;
  if (kind > REPEAT) second = latest;
  latest = distance;
  if (movesAnchor(length, distance)) anchor = distance;
  context = contextAfterCopy(kind, length, distance);
}

/** Adds the next phrase of the block; a distance of 0 means literals. */
export function addPhrase(length: i32, distance: i32): void {
  if (distance !== heldDistance || (distance > 0 && startsRegion(heldAt + <usize>(heldLength - distance)))) release();
  heldLength += length;
  heldDistance = distance;
}

/** Makes coding tables by inverting the ones that the reader will make, so that the two cannot differ. */
export function useModel(description: usize, length: i32): void {
  const end = model + <usize>modelBytes(description, length);
  readModel(description, length, model);
  for (let table = model + TABLES_AT; table < end; table += TABLE_BYTES) {
    const coding = table + codingOffset;
    memory.fill(coding, 0, SLOTS_AT);
    for (let state = 0; state < STATES; state++) {
      const symbol = symbolOf(get(table, state));
      set(coding, symbol, get(coding, symbol) + 1);
    }
    for (let symbol = 0, slot = 0; symbol < SYMBOLS; symbol++) {
      const share = get(coding, symbol);
      set(coding, symbol, share | (slot << 16));
      slot += share;
    }
    for (let state = 0; state < STATES; state++) {
      const entry = get(table, state);
      const rank = (baseOf(entry) + STATES) >> bitsOf(entry);
      const range = get(coding, symbolOf(entry));
      store<u16>(coding + <usize>(2 * ((range >> 16) + rank - (range & 0xffff))), state + STATES, SLOTS_AT);
    }
  }
}

/** Codes the listed symbols. Returns the end of the code, or `limit` if it would get that far. */
export function writeBlock(out: usize, limit: usize): usize {
  let state = STATES;
  let total = STATE_BITS;
  // Each record is replaced by its finished bits, with their count in the top byte.
  for (let at = record; at > records; ) {
    at -= RECORD_BYTES;
    const head = load<i32>(at);
    const coding = <usize>get(model, head & ((1 << SYMBOL_SHIFT) - 1)) + codingOffset;
    const symbol = (head >> SYMBOL_SHIFT) & 255;
    let count = head >> COUNT_SHIFT;
    let bits = <u64>load<u32>(at, PLAIN_BITS);
    let range = get(coding, symbol);
    if ((range & 0xffff) === 0) {
      range = get(coding, ESCAPE);
      bits = (bits << 8) | <u64>symbol;
      count += 8;
    }
    const share = range & 0xffff;
    let width = STATE_BITS - log2(share);
    width -= <i32>(state >> width < share);
    bits = (bits << (<u64>width)) | <u64>(state & ((1 << width) - 1));
    state = <i32>load<u16>(coding + <usize>(2 * ((range >> 16) + (state >> width) - share)), SLOTS_AT);
    store<u64>(at, bits | ((<u64>(count + width)) << 56));
    total += count + width;
  }
  if (out + <usize>((total + 7) >> 3) >= limit) return limit;
  startBits(out);
  writeBits(<u64>(state - STATES), STATE_BITS);
  for (let at = records; at < record; at += RECORD_BYTES) {
    const finished = load<u64>(at);
    writeBits((finished << 8) >> 8, <i32>(finished >> 56));
  }
  return endBits();
}

/**
 * LZW (Welch): each code names a phrase, and makes a new phrase of that one and the first symbol of the next.
 *
 * Codes below `roots` are single symbols. Both directions choose the new phrase's code through `claim`, which
 * needs only the code just passed, so they stay in step. A stream may take any number of calls.
 */
import { SLICE } from '../../wasm/assembly/slices';

/** Policies for a full dictionary. The first, 0, leaves it as it is. */
const RESET = 1;
const RATIO = 2;
const LRU = 3;
/** Bytes between looks at the ratio. */
const RATIO_GAP: u64 = 10000;
/** Hash buckets for each code, as a power of two. */
const SPREAD: u32 = 2;
const NONE = -1;

/** A dictionary's record, whose fields are the globals below. Its tables follow it. */
const BITS: usize = 0;
const ROOTS: usize = 4;
const CLEAR_CODE: usize = 8;
const CAPACITY: usize = 12;
const POLICY: usize = 16;
const NEXT_CODE: usize = 20;
const OPEN: usize = 24;
/** The bytes that the last `decode` wrote. */
const WRITTEN: usize = 28;
const BYTES_SINCE_RESET: usize = 32;
const CODES_SINCE_RESET: usize = 40;
const NEXT_LOOK: usize = 48;
const BEST_RATIO: usize = 56;
const RECORD_BYTES: u32 = 64;

const ENTRY_BYTES: u32 = 8;
const OWN_WORD: usize = 4;
const RING_BYTES: u32 = 4;
const OLDER: usize = 0;
const NEWER: usize = 2;

let roots: i32 = 0;
/** The code that empties the dictionary, or NONE. */
let clearCode: i32 = NONE;
let firstPhrase: i32 = 0;
let capacity: i32 = 0;
let policy: i32 = 0;
let hashShift: u32 = 0;

/** For each code, 8 bytes: its key (parent × 256 + last symbol), then the encoder's or the decoder's own word. */
let entries: usize = 0;
/** Encoder: the first code of each hash bucket. Its own word is the next one; 0, a root, ends a chain. */
let buckets: usize = 0;
/** LRU: for each code, the next older and newer in a ring through root 0. A phrase is older than its parent. */
let ring: usize = 0;

let nextCode: i32 = 0;
/** Encoder: the phrase matched so far. Decoder: the phrase that still lacks its last symbol. */
let open: i32 = NONE;
let bytesSinceReset: u64 = 0;
let codesSinceReset: u64 = 0;
let nextLook: u64 = 0;
let bestRatio: f64 = 0;

export function dictionaryBytes(bits: u32): u32 {
  return RECORD_BYTES + ((ENTRY_BYTES + RING_BYTES + (2 << SPREAD)) << bits);
}

function enter(dictionary: usize): void {
  const bits = load<u32>(dictionary, BITS);
  entries = dictionary + RECORD_BYTES;
  ring = entries + (ENTRY_BYTES << bits);
  buckets = ring + (RING_BYTES << bits);
  hashShift = 32 - bits - SPREAD;
  roots = load<i32>(dictionary, ROOTS);
  clearCode = load<i32>(dictionary, CLEAR_CODE);
  firstPhrase = roots + <i32>(clearCode !== NONE);
  capacity = load<i32>(dictionary, CAPACITY);
  policy = load<i32>(dictionary, POLICY);
  nextCode = load<i32>(dictionary, NEXT_CODE);
  open = load<i32>(dictionary, OPEN);
  bytesSinceReset = load<u64>(dictionary, BYTES_SINCE_RESET);
  codesSinceReset = load<u64>(dictionary, CODES_SINCE_RESET);
  nextLook = load<u64>(dictionary, NEXT_LOOK);
  bestRatio = load<f64>(dictionary, BEST_RATIO);
}

function leave(dictionary: usize): void {
  store<i32>(dictionary, nextCode, NEXT_CODE);
  store<i32>(dictionary, open, OPEN);
  store<u64>(dictionary, bytesSinceReset, BYTES_SINCE_RESET);
  store<u64>(dictionary, codesSinceReset, CODES_SINCE_RESET);
  store<u64>(dictionary, nextLook, NEXT_LOOK);
  store<f64>(dictionary, bestRatio, BEST_RATIO);
}

/** The dictionary starts as zeros. Codes stay below `codes`, which is at most 2^bits. */
export function startDictionary(
  dictionary: usize,
  bits: u32,
  codes: i32,
  symbols: i32,
  clears: bool,
  whenFull: i32,
): void {
  store<u32>(dictionary, bits, BITS);
  store<i32>(dictionary, symbols, ROOTS);
  store<i32>(dictionary, clears ? symbols : NONE, CLEAR_CODE);
  store<i32>(dictionary, codes, CAPACITY);
  store<i32>(dictionary, whenFull, POLICY);
  store<i32>(dictionary, symbols + <i32>clears, NEXT_CODE);
  store<i32>(dictionary, NONE, OPEN);
  enter(dictionary);
  // The decoder's own word is a phrase's length × 256 + its first symbol.
  for (let symbol = 0; symbol < symbols; symbol++) setEntry(symbol, symbol, 256 + symbol);
}

// @inline
function keyOf(code: i32): u32 {
  return load<u32>(entries + code * ENTRY_BYTES);
}

// @inline
function ownWord(code: i32): usize {
  return entries + code * ENTRY_BYTES + OWN_WORD;
}

// @inline
function setEntry(code: i32, key: u32, own: u32): void {
  store<u32>(entries + code * ENTRY_BYTES, key);
  store<u32>(ownWord(code), own);
}

// @inline
function bucketOf(key: u32): usize {
  return buckets + (((key * 0x9e3779b1) >> hashShift) << 1);
}

// @inline
function older(code: i32): i32 {
  return load<u16>(ring + code * RING_BYTES, OLDER);
}

// @inline
function newer(code: i32): i32 {
  return load<u16>(ring + code * RING_BYTES, NEWER);
}

// @inline
function link(first: i32, second: i32): void {
  store<u16>(ring + first * RING_BYTES, second, NEWER);
  store<u16>(ring + second * RING_BYTES, first, OLDER);
}

// @inline
function insertBefore(code: i32, next: i32): void {
  link(older(next), code);
  link(code, next);
}

/** Using a phrase uses its prefixes after it, so the oldest phrase is always a leaf, and safe to replace. */
function claimOldest(parent: i32): i32 {
  for (let code = parent; code >= roots; code = keyOf(code) >> 8) {
    link(older(code), newer(code));
    insertBefore(code, 0);
  }
  const full = nextCode === capacity;
  const claimed = full ? newer(0) : nextCode++;
  if (claimed === parent) return NONE;
  if (full) link(0, newer(claimed));
  insertBefore(claimed, parent >= roots ? parent : 0);
  return claimed;
}

/** The code for a new child of `parent`, or NONE. */
// @inline
function claim(parent: i32): i32 {
  if (policy === LRU) return claimOldest(parent);
  return nextCode < capacity ? nextCode++ : NONE;
}

function unhash(code: i32): void {
  let pointer = bucketOf(keyOf(code));
  while (<i32>load<u16>(pointer) !== code) pointer = ownWord(load<u16>(pointer));
  store<u16>(pointer, load<u16>(ownWord(code)));
}

function forgetRatio(): void {
  bytesSinceReset = 0;
  codesSinceReset = 0;
  nextLook = 0;
  bestRatio = 0;
}

function ratioHasFallen(): bool {
  const ratio = <f64>bytesSinceReset / <f64>codesSinceReset;
  const fallen = ratio < bestRatio;
  bestRatio = ratio;
  nextLook = bytesSinceReset + RATIO_GAP;
  return fallen;
}

/** Takes symbols below `roots`. Returns the number of 16-bit codes: at most two a symbol. */
export function encode(dictionary: usize, symbols: usize, length: u32, codes: usize): u32 {
  let out = codes;
  for (; length > <u32>SLICE; length -= SLICE, symbols += SLICE) out += 2 * encode(dictionary, symbols, SLICE, out);
  enter(dictionary);
  const end = symbols + length;
  let at = symbols;
  let phrase = open;
  if (phrase === NONE && at < end) phrase = load<u8>(at++);
  let counted = at;
  for (; at < end; at++) {
    const key = ((<u32>phrase) << 8) | load<u8>(at);
    const bucket = bucketOf(key);
    let child = <i32>load<u16>(bucket);
    while (child !== 0 && keyOf(child) !== key) child = load<u16>(ownWord(child));
    if (child !== 0) {
      phrase = child;
      continue;
    }
    store<u16>(out, phrase);
    out += 2;
    const full = nextCode === capacity;
    const claimed = claim(phrase);
    phrase = key & 255;
    codesSinceReset++;
    if (claimed !== NONE) {
      if (full) unhash(claimed);
      setEntry(claimed, key, load<u16>(bucket));
      store<u16>(bucket, claimed);
      continue;
    }
    bytesSinceReset += at - counted;
    counted = at;
    if (policy === RESET || (policy === RATIO && bytesSinceReset >= nextLook && ratioHasFallen())) {
      store<u16>(out, clearCode);
      out += 2;
      nextCode = firstPhrase;
      memory.fill(buckets, 0, 2 << (32 - hashShift));
      forgetRatio();
    }
  }
  bytesSinceReset += at - counted;
  open = phrase;
  leave(dictionary);
  return <u32>((out - codes) >> 1);
}

/** Writes the code of the phrase in hand. Returns 1, or 0 if there was no input. */
export function finishEncoding(dictionary: usize, codes: usize): u32 {
  enter(dictionary);
  store<u16>(codes, open);
  return <u32>(open !== NONE);
}

/** Decodes while phrases fit in `room` bytes. Returns the number of codes taken, or -1 at one that names nothing. */
export function decode(dictionary: usize, codes: usize, count: i32, symbols: usize, room: u32): i32 {
  enter(dictionary);
  let filled: u32 = 0;
  let taken = 0;
  for (; taken < count; taken++) {
    const code = <i32>load<u16>(codes + (taken << 1));
    if (code >= nextCode) return -1;
    if (code === clearCode) {
      nextCode = firstPhrase;
      open = NONE;
      continue;
    }
    const own = load<u32>(ownWord(code));
    const length = own >> 8;
    if (length > room - filled) break;
    // This comes first, as the code may name the very phrase that it completes.
    if (open !== NONE) store<u8>(entries + open * ENTRY_BYTES, own);
    let key = (<u32>code) << 8;
    for (let at = symbols + filled + length; at > symbols + filled; ) {
      key = keyOf(key >> 8);
      store<u8>(--at, key);
    }
    filled += length;
    open = claim(code);
    if (open !== NONE) setEntry(open, code << 8, own + 256);
  }
  store<u32>(dictionary, filled, WRITTEN);
  leave(dictionary);
  return taken;
}

export function bytesWritten(dictionary: usize): u32 {
  return load<u32>(dictionary, WRITTEN);
}

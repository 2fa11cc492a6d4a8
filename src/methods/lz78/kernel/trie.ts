/**
 * The LZ78 trie as one open-addressed table of edges, filled in one pass over the text.
 *
 * An edge is filed under a hash of the string that it ends rather than under its parent's number. Where the next
 * edges lie thus follows from the text alone, and their cache misses overlap instead of waiting for each other.
 * An arena holds a header, the phrases, then the table; when it grows, the phrases stay put and the table is filled anew.
 */
import { keepLoads } from '../../../wasm/assembly/words';

/** The header, which starts as zeros. The text's unparsed end equals a phrase, which is called pending. */
const SLOT_BITS: usize = 0;
const COUNT: usize = 4;
const PENDING: usize = 8;
const PENDING_HASH: usize = 12;
const HEADER_BYTES: usize = 16;
/** A phrase: the hash of its string, its parent, and its last byte. Phrase 0 is the empty one. */
const PHRASE_BYTES: u32 = 9;
const HASH: usize = 0;
const PARENT: usize = 4;
const SYMBOL: usize = 8;
/** An edge is 64 bits: parent, byte, child. An empty slot is zero. */
const EDGE_BYTES: u32 = 8;
const CHILD_BITS: u64 = 28;
/** Edges whose slots are loaded together, ahead of a walk or of a refill. */
const AHEAD = 12;

let phrases: usize = 0;
let table: usize = 0;
let slotBits = 0;
let count: u32 = 0;

// @inline
function phraseAt(phrase: u32): usize {
  return phrases + phrase * PHRASE_BYTES;
}

// @inline
function roomFor(bits: i32): u32 {
  return (<u32>11) << (bits - 4);
}

// @inline
function extendHash(hash: u32, byte: u32): u32 {
  return (rotl(hash, 13) + byte + 1) * 0x9e3779b1;
}

// @inline
function homeOf(hash: u32): usize {
  return table + (hash >> (32 - slotBits)) * EDGE_BYTES;
}

// @inline
function keyOf(parent: u32, byte: u32): u64 {
  return ((<u64>parent) << 8) | byte;
}

/** The slot that holds the edge, or else the empty one where it belongs. */
// @inline
function findSlot(hash: u32, key: u64): usize {
  let slot = homeOf(hash);
  for (let edge = load<u64>(slot); edge >> CHILD_BITS !== key && edge !== 0; edge = load<u64>(slot)) {
    slot = table + ((slot + EDGE_BYTES - table) & ((EDGE_BYTES << slotBits) - 1));
  }
  return slot;
}

/** The size of an arena with 2^bits slots. */
export function arenaBytes(bits: i32): f64 {
  return <f64>HEADER_BYTES + <f64>(roomFor(bits) + 8) * <f64>PHRASE_BYTES + <f64>((<u64>EDGE_BYTES) << bits);
}

function enter(arena: usize): void {
  slotBits = load<i32>(arena, SLOT_BITS);
  count = load<u32>(arena, COUNT);
  phrases = arena + HEADER_BYTES;
  table = phraseAt(roomFor(slotBits) + 8) & ~7;
}

/** Lays the table out in an arena that is new, or has grown at its end. */
export function resizeTrie(arena: usize, bits: i32): void {
  store<i32>(arena, bits, SLOT_BITS);
  enter(arena);
  memory.fill(table, 0, EDGE_BYTES << bits);
  for (let phrase: u32 = 1; phrase <= count; phrase++) {
    const record = phraseAt(phrase);
    keepLoads(load<u32>(homeOf(load<u32>(phraseAt(min(phrase + AHEAD, count)), HASH))));
    const key = keyOf(load<u32>(record, PARENT), load<u8>(record, SYMBOL));
    store<u64>(findSlot(load<u32>(record, HASH), key), (key << CHILD_BITS) | phrase);
  }
}

/** Parses on until the bytes are used up or the arena is full, and returns how many it took. */
export function growTrie(arena: usize, bytes: usize, length: i32): i32 {
  enter(arena);
  let node = load<u32>(arena, PENDING);
  let hash = load<u32>(arena, PENDING_HASH);
  let at = 0;
  for (const room = roomFor(slotBits); at < length && count < room; ) {
    const stop = min(at + AHEAD, length);
    let sum: u32 = 0;
    for (let i = at, ahead = hash; i < stop; i++) {
      ahead = extendHash(ahead, load<u8>(bytes + i));
      sum += load<u32>(homeOf(ahead));
    }
    keepLoads(sum);
    while (at < stop) {
      const byte = load<u8>(bytes + at++);
      const key = keyOf(node, byte);
      hash = extendHash(hash, byte);
      const slot = findSlot(hash, key);
      const child = load<u32>(slot) & ((1 << (<u32>CHILD_BITS)) - 1);
      if (!child) {
        const record = phraseAt(++count);
        store<u32>(record, hash, HASH);
        store<u32>(record, node, PARENT);
        store<u8>(record, byte, SYMBOL);
        store<u64>(slot, (key << CHILD_BITS) | count);
        node = hash = 0;
        break;
      }
      node = child;
    }
  }
  store<u32>(arena, count, COUNT);
  store<u32>(arena, node, PENDING);
  store<u32>(arena, hash, PENDING_HASH);
  return at;
}

/** An unfinished last phrase is counted. */
export function phraseCount(arena: usize): u32 {
  return load<u32>(arena, COUNT) + <u32>(load<u32>(arena, PENDING) !== 0);
}

/** Writes out `length` phrases after the first `skipped`. An unfinished one repeats the pending phrase. */
export function copyPhrases(arena: usize, skipped: u32, length: u32, parents: usize, symbols: usize): void {
  enter(arena);
  for (let i: u32 = 0; i < length; i++) {
    const record = phraseAt(skipped + i < count ? skipped + i + 1 : load<u32>(arena, PENDING));
    store<u32>(parents + (i << 2), load<u32>(record, PARENT));
    store<u8>(symbols + i, load<u8>(record, SYMBOL));
  }
}

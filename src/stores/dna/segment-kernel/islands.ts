/** A hash table of the islands that have been met. It compares their phrases, and never needs their text. */
import { GOLDEN } from '../../../wasm/assembly/bits';
import { get, set } from '../../../wasm/assembly/words';
import {
  ENTRIES,
  FIRST_SLOTS,
  ISLAND_COUNT,
  MOST_ENTRY_WORDS,
  MOST_WORDS,
  PHRASE_BYTES,
  SLOT_COUNT,
  SLOTS,
  USED_WORDS,
} from './layout';
import { copiedOf, fromOf, startOf, stopOf, writtenBy } from './phrases';

// An entry, by the index of a word. The key is the count of windows, and up to three words for each phrase.
const HASH = 0;
const SOURCE = 1;
const WORDS = 2;
const KEY = 3;

/** A slot is 0, or the address of an entry. A full table forgets all, and there are at most half as many entries as slots. */
function makeRoom(cutter: usize): void {
  const slots = <usize>get(cutter, SLOTS);
  let slotCount = 4 * get(cutter, SLOT_COUNT);
  if (slotCount === 0 || get(cutter, USED_WORDS) + MOST_ENTRY_WORDS > get(cutter, MOST_WORDS)) {
    set(cutter, USED_WORDS, 0);
    set(cutter, ISLAND_COUNT, 0);
    slotCount = FIRST_SLOTS;
  }
  set(cutter, SLOT_COUNT, slotCount);
  memory.fill(slots, 0, 4 * slotCount);
  const entries = <usize>get(cutter, ENTRIES);
  for (let entry = entries; entry < entries + 4 * get(cutter, USED_WORDS); entry += 4 * get(entry, WORDS)) {
    let slot = get(entry, HASH) & (slotCount - 1);
    while (get(slots, slot)) slot = (slot + 1) & (slotCount - 1);
    set(slots, slot, <i32>entry);
  }
}

/** A cursor has 33 bits. Its sign goes in the lowest bit of the length beside it. */
// @inline
function withSign(length: i32, cursor: i64): i32 {
  return 2 * length + <i32>(cursor < 0);
}

// @inline
function mixIn(mixed: u64, word: i32): u64 {
  return (mixed + <u32>word) * GOLDEN;
}

/**
 * Loads the slot and the entry that each phrase would have if its difference lay far from all others, as most do. These loads
 * do not wait for each other, so their cache misses overlap. The result only keeps them from being optimised away.
 */
export function loadAhead(cutter: usize, first: usize, last: usize, reach: i32): i32 {
  const slots = <usize>get(cutter, SLOTS);
  const entries = get(cutter, ENTRIES);
  const mask = max(0, get(cutter, SLOT_COUNT) - 1);
  let sum = 0;
  for (let phrase = first; phrase < last; phrase += PHRASE_BYTES) {
    const at = fromOf(phrase) + copiedOf(phrase);
    const next = fromOf(phrase + PHRASE_BYTES);
    let mixed = mixIn(0, stopOf(phrase) - startOf(phrase) - copiedOf(phrase) + reach);
    mixed = mixIn(mixIn(mixIn(mixed, <i32>at), withSign(reach, at)), writtenBy(phrase));
    mixed = mixIn(mixIn(mixed, <i32>next), withSign(reach, next));
    sum += get(<usize>max(entries, get(slots, <i32>(mixed >> 32) & mask)), HASH);
  }
  return sum;
}

/**
 * The source of an equal island that was met before. If there is none, this one becomes `source`, which is returned.
 * Its text, from `position` to `textEnd`, lies in the phrases `first` to `last`.
 */
// @inline
export function remember(
  cutter: usize,
  first: usize,
  last: usize,
  position: i32,
  starts: i32,
  textEnd: i32,
  source: i32,
): i32 {
  if (
    2 * get(cutter, ISLAND_COUNT) >= get(cutter, SLOT_COUNT) ||
    get(cutter, USED_WORDS) + MOST_ENTRY_WORDS > get(cutter, MOST_WORDS)
  ) {
    makeRoom(cutter);
  }
  const own = <usize>get(cutter, ENTRIES) + 4 * get(cutter, USED_WORDS);
  const at = fromOf(first) + copiedOf(first);
  let words = KEY;
  set(own, words++, starts);
  set(own, words++, <i32>at);
  set(own, words++, withSign(startOf(first) + copiedOf(first) - position, at));
  set(own, words++, writtenBy(first));
  for (let phrase = first + PHRASE_BYTES; phrase <= last; phrase += PHRASE_BYTES) {
    const room = textEnd - startOf(phrase);
    set(own, words++, <i32>fromOf(phrase));
    set(own, words++, withSign(min(copiedOf(phrase), room), fromOf(phrase)));
    if (copiedOf(phrase) < room) set(own, words++, writtenBy(phrase));
  }
  let mixed: u64 = 0;
  for (let word = KEY; word < words; word++) mixed = mixIn(mixed, get(own, word));
  const hash = <i32>(mixed >> 32);
  const slots = <usize>get(cutter, SLOTS);
  const mask = get(cutter, SLOT_COUNT) - 1;
  let slot = hash & mask;
  for (; get(slots, slot); slot = (slot + 1) & mask) {
    const entry = <usize>get(slots, slot);
    if (get(entry, HASH) !== hash || get(entry, WORDS) !== words) continue;
    let same = KEY;
    while (same < words && get(entry, same) === get(own, same)) same++;
    if (same === words) return get(entry, SOURCE);
  }
  set(own, HASH, hash);
  set(own, SOURCE, source);
  set(own, WORDS, words);
  set(slots, slot, <i32>own);
  set(cutter, USED_WORDS, get(cutter, USED_WORDS) + words);
  set(cutter, ISLAND_COUNT, get(cutter, ISLAND_COUNT) + 1);
  return source;
}

/**
 * A shard's differences as phrases in terms of the whole reference. A phrase is a copy of adjacent bases, possibly none, and
 * then what its difference writes. Phrase 0 is a head, which only says where the next starts.
 */
import { get, set } from '../../../wasm/assembly/words';
import { atOf, endOf, kindOf, nextOf, whatOf } from '../read-kernel/differences';
import { CELL_BASES_SHIFT, DIFFERENCE_BYTES, NOTHING, SUBSTITUTION } from '../read-kernel/layout';
import { EXCERPT, EXCERPT_CELLS, PHRASE, PHRASE_BYTES, PHRASE_COUNT, PHRASES } from './layout';

// Byte offsets. The cursor has 64 bits.
const FROM = 0;
const END = 8;
const COPIED = 12;
const WHAT = 16;

/** The cursor at which the copy starts. */
// @inline
export function fromOf(phrase: usize): i64 {
  return load<i64>(phrase, FROM);
}

// @inline
export function startOf(phrase: usize): i32 {
  return load<i32>(phrase - PHRASE_BYTES, END);
}

// @inline
export function stopOf(phrase: usize): i32 {
  return load<i32>(phrase, END);
}

// @inline
export function copiedOf(phrase: usize): i32 {
  return load<i32>(phrase, COPIED);
}

// @inline
export function writtenBy(phrase: usize): i32 {
  return load<i32>(phrase, WHAT);
}

/** The cell of the base that a cursor stands before, on either strand. */
// @inline
export function cellOf(cursor: i64): i32 {
  return <i32>((cursor ^ (cursor >> 63)) >> CELL_BASES_SHIFT);
}

// @inline
function setPhrase(phrase: usize, from: i64, end: i32, copied: i32, what: u32): void {
  store<i64>(phrase, from, FROM);
  store<i32>(phrase, end, END);
  store<i32>(phrase, copied, COPIED);
  store<u32>(phrase, what, WHAT);
}

/** The cursor at the excerpt's very end has no base, and gives 0. */
// @inline
function inReference(excerpt: usize, cells: i32, cursor: i32): i64 {
  const cell = cellOf(cursor);
  if (cell >= cells) return 0;
  const shift = (<i64>(get(excerpt, cell) - cell)) << CELL_BASES_SHIFT;
  return cursor < 0 ? cursor - shift : cursor + shift;
}

/**
 * Adds the phrases of a decoded page to those that have not been cut yet. A copy that runs across a gap in the excerpt
 * becomes several.
 */
export function addPage(cutter: usize, head: usize, count: i32): void {
  const phrases = <usize>get(cutter, PHRASES);
  const excerpt = <usize>get(cutter, EXCERPT);
  const cells = get(cutter, EXCERPT_CELLS);
  const kept = get(cutter, PHRASE_COUNT) - get(cutter, PHRASE) + 1;
  memory.copy(phrases, phrases + (get(cutter, PHRASE) - 1) * PHRASE_BYTES, kept * PHRASE_BYTES);
  let phrase = phrases + kept * PHRASE_BYTES;
  store<i32>(phrase - PHRASE_BYTES, endOf(head), END);
  for (let number = 1; number <= count; number++, phrase += PHRASE_BYTES) {
    const difference = head + number * DIFFERENCE_BYTES;
    let cursor = nextOf(difference - DIFFERENCE_BYTES);
    let from: i64 = cursor;
    if (excerpt) {
      from = inReference(excerpt, cells, cursor);
      const readUpTo = atOf(difference) + <i32>(kindOf(whatOf(difference)) === SUBSTITUTION);
      for (
        let border = ((cursor >> CELL_BASES_SHIFT) + 1) << CELL_BASES_SHIFT;
        border < readUpTo;
        border += 1 << CELL_BASES_SHIFT
      ) {
        const there = inReference(excerpt, cells, border);
        if (there === from + border - cursor) continue;
        setPhrase(phrase, from, startOf(phrase) + border - cursor, border - cursor, NOTHING);
        phrase += PHRASE_BYTES;
        from = there;
        cursor = border;
      }
    }
    setPhrase(phrase, from, endOf(difference), atOf(difference) - cursor, whatOf(difference));
  }
  set(cutter, PHRASE, 1);
  set(cutter, PHRASE_COUNT, <i32>((phrase - phrases) / PHRASE_BYTES));
}

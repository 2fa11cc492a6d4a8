/** Turns a window's alignments, and the bytes between them, into differences. Every difference writes at least one byte. */
import { get } from '../../../wasm/assembly/words';
import {
  atOf,
  endOf,
  kindOf,
  LONGEST_RUN,
  letterOf,
  MOST_BASES,
  nextOf,
  setDifference,
  whatOf,
  widthOf,
} from '../read-kernel/differences';
import { BASES, DIFFERENCE_BYTES, KIND_SHIFT, NOTHING, RUN, SUBSTITUTION } from '../read-kernel/layout';
import { firstOf, mismatchesOf, WORD, wordAt } from './bases';
import { field } from './fields';
import {
  ALIGNMENT_BYTES,
  ALIGNMENT_CURSOR,
  ALIGNMENT_LENGTH,
  ALIGNMENT_START,
  ALIGNMENTS,
  ORIGIN,
  PACKED,
  REFERENCE,
  TEXT,
} from './layout';

// Fields of the aligner's record.
let reference: usize = 0;
let text: usize = 0;
let packed: usize = 0;
let origin = 0;
/** Difference 0 is a head, which only says where difference 1 starts. */
let differences: usize = 0;
/** The latest difference, which may yet grow or have its `next` set. */
let last: usize = 0;

function differenceCount(): i32 {
  return <i32>((last - differences) / DIFFERENCE_BYTES);
}

// @inline
function cursorAt(position: i32): i32 {
  return nextOf(last) + position - endOf(last);
}

// @inline
function add(position: i32, width: i32, step: i32, what: u32): void {
  const at = cursorAt(position);
  last += DIFFERENCE_BYTES;
  setDifference(last, position + width, at, at + step, what);
}

function addLoose(from: i32, to: i32): void {
  for (let position = from; position < to; position++) {
    const byte = <u32>load<u8>(text + position - origin);
    const base = (byte >> 1) & 3;
    const what: u32 = endOf(last) === position ? whatOf(last) : SUBSTITUTION;
    const width = widthOf(what);
    if (letterOf(base) === byte) {
      if (kindOf(what) !== BASES || width === MOST_BASES) add(position, 1, 0, (BASES << KIND_SHIFT) | 4 | base);
      else setDifference(last, position + 1, atOf(last), nextOf(last), what + ((3 + base) << (2 * width)));
    } else if (kindOf(what) === RUN && (what & 255) === byte && width < LONGEST_RUN) {
      setDifference(last, position + 1, atOf(last), nextOf(last), what + 256);
    } else {
      add(position, 1, 0, (RUN << KIND_SHIFT) | 256 | byte);
    }
  }
}

function addAligned(position: i32, length: i32, from: i32): void {
  // A copy that has run down the reverse strand to cursor 0 may not go on into the forward strand.
  if (cursorAt(position) !== from || (from === 0 && nextOf(last) < 0)) {
    if (endOf(last) < position) add(position, 0, 0, NOTHING);
    else if (last > differences && kindOf(whatOf(last)) === SUBSTITUTION) {
      // A substitution cannot move the cursor, so it becomes a loose base.
      last -= DIFFERENCE_BYTES;
      add(position - 1, 1, 0, (BASES << KIND_SHIFT) | 4 | substituted(last + DIFFERENCE_BYTES));
    }
    setDifference(last, position, atOf(last), from, whatOf(last));
  }
  for (let done = 0; done < length; done += WORD) {
    const difference = wordAt(packed, position - origin + done) ^ wordAt(reference, from + done);
    for (let left = mismatchesOf(difference, min(WORD, length - done)); left; left &= left - 1) {
      add(position + done + firstOf(left), 1, 1, <u32>(difference >> ctz(left)) & 3);
    }
  }
}

function substituted(difference: usize): u32 {
  return (<u32>wordAt(reference, atOf(difference)) ^ whatOf(difference)) & 3;
}

/** To the `count` differences after `head`, adds those of the window that was just aligned. Returns how many there are. */
export function listDifferences(aligner: usize, head: usize, count: i32, length: i32, alignmentCount: i32): i32 {
  reference = <usize>field(aligner, REFERENCE);
  text = <usize>field(aligner, TEXT);
  packed = <usize>field(aligner, PACKED);
  origin = <i32>field(aligner, ORIGIN);
  differences = head;
  last = head + count * DIFFERENCE_BYTES;
  let position = origin;
  for (let i = 0; i < alignmentCount; i++) {
    const entry = <usize>field(aligner, ALIGNMENTS) + i * ALIGNMENT_BYTES;
    const start = get(entry, ALIGNMENT_START);
    addLoose(position, start);
    addAligned(start, get(entry, ALIGNMENT_LENGTH), get(entry, ALIGNMENT_CURSOR));
    position = start + get(entry, ALIGNMENT_LENGTH);
  }
  addLoose(position, origin + length);
  return differenceCount();
}

/** Closes the last copy of a shard of `length` bytes, and returns how many differences there are. */
export function finishDifferences(head: usize, count: i32, length: i32): i32 {
  differences = head;
  last = head + count * DIFFERENCE_BYTES;
  if (endOf(last) < length) add(length, 0, 0, NOTHING);
  return differenceCount();
}

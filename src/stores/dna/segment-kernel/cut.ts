/** Cuts phrases into segments, so that each position of a shard starts a window in exactly one. See `../segments.ts`. */
import { get, set } from '../../../wasm/assembly/words';
import { CELL_BASES, CELL_BASES_SHIFT } from '../read-kernel/layout';
import { loadAhead, remember } from './islands';
import {
  CELL_SOURCES,
  JOINED,
  LIVE,
  MOST_ISLAND_STARTS,
  MOST_NEW_BYTES,
  MOST_SEGMENTS,
  NEW_BYTES,
  NEW_CELL,
  NEW_CELL_COUNT,
  NEW_CELLS,
  NEW_ISLAND_COUNT,
  NEW_ISLANDS,
  NEW_LENGTH,
  NEW_POSITION,
  NEW_SOURCE,
  NEW_STARTS,
  NEW_WORDS,
  NEXT_SOURCE,
  PHRASE,
  PHRASE_BYTES,
  PHRASE_COUNT,
  PHRASES,
  POSITION,
  REACH,
  SCRATCH,
  SEGMENT_COUNT,
  SEGMENT_OFFSET,
  SEGMENT_POSITION,
  SEGMENT_SOURCE,
  SEGMENT_STARTS,
  SEGMENT_WORDS,
  SEGMENTS,
  SHARD_LENGTH,
  SLOT_COUNT,
  UNWANTED,
} from './layout';
import { cellOf, copiedOf, fromOf, startOf, stopOf } from './phrases';

const LOADED_AHEAD = 128;

/** Adds to a field, and returns what it was. */
// @inline
function raise(cutter: usize, index: i32, amount: i32): i32 {
  const value = get(cutter, index);
  set(cutter, index, value + amount);
  return value;
}

/** Numbers a source, and returns its record in a list. It is wanted at least once, so no list outgrows the segments. */
function addSource(cutter: usize, list: i32, count: i32, cell: i32, bytes: i32): usize {
  const record = <usize>get(cutter, list) + 4 * NEW_WORDS * raise(cutter, count, 1);
  const source = raise(cutter, NEXT_SOURCE, 1);
  store<u8>(<usize>get(cutter, UNWANTED) + source, 0);
  set(record, NEW_SOURCE, source);
  set(record, NEW_CELL, cell);
  raise(cutter, NEW_BYTES, bytes);
  return record;
}

// @inline
function addSegment(cutter: usize, source: i32, offset: i32, starts: i32, position: i32): void {
  if (load<u8>(<usize>get(cutter, UNWANTED) + source)) return;
  const segment = <usize>get(cutter, SEGMENTS) + 4 * SEGMENT_WORDS * raise(cutter, SEGMENT_COUNT, 1);
  set(segment, SEGMENT_SOURCE, source);
  set(segment, SEGMENT_OFFSET, offset);
  set(segment, SEGMENT_STARTS, starts);
  set(segment, SEGMENT_POSITION, position);
}

/** An island's text is near the difference of its first phrase, and near the start of the copy of each other one. */
// @inline
function isLive(live: usize, first: usize, last: usize): bool {
  let found = load<u8>(live + cellOf(fromOf(first) + copiedOf(first)));
  for (let phrase = first + PHRASE_BYTES; phrase <= last; phrase += PHRASE_BYTES)
    found |= load<u8>(live + cellOf(fromOf(phrase)));
  return found !== 0;
}

// @inline
function isFull(cutter: usize): bool {
  return get(cutter, SEGMENT_COUNT) === MOST_SEGMENTS || get(cutter, NEW_BYTES) >= get(cutter, MOST_NEW_BYTES);
}

/** Adds to the group. Returns true if that is full, and false if what is left must wait for the next page. */
export function cut(cutter: usize): bool {
  const reach = get(cutter, REACH);
  const live = <usize>get(cutter, LIVE);
  const cellSources = <usize>get(cutter, CELL_SOURCES);
  const phrases = <usize>get(cutter, PHRASES);
  const lastPhrase = phrases + (get(cutter, PHRASE_COUNT) - 1) * PHRASE_BYTES;
  const lastJoined = get(cutter, JOINED) ? lastPhrase : 0;
  const known = stopOf(lastPhrase);
  let phrase = phrases + get(cutter, PHRASE) * PHRASE_BYTES;
  let position = get(cutter, POSITION);
  let loaded = live || !get(cutter, SLOT_COUNT) ? lastPhrase + PHRASE_BYTES : phrase;
  while (position < known && !isFull(cutter)) {
    if (phrase >= loaded) {
      loaded = phrase + LOADED_AHEAD * PHRASE_BYTES;
      set(cutter, SCRATCH, loadAhead(cutter, phrase, min(loaded, lastPhrase), reach));
    }
    while (stopOf(phrase) <= position) phrase += PHRASE_BYTES;
    const done = position - startOf(phrase);
    const within = copiedOf(phrase) - done - reach;
    if (within > 0) {
      const cursor = fromOf(phrase) + done;
      const offset = <i32>cursor & (CELL_BASES - 1);
      const starts = min(within, CELL_BASES - offset);
      if (!live || load<u8>(live + cellOf(cursor))) {
        const cell = <i32>(cursor >> CELL_BASES_SHIFT);
        if (!get(cellSources, cell)) {
          set(cellSources, cell, get(addSource(cutter, NEW_CELLS, NEW_CELL_COUNT, cell, CELL_BASES), NEW_SOURCE));
        }
        addSegment(cutter, get(cellSources, cell), offset, starts, position);
      }
      position += starts;
      continue;
    }
    const most = position + MOST_ISLAND_STARTS;
    let last = phrase;
    while (last < lastJoined && stopOf(last) < most && copiedOf(last + PHRASE_BYTES) <= reach) last += PHRASE_BYTES;
    const starts = min(stopOf(last), most) - position;
    const textEnd = min(position + starts + reach, get(cutter, SHARD_LENGTH));
    if (textEnd > known) break;
    while (stopOf(last) < textEnd) last += PHRASE_BYTES;
    if (!live || isLive(live, phrase, last)) {
      const source = remember(cutter, phrase, last, position, starts, textEnd, get(cutter, NEXT_SOURCE));
      if (source === get(cutter, NEXT_SOURCE)) {
        const cell = cellOf(fromOf(phrase) + copiedOf(phrase));
        const record = addSource(cutter, NEW_ISLANDS, NEW_ISLAND_COUNT, cell, textEnd - position);
        set(record, NEW_POSITION, position);
        set(record, NEW_LENGTH, textEnd - position);
        set(record, NEW_STARTS, starts);
      }
      addSegment(cutter, source, 0, starts, position);
    }
    position += starts;
  }
  set(cutter, POSITION, position);
  set(cutter, PHRASE, <i32>((phrase - phrases) / PHRASE_BYTES));
  return isFull(cutter);
}

/**
 * Covers a window of text with gapless alignments to the reference: seed, then extend both ways until the score
 * drops (as BLAST does). Where an alignment ends, nearby diagonals are tried before any seed, which finds indels.
 *
 * The planner aligns in order to learn what is new: it appends that to the reference as it goes, and lists just
 * those ranges. They are the hints with which the coder later aligns the rest more finely.
 */
import { log2 } from '../../../wasm/assembly/bits';
import { get, set } from '../../../wasm/assembly/words';
import { CELL_BASES_SHIFT } from '../read-kernel/layout';
import { findFirst, firstOf, mismatchesOf, pack, WORD, wordAt } from './bases';
import { field, setField } from './fields';
import {
  ALIGNMENT_BYTES,
  ALIGNMENT_CURSOR,
  ALIGNMENT_LENGTH,
  ALIGNMENT_START,
  ALIGNMENTS,
  CAPACITY,
  CELL_USES,
  CURSOR,
  FOUND_BASES,
  FOUND_DIFFERENCES,
  HINT,
  HINTS_END,
  NOVELTY,
  ORIGIN,
  OVERFLOW,
  PACKED,
  REACHED,
  REFERENCE_BASES,
  TEXT,
} from './layout';
import { appendBases, bases, enterReference, findSeed, NO_SEED, reference, seedLength, seedStart } from './seeds';

// Scores count a matching base as 1, which is nearly the two bits that it saves.
const MISMATCH = 2;
const DROP = 24;
/** For an alignment that leaves no loose bases at its end. */
const END_BONUS = 4;
const LEAST_NEAR_SCORE = 10;
/** Amid new bases a shorter repeat joins the reference too, or every later sample would have to leap around the hole. */
const LEAST_HOLE_SCORE = 96;
/**
 * In a genome that is new as a whole, what aligns is a repeat, and a hole would cost every later sample its differences
 * again. So the score that a hole needs rises with the *novelty*: the new bases of late, less those found.
 */
const NOVELTY_PER_SCORE = 256;
const MOST_NOVELTY = 1024 * NOVELTY_PER_SCORE;
/** Up to here the novelty has no effect. */
const SLIGHT_NOVELTY = LEAST_HOLE_SCORE * NOVELTY_PER_SCORE;
const NEAR_SEED = 256;
const LONGEST_INDEL = 24;
/** Up to so many bases between alignments on one diagonal are cheaper as substitutions. */
const LONGEST_BRIDGE = 24;
const LEAST_NEW = 64;
/** New bases join the reference this many at a time, so that what follows can copy them. */
const NEW_STEP = 4096;

// The fields of the aligner's record. Alignments are listed by shard position; all else here is within the window.
let text: usize = 0;
let packed: usize = 0;
let alignments: usize = 0;
let cellUses: usize = 0;
let capacity: i64 = 0;
let origin = 0;
let reached = 0;
let cursor: i64 = 0;
let novelty = 0;
let overflow = 0;
let foundBases = 0;
let foundDifferences = 0;
/** The alignments listed. */
let count = 0;
/** Of the last extension. */
let score = 0;

function enter(aligner: usize): void {
  enterReference(aligner);
  text = <usize>field(aligner, TEXT);
  packed = <usize>field(aligner, PACKED);
  alignments = <usize>field(aligner, ALIGNMENTS);
  cellUses = <usize>field(aligner, CELL_USES);
  capacity = field(aligner, CAPACITY);
  origin = <i32>field(aligner, ORIGIN);
  reached = <i32>field(aligner, REACHED);
  cursor = field(aligner, CURSOR);
  novelty = <i32>field(aligner, NOVELTY);
  overflow = <i32>field(aligner, OVERFLOW);
  foundBases = <i32>field(aligner, FOUND_BASES);
  foundDifferences = <i32>field(aligner, FOUND_DIFFERENCES);
}

function leave(aligner: usize): void {
  setField(aligner, REFERENCE_BASES, bases);
  setField(aligner, ORIGIN, origin);
  setField(aligner, REACHED, reached);
  setField(aligner, CURSOR, cursor);
  setField(aligner, NOVELTY, novelty);
  setField(aligner, OVERFLOW, overflow);
  setField(aligner, FOUND_BASES, foundBases);
  setField(aligner, FOUND_DIFFERENCES, foundDifferences);
}

/** How many bases, up to `most`, a copy from `from` can take. */
// @inline
function roomAt(from: i64, most: i32): i32 {
  return from < -bases ? 0 : <i32>min<i64>(most, max<i64>(0, select<i64>(0, bases, from < 0) - from));
}

/** The length, at most `most`, at which an alignment scores best. */
function extend(position: i32, from: i64, most: i32): i32 {
  let running = 0;
  let scored = 0;
  let best = 0;
  let length = 0;
  for (let done = 0; done < most; done += WORD) {
    const difference = wordAt(packed, position + done) ^ wordAt(reference, from + done);
    for (let left = mismatchesOf(difference, min(WORD, most - done)); left; left &= left - 1) {
      const mismatch = done + firstOf(left);
      running += mismatch - scored;
      length = select(mismatch, length, running > best);
      best = max(best, running);
      running -= MISMATCH;
      scored = mismatch + 1;
      if (running < best - DROP) {
        score = best;
        return length;
      }
    }
  }
  running += most - scored;
  score = max(best, running);
  return running + END_BONUS >= best ? most : length;
}

/** A planner's cursors are never negative, and a coder's fit in 31 bits and a sign, so 32 bits hold either. */
function list(position: i32, length: i32, from: i32, bridge: i32): void {
  const entry = alignments + count * ALIGNMENT_BYTES;
  if (count > 0) {
    const last = entry - ALIGNMENT_BYTES;
    const lastFrom = get(last, ALIGNMENT_CURSOR);
    const distance = origin + position - get(last, ALIGNMENT_START);
    const between = distance - get(last, ALIGNMENT_LENGTH);
    if (from - lastFrom === distance && (from ^ lastFrom) >= 0 && between <= bridge) {
      if (findFirst(false, text, position - between, position) === position) {
        set(last, ALIGNMENT_LENGTH, distance + length);
        return;
      }
    }
  }
  set(entry, ALIGNMENT_START, origin + position);
  set(entry, ALIGNMENT_LENGTH, length);
  set(entry, ALIGNMENT_CURSOR, from);
  count++;
}

function countFound(length: i32, from: i64, total: i32): void {
  foundBases += length;
  foundDifferences += max(0, length - total) / (1 + MISMATCH) + <i32>(from !== cursor);
  novelty = max(0, novelty - length);
  const first = from < 0 ? -from - length : from;
  for (let base = first; base < first + length; ) {
    const cell = base >> CELL_BASES_SHIFT;
    const stop = min(first + length, (cell + 1) << CELL_BASES_SHIFT);
    set(cellUses, <i32>cell, get(cellUses, <i32>cell) + <i32>(stop - base));
    base = stop;
  }
}

/** `total` is the alignment's score. */
function matched(position: i32, length: i32, from: i64, total: i32): void {
  if (capacity < 0) list(position, length, <i32>from, LONGEST_BRIDGE);
  else countFound(length, from, total);
  reached = position + length;
  cursor = from + length;
}

function unmatched(from: i32, to: i32): void {
  if (capacity < 0 || to - from < LEAST_NEW) return;
  novelty = min(MOST_NOVELTY, novelty + to - from);
  const length = <i32>min<i64>(to - from, capacity - bases);
  overflow += to - from - length;
  if (length === 0) return;
  list(from, length, <i32>bases, 0);
  appendBases(packed, from, length);
}

/** Takes the alignment that starts at the given position and cursor, if it is any good. */
function follow(position: i32, from: i64, to: i32): bool {
  const most = roomAt(from, to - position);
  if (most <= 0) return false;
  const length = extend(position, from, most);
  if (score < LEAST_NEAR_SCORE && position + length < to) return false;
  matched(position, length, from, score);
  return true;
}

/** A quick estimate of what an alignment would score in its first word. */
// @inline
function promise(position: i32, from: i64, to: i32): i32 {
  const length = roomAt(from, min(WORD, to - position));
  if (length <= 0) return 0;
  const mismatches = mismatchesOf(wordAt(packed, position) ^ wordAt(reference, from), length);
  return max(length - 2 * <i32>popcnt(mismatches), min(length, firstOf(mismatches)));
}

function followIndel(to: i32): bool {
  let best = 7;
  let inserted = 0;
  let deleted = 0;
  for (let size = 1; size <= LONGEST_INDEL && best < WORD - log2(size); size++) {
    const deletion = promise(reached, cursor + size, to) - log2(size);
    const insertion = promise(reached + size, cursor, to) - log2(size);
    if (max(deletion, insertion) <= best) continue;
    best = max(deletion, insertion);
    deleted = deletion >= insertion ? size : 0;
    inserted = size - deleted;
  }
  return inserted + deleted > 0 && follow(reached + inserted, cursor + deleted, to);
}

/** The score that pays for an alignment from cursor `from`, after `loose` bases that have none. */
function leastScore(from: i64, loose: i32): i32 {
  const near = abs(from - cursor) < NEAR_SEED;
  if (novelty > SLIGHT_NOVELTY && !(near && loose < NEAR_SEED)) return novelty / NOVELTY_PER_SCORE;
  if (capacity >= 0 && loose >= NEAR_SEED) return LEAST_HOLE_SCORE;
  return near ? LEAST_NEAR_SCORE : <i32>log2(bases) / 2 + LEAST_NEAR_SCORE;
}

/** Takes the first seed from `from` on that extends well enough. */
function followSeed(from: i32, to: i32): bool {
  let loose = from;
  let position = from;
  while (loose < to) {
    const stop = capacity >= 0 && to - loose > 2 * NEW_STEP ? loose + NEW_STEP : to;
    const seed = findSeed(packed, position, stop);
    if (seed === NO_SEED) {
      unmatched(loose, stop);
      loose = position = stop;
      continue;
    }
    const start = seedStart;
    const ahead = extend(start, seed, roomAt(seed, to - start));
    const aheadScore = score;
    const behind = extend(-start, -seed, <i32>min<i64>(start - loose, seed < 0 ? bases + seed : seed));
    const total = aheadScore + score;
    if (total >= leastScore(seed - behind, start - behind - from)) {
      unmatched(loose, start - behind);
      matched(start - behind, behind + ahead, seed - behind, total);
      return true;
    }
    position = start + max(1, ahead - seedLength);
  }
  return false;
}

/** Aligns a range that holds nothing but bases. */
function alignBases(from: i32, to: i32): void {
  // What came between may have stood for bases of the reference, as N does, or not, as a gap does.
  const over = cursor + from - reached;
  const resumed = promise(from, over, to) > promise(from, cursor, to) ? over : cursor;
  let going = follow(from, resumed, to) || followSeed(from, to);
  while (going && reached < to) going = followIndel(to) || followSeed(reached, to);
}

/** Aligns the window of text that starts at `start` in its shard, and returns how many alignments it listed. */
export function alignWindow(aligner: usize, start: i32, length: i32): i32 {
  enter(aligner);
  let hint = <usize>field(aligner, HINT);
  const hintsEnd = <usize>field(aligner, HINTS_END);
  reached -= start - origin;
  origin = start;
  count = 0;
  pack(text, length, packed);
  for (let position = findFirst(true, text, 0, length); position < length; ) {
    const hinted = hint < hintsEnd ? min(get(hint, ALIGNMENT_START) - origin, length) : length;
    let end = findFirst(false, text, position, hinted);
    if (position < hinted) {
      alignBases(position, end);
    } else {
      end = position + get(hint, ALIGNMENT_LENGTH);
      list(position, end - position, get(hint, ALIGNMENT_CURSOR), 0);
      hint += ALIGNMENT_BYTES;
    }
    // What follows may be another sequence, of a genome that is known.
    if (end < length) novelty = min(novelty, SLIGHT_NOVELTY);
    position = findFirst(true, text, end, length);
  }
  setField(aligner, HINT, hint);
  leave(aligner);
  return count;
}

/**
 * Chooses the segments of a text that cover its frequent k-mers (Liao, Petri, Moffat and Wirth).
 *
 * A k-mer's count is the number of blocks that hold it, since a repeat within a block needs no reference. A segment
 * scores by its k-mers that are not yet covered. Scores only fall, so passes with a falling threshold need rescore
 * only what might reach it. The globals cache the record at `cover` for the length of a call.
 */
import { SLICE } from '../../../wasm/assembly/slices';
import { get, set } from '../../../wasm/assembly/words';
import { checkOf, HASH_BYTES, homeOf, mostSamples, sampleKmers } from './kmers';

const MOST_PROBES = 8;
const THRESHOLD_STEP: f32 = 0.75;
const TAKEN: f32 = -1;
/** The segments in a slice of a loop, each of which has many samples. */
const SEGMENT_SLICE = 64;

// An entry of the table of k-mers: a flag, a count, the low bits of the last block counted, and bits of the hash.
const COVERED = 1;
const COUNT_SHIFT = 1;
const MOST_COUNT = 1023;
const BLOCK_SHIFT = 11;
const BLOCK_MASK = 511 << BLOCK_SHIFT;
const TAG_MASK = -1 << 20;

// A cover's record, which its arrays follow.
const TABLE = 0;
const SLOT_MASK = 4;
const RATE = 8;
const SEGMENT_SIZE = 12;
const SEGMENT_COUNT = 16;
const RECORD_BYTES = 24;

let table: usize = 0;
let slotMask = 0;
let rate = 0;
/** The hashes of one segment's samples. */
let hashes: usize = 0;
/** Every segment's samples as slots of the table, and where each segment's start. */
let samples: usize = 0;
let firsts: usize = 0;
let scores: usize = 0;
let segmentSize = 0;
let segmentCount = 0;

function enter(cover: usize): void {
  table = load<u32>(cover, TABLE);
  slotMask = load<i32>(cover, SLOT_MASK);
  rate = load<i32>(cover, RATE);
  segmentSize = load<i32>(cover, SEGMENT_SIZE);
  segmentCount = load<i32>(cover, SEGMENT_COUNT);
  hashes = cover + RECORD_BYTES;
  scores = hashes + <usize>(HASH_BYTES * (mostSamples(segmentSize, rate) + 1));
  firsts = scores + <usize>(4 * segmentCount);
  samples = firsts + <usize>(4 * segmentCount + 4);
}

// @inline
function countOf(entry: i32): i32 {
  return (entry >> COUNT_SHIFT) & MOST_COUNT;
}

/** Fills `hashes` with the samples that start in a segment, fetches their slots, and returns their number. */
function sampleSegment(start: usize, textEnd: usize): i32 {
  const count = sampleKmers(start, segmentSize, textEnd, rate, hashes);
  let sum = 0;
  for (let i = 0; i < count; i++) sum += get(table, <i32>homeOf(hashes, i) & slotMask);
  // Stored only so that the compiler keeps the look-ahead loads.
  set(hashes, 2 * count, sum);
  return count;
}

// @inline
function tagOf(sample: i32): i32 {
  return checkOf(hashes, sample) & TAG_MASK;
}

/** The slot that holds a sample or is free for it, or -1 if the neighbourhood is full. */
// @inline
function slotOf(sample: i32): i32 {
  const home = <i32>homeOf(hashes, sample);
  for (let probe = 0; probe < MOST_PROBES; probe++) {
    const slot = (home + probe) & slotMask;
    const entry = get(table, slot);
    if (entry === 0 || (entry & TAG_MASK) === tagOf(sample)) return slot;
  }
  return -1;
}

export function coverBytes(segments: i32, size: i32, oneIn: i32): i32 {
  return RECORD_BYTES + HASH_BYTES + (HASH_BYTES + 4 * segments) * mostSamples(size, oneIn) + 8 * segments + 4;
}

/** Counts the k-mers of a range of segments. Takes and returns the number of samples so far. */
function countSegments(text: usize, length: i32, blockSize: i32, from: i32, to: i32, total: i32): i32 {
  for (; from + SEGMENT_SLICE < to; from += SEGMENT_SLICE) {
    total = countSegments(text, length, blockSize, from, from + SEGMENT_SLICE, total);
  }
  for (let segment = from; segment < to; segment++) {
    set(firsts, segment, total);
    const block = (((segment * segmentSize) / blockSize) << BLOCK_SHIFT) & BLOCK_MASK;
    const count = sampleSegment(text + <usize>(segment * segmentSize), text + <usize>length);
    for (let sample = 0; sample < count; sample++) {
      const slot = slotOf(sample);
      if (slot < 0) continue;
      const entry = get(table, slot);
      if (entry !== 0 && (entry & BLOCK_MASK) === block) continue;
      set(table, slot, tagOf(sample) | block | (min(countOf(entry) + 1, MOST_COUNT) << COUNT_SHIFT));
      set(samples, total++, slot);
    }
  }
  return total;
}

/** Starts a cover by counting one k-mer in `oneIn`. The table has a power of two of zeroed slots, and `size` divides `blockSize`. */
export function countKmers(
  cover: usize,
  text: usize,
  length: i32,
  size: i32,
  blockSize: i32,
  oneIn: i32,
  slots: usize,
  slotCount: i32,
): void {
  store<u32>(cover, <u32>slots, TABLE);
  store<i32>(cover, slotCount - 1, SLOT_MASK);
  store<i32>(cover, oneIn, RATE);
  store<i32>(cover, size, SEGMENT_SIZE);
  store<i32>(cover, (length + size - 1) / size, SEGMENT_COUNT);
  enter(cover);
  set(firsts, segmentCount, countSegments(text, length, blockSize, 0, segmentCount, 0));
}

function coverSegments(text: usize, length: i32, from: i32, to: i32): void {
  const slice = SEGMENT_SLICE * segmentSize;
  for (; from + slice < to; from += slice) coverSegments(text, length, from, from + slice);
  for (let at = from; at < to; at += segmentSize) {
    const count = sampleSegment(text + <usize>at, text + <usize>length);
    for (let sample = 0; sample < count; sample++) {
      const slot = slotOf(sample);
      if (slot >= 0 && get(table, slot) !== 0) set(table, slot, get(table, slot) | COVERED);
    }
  }
}

/** Marks as covered the k-mers of text that the reference already holds. */
export function coverBy(cover: usize, text: usize, length: i32): void {
  enter(cover);
  coverSegments(text, length, 0, length);
}

export function uncoverAll(cover: usize): void {
  enter(cover);
  for (let slot = 0; slot <= slotMask; slot++) set(table, slot, get(table, slot) & ~COVERED);
}

function countSamples(from: i32, to: i32, leastCount: i32, mostCount: i32, covered: bool): i32 {
  let found = 0;
  for (; from + SLICE < to; from += SLICE) found += countSamples(from, from + SLICE, leastCount, mostCount, covered);
  for (let slot = from; slot < to; slot++) {
    const entry = get(table, slot);
    const count = countOf(entry);
    found +=
      count * (<i32>(count >= leastCount) & <i32>(count <= mostCount) & <i32>((entry & COVERED) === <i32>covered));
  }
  return found;
}

/** The share of all samples whose k-mer has a count in a range and is covered, or is not. */
export function shareOfSamples(cover: usize, leastCount: i32, mostCount: i32, covered: bool): f32 {
  enter(cover);
  const found = countSamples(0, slotMask + 1, leastCount, mostCount, covered);
  return <f32>found / <f32>max(get(firsts, segmentCount), 1);
}

/** What a segment would newly cover, per sample that a segment of its size has on average. */
function scoreOf(segment: i32, futureUses: i32): f32 {
  let score: f32 = 0;
  for (let i = get(firsts, segment), end = get(firsts, segment + 1); i < end; i++) {
    const entry = get(table, get(samples, i));
    const uses = (countOf(entry) - 1 + futureUses) & ((entry & COVERED) - 1);
    score += sqrt(<f32>uses);
  }
  return score / (<f32>segmentSize / <f32>rate);
}

/** Scores a range of segments, and returns the best score, or `best` if that is higher. */
function scoreSegments(from: i32, to: i32, futureUses: i32, best: f32): f32 {
  for (; from + SEGMENT_SLICE < to; from += SEGMENT_SLICE)
    best = scoreSegments(from, from + SEGMENT_SLICE, futureUses, best);
  for (let segment = from; segment < to; segment++) {
    const score = scoreOf(segment, futureUses);
    store<f32>(scores + <usize>(4 * segment), score);
    best = max(best, score);
  }
  return best;
}

/** Takes up to `left` segments of a range that still reach the threshold. Returns how many more may be taken. */
function takeAbove(threshold: f32, from: i32, to: i32, futureUses: i32, taken: usize, left: i32): i32 {
  for (; from + SEGMENT_SLICE < to; from += SEGMENT_SLICE) {
    left = takeAbove(threshold, from, from + SEGMENT_SLICE, futureUses, taken, left);
  }
  for (let segment = from; segment < to && left > 0; segment++) {
    const known = scores + <usize>(4 * segment);
    if (load<f32>(known) < threshold) continue;
    const score = scoreOf(segment, futureUses);
    store<f32>(known, score < threshold ? score : TAKEN);
    if (score < threshold) continue;
    store<u8>(taken + <usize>segment, 1);
    left--;
    for (let i = get(firsts, segment), end = get(firsts, segment + 1); i < end; i++) {
      set(table, get(samples, i), get(table, get(samples, i)) | COVERED);
    }
  }
  return left;
}

/**
 * Sets a byte of `taken` for each of the best segments, at most `most`, that score at least `leastScore`.
 * Each k-mer is credited with `futureUses` more blocks than hold it now.
 */
export function takeSegments(cover: usize, taken: usize, most: i32, leastScore: f32, futureUses: i32): void {
  enter(cover);
  let threshold = scoreSegments(0, segmentCount, futureUses, leastScore);
  let left = most;
  do {
    threshold = max(threshold * THRESHOLD_STEP, leastScore);
    left = takeAbove(threshold, 0, segmentCount, futureUses, taken, left);
  } while (threshold > leastScore && left > 0);
}

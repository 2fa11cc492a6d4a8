/**
 * The reference, and a hash table of a sample of its k-mers.
 *
 * A k-mer is sampled by the hash of the lesser of itself and its reverse complement, so text and reference pick
 * the same ones on either strand, and only those cost a cache miss. A short period may have no such k-mer, so
 * after a long drought all are taken. Samples are gathered first and looked up after, so that the misses overlap.
 */
import { GOLDEN, peek } from '../../../wasm/assembly/bits';
import { maskOf, WORD, wordAt } from './bases';
import { field, setField } from './fields';
import {
  MOST_SAMPLES,
  REFERENCE,
  REFERENCE_BASES,
  SAMPLE_BYTES,
  SAMPLES,
  SEED_LENGTH,
  SLOTS,
  SPARSENESS,
  TABLE,
} from './layout';

export const NO_SEED = i64.MIN_VALUE;
/** A drought is at least this long, and at least 8 times the usual distance between samples. */
const LEAST_DROUGHT = 128;
/** A search for a seed first samples this many k-mers, as it mostly ends soon. */
const FIRST_SAMPLES = 32;
// A sample, by byte offset: how far into its range the k-mer starts, and its slot or what that holds.
const OFFSET = 0;
const SLOT = 4;

export let reference: usize = 0;
/** How many bases the reference has: fewer than 2^32. */
export let bases: i64 = 0;
export let seedLength = 0;
/** Where in the text the last seed was found. */
export let seedStart = 0;
/** Each slot is 0, or one more than the start of the first k-mer that fell in it. */
let table: usize = 0;
let slots: u64 = 0;
let sparseness: u64 = 0;
let drought = 0;
let samples: usize = 0;
/** How many more k-mers may pass unsampled before there is a drought. */
let patience = 0;

/** Sets this file's state from an aligner's record. */
export function enterReference(aligner: usize): void {
  reference = <usize>field(aligner, REFERENCE);
  bases = field(aligner, REFERENCE_BASES);
  table = <usize>field(aligner, TABLE);
  slots = field(aligner, SLOTS);
  seedLength = <i32>field(aligner, SEED_LENGTH);
  sparseness = field(aligner, SPARSENESS);
  samples = <usize>field(aligner, SAMPLES);
  drought = max(LEAST_DROUGHT, 8 << (<i32>sparseness));
}

/** Adds the k-mers that start from `from` up to `to` to the table, which is zeroed at first. */
export function indexReference(aligner: usize, from: u32, to: u32): void {
  enterReference(aligner);
  index(from, to);
}

// @inline
function hashOf(forward: u64, reverse: u64): u64 {
  return (select(forward, reverse, forward < reverse) + 1) * GOLDEN;
}

// @inline
function slotOf(sampled: usize): usize {
  return table + 4 * <usize>((<u64>load<u32>(sampled, SLOT) * slots) >> 32);
}

/** The reverse complement of the k-mer `forward`, from that of the k-mer one base earlier. */
// @inline
function rolled(reverse: u64, forward: u64, k: i32, mask: u64): u64 {
  return ((reverse << 2) | ((forward >> <u64>(2 * k - 2)) ^ 2)) & mask;
}

/** Samples the `count` k-mers that start from `from` on, without a branch. Returns where the samples end. */
function sample(packed: usize, from: i64, count: i32): usize {
  const k = seedLength;
  const mask = maskOf(k);
  const most = u64.MAX_VALUE >> sparseness;
  const dryAfter = drought;
  let reverse = wordAt(packed, 1 - from - k);
  let left = patience;
  let end = samples;
  for (let offset = 0; offset < count; offset++) {
    const forward = peek(packed, 2 * (from + offset)) & mask;
    reverse = rolled(reverse, forward, k, mask);
    const hash = hashOf(forward, reverse);
    store<i32>(end, offset, OFFSET);
    store<u32>(end, <u32>((hash << sparseness) >> 32), SLOT);
    end += SAMPLE_BYTES * (<i32>(hash <= most) | <i32>(left <= 0));
    left = select(dryAfter, left, hash <= most) - 1;
  }
  patience = max(0, left);
  return end;
}

/** Enters the sampled k-mers of a range in the table. Each group of samples is a slice of the loop. */
function addSamples(from: i64, to: i64): void {
  for (; from + MOST_SAMPLES < to; from += MOST_SAMPLES) addSamples(from, from + MOST_SAMPLES);
  const end = sample(reference, from, <i32>(to - from));
  for (let each = samples; each < end; each += SAMPLE_BYTES) {
    const slot = slotOf(each);
    const held = load<i32>(slot);
    store<i32>(slot, select(held, <i32>from + load<i32>(each, OFFSET) + 1, held !== 0));
  }
}

function index(from: i64, to: i64): void {
  const stop = min(to, bases - seedLength + 1);
  patience = drought;
  if (from < stop) addSamples(from, stop);
}

/** Adds packed text to the reference and its index. The rest of the last byte is left zero. */
export function appendBases(packed: usize, from: i32, length: i32): void {
  for (let done = 0; done < length; done += WORD) {
    const kept = <i32>(bases + done) & 3;
    const address = reference + <usize>((bases + done) >> 2);
    const word = wordAt(packed, from + done) & maskOf(min(WORD, length - done));
    store<u64>(address, (load<u64>(address) & maskOf(kept)) | (word << (<u64>(2 * kept))));
  }
  bases += length;
  index(max<i64>(0, bases - length - seedLength + 1), bases);
}

/** Ends a part on a whole byte. */
export function endPart(aligner: usize): void {
  enterReference(aligner);
  const unindexed = max<i64>(0, bases - seedLength + 1);
  bases = (bases + 3) & ~3;
  index(unindexed, bases);
  setField(aligner, REFERENCE_BASES, bases);
}

/** The cursor of the first sampled k-mer between `from` and `to` that the reference has. */
export function findSeed(packed: usize, from: i32, to: i32): i64 {
  const k = seedLength;
  const mask = maskOf(k);
  patience = drought;
  for (let first = from, count = FIRST_SAMPLES; first <= to - k; first += count, count = min(2 * count, MOST_SAMPLES)) {
    const end = sample(packed, first, min(count, to - k + 1 - first));
    for (let each = samples; each < end; each += SAMPLE_BYTES) store<u32>(each, load<u32>(slotOf(each)), SLOT);
    for (let each = samples; each < end; each += SAMPLE_BYTES) {
      const known = <i64>load<u32>(each, SLOT) - 1;
      const start = first + load<i32>(each, OFFSET);
      // An empty slot is read as the first k-mer, which spares a branch that cannot be predicted.
      const there = peek(reference, 2 * max<i64>(0, known)) & mask;
      const forward = wordAt(packed, start) & mask;
      if ((there !== forward && there !== (wordAt(packed, -start - k) & mask)) || known < 0) continue;
      seedStart = start;
      return there === forward ? known : -known - k;
    }
  }
  return NO_SEED;
}

/** Adds one in 2^sampling of the text's k-mers to a Bloom filter of one hash, and returns how many were new. */
export function sketch(packed: usize, length: i32, filter: usize, filterBits: i32, sampling: i32): i32 {
  const mask = maskOf(WORD);
  let reverse = wordAt(packed, 1 - WORD);
  let added = 0;
  for (let start = 0; start <= length - WORD; start++) {
    const forward = wordAt(packed, start) & mask;
    reverse = rolled(reverse, forward, WORD, mask);
    const hash = <u32>(hashOf(forward, reverse) >> 32);
    if (hash > u32.MAX_VALUE >> sampling) continue;
    const bit = <u32>((<u64>(hash << sampling) * <u64>filterBits) >> 32);
    const byte = <u32>load<u8>(filter + (bit >> 3));
    added += ~(byte >> (bit & 7)) & 1;
    store<u8>(filter + (bit >> 3), byte | (1 << (bit & 7)));
  }
  return added;
}

/**
 * Finds many probes in plain text, exactly or with mismatches.
 *
 * A probe with k mismatches holds one of its k + 1 parts exactly. Such *seeds* go into a hash table, so one pass serves
 * any number of probes. A probe without good seeds gets a pass of its own, which tries 16 places at once.
 */
import { GOLDEN } from '../../../../wasm/assembly/bits';
import {
  FREE_BYTES,
  MOST_BYTES_PER_PLACE,
  PER_PATTERN,
  PER_START,
  PER_STRAND,
  PROBE_WORDS,
  SEED_WORDS,
} from './layout';

let image: usize = 0;
let mostMismatches = 0;
let text: usize = 0;
/** For each byte of the text, the base that it is, as a set of one. */
let bases: usize = 0;
let textLength = 0;
/** Matches must start before the first and end after the second. */
let startsBefore = 0;
let endsAfter = 0;
let output: usize = 0;
let outputEnd: usize = 0;
/** If set, hits are counted here by pattern instead of being listed. */
let counts: usize = 0;
/** The bytes that long probes have compared in this scan. */
let compared: i64 = 0;
let overworked = false;

/** `probes` begins with the records, and the places in those count from it. */
export function useProbes(probes: usize, mismatches: i32, counters: usize): void {
  image = probes;
  mostMismatches = mismatches;
  counts = counters;
}

export function useText(start: usize, sets: usize, length: i32, before: i32, after: i32, keys: usize, room: i32): void {
  text = start;
  bases = sets;
  textLength = length;
  startsBefore = before;
  endsAfter = after;
  output = keys;
  overworked = false;
  outputEnd = keys + <usize>room * 8;
}

export function translate(from: usize, to: usize, length: i32, table: usize): void {
  for (let i = 0; i < length; i++) store<u8>(to + i, load<u8>(table + load<u8>(from + i)));
}

/** Whether a scan gave up because of its work, and not because the output was full. */
export function wasOverworked(): bool {
  return overworked;
}

// @inline
function isOverworked(places: i32): bool {
  overworked = compared > <i64>places * MOST_BYTES_PER_PLACE + FREE_BYTES;
  return overworked;
}

/** Where the next key would go. */
export function keysEnd(): usize {
  return output;
}

// @inline
function probeAt(number: i32): usize {
  return image + <usize>number * PROBE_WORDS * 4;
}

/** False if the output is full. */
// @inline
function emit(probe: usize, start: i32, mismatches: i32): bool {
  const tag = load<i32>(probe, 12);
  if (counts) {
    const counter = counts + ((<usize>(tag >> 1)) << 2);
    store<i32>(counter, load<i32>(counter) + 1);
    return true;
  }
  if (output === outputEnd) return false;
  store<f64>(output, <f64>(tag >> 1) * PER_PATTERN + <f64>(start * PER_START + (tag & 1) * PER_STRAND + mismatches));
  output += 8;
  return true;
}

/** The mismatches at a place, or any number above the most that are allowed. */
// @inline
function distance(probe: usize, start: i32): i32 {
  const bytes = image + load<usize>(probe);
  const length = load<i32>(probe, 4);
  const sets = load<usize>(probe, 8);
  let found = 0;
  let at = 0;
  for (; at < length && found <= mostMismatches; at += 16) {
    let same = i8x16.eq(v128.load(text + start + at), v128.load(bytes + at));
    if (sets) {
      const allowed = v128.load(image + sets + at);
      const isMember = i8x16.ne(v128.and(allowed, v128.load(bases + start + at)), i8x16.splat(0));
      same = v128.bitselect(same, isMember, i8x16.eq(allowed, i8x16.splat(0)));
    }
    found += popcnt(~i8x16.bitmask(same) & ((1 << min(length - at, 16)) - 1));
  }
  if (length > MOST_BYTES_PER_PLACE) compared += at;
  return found;
}

/** `width` is 1, 2, 4, 8, 16 or 32. */
// @inline
function hashOf(start: usize, width: i32): u32 {
  let hash = (load<u64>(start) << (<u64>(64 - 8 * min(width, 8)))) >> <u64>(64 - 8 * min(width, 8));
  for (let at = 8; at < width; at += 8) hash = rotl<u64>(hash * GOLDEN, 29) ^ load<u64>(start + at);
  return <u32>(((hash ^ (hash >> 32)) * GOLDEN) >> 32);
}

/** Chains seeds of one width into a zeroed table of 2^bits heads. */
export function indexSeeds(seeds: usize, count: i32, width: i32, heads: usize, bits: i32): void {
  for (let seed = seeds, end = seeds + <usize>count * SEED_WORDS * 4; seed < end; seed += SEED_WORDS * 4) {
    const hash = hashOf(image + load<usize>(probeAt(load<i32>(seed))) + load<usize>(seed, 4), width);
    const head = heads + ((<usize>(hash >>> (32 - bits))) << 2);
    store<u32>(seed, hash, 8);
    store<usize>(seed, load<usize>(head), 12);
    store<usize>(head, seed);
  }
}

/** A match is given once for each of its seeds that is exact. False if the output is full. */
export function scanSeeds(width: i32, heads: usize, bits: i32): bool {
  const start = text;
  compared = 0;
  for (let at = 0, last = textLength - width; at <= last; at++) {
    const hash = hashOf(start + at, width);
    for (let seed = load<usize>(heads + ((<usize>(hash >>> (32 - bits))) << 2)); seed; seed = load<usize>(seed, 12)) {
      if (load<u32>(seed, 8) !== hash) continue;
      const probe = probeAt(load<i32>(seed));
      const place = at - load<i32>(seed, 4);
      const end = place + load<i32>(probe, 4);
      if (place < 0 || place >= startsBefore || end > textLength || end <= endsAfter) continue;
      const mismatches = distance(probe, place);
      if (isOverworked(at)) return false;
      if (mismatches <= mostMismatches && !emit(probe, place, mismatches)) return false;
    }
  }
  return true;
}

/** False if the output is full. */
export function scanProbe(number: i32): bool {
  const probe = probeAt(number);
  const bytes = image + load<usize>(probe);
  const length = load<i32>(probe, 4);
  const sets = load<usize>(probe, 8);
  const one = i8x16.splat(1);
  const zero = i8x16.splat(0);
  const lives = i8x16.splat(<i8>(mostMismatches + 1));
  const stop = min(startsBefore, textLength - length + 1);
  // By then nearly every place of a random text has failed, so the first test is one that can be predicted.
  const firstTest = 2 * mostMismatches + 6;
  compared = 0;
  for (let at = max(0, endsAfter - length + 1); at < stop; at += 16) {
    let left = lives;
    let i = 0;
    for (; i < length; i++) {
      const allowed = sets ? load<u8>(image + sets + i) : 0;
      const differs = allowed
        ? i8x16.eq(v128.and(v128.load(bases + at + i), i8x16.splat(<i8>allowed)), zero)
        : v128.not(i8x16.eq(v128.load(text + at + i), v128.load8_splat(bytes + i)));
      left = i8x16.sub_sat_u(left, v128.and(differs, one));
      if (i >= firstTest && !v128.any_true(left)) break;
    }
    if (length > MOST_BYTES_PER_PLACE) compared += 16 * i;
    if (isOverworked(at)) return false;
    for (let places = i8x16.bitmask(i8x16.ne(left, zero)); places; places &= places - 1) {
      const place = at + ctz(places);
      if (place < stop && !emit(probe, place, distance(probe, place))) return false;
    }
  }
  return true;
}

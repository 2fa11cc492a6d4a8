/** Samples k-mers by their content, so that every copy of a passage has the same samples. */
import { GOLDEN } from '../../../wasm/assembly/bits';

/** Half of the k-mers are short, to notice common phrases, and half long, to notice a small change in common text. */
const SHORT_K: usize = 16;
const LONG_K: usize = 64;
/** A step looks at 16 positions, and reads a whole k-mer from each. */
const STEP: usize = 16;
export const HASH_BYTES = 8;

// @inline
function hashKmer(at: usize): u64 {
  let hash = load<u64>(at) * GOLDEN;
  const k = hash >> 63 ? LONG_K : SHORT_K;
  for (let i: usize = 8; i < k; i += 8) hash = (rotl<u64>(hash, 31) + load<u64>(at + i)) * GOLDEN;
  return hash ^ (hash >> 32);
}

/** Lane i is all ones if the position 4i bytes on is sampled. */
// @inline
function sampledLanes(at: usize, bound: v128): v128 {
  const first = i32x4.mul(v128.load(at), i32x4.splat(0x2545f491));
  const mixed = i32x4.mul(i32x4.add(i32x4.shr_u(first, 7), v128.load(at, 4)), i32x4.splat(0x61c88647));
  return i32x4.gt_s(mixed, bound);
}

/** The most samples that are taken from `size` bytes. */
// @inline
export function mostSamples(size: i32, rate: i32): i32 {
  return (2 * size) / rate + 2;
}

/** Writes the hashes of one in `rate` of the k-mers that start in `size` bytes of a text. Returns their number. */
export function sampleKmers(start: usize, size: i32, textEnd: usize, rate: i32, hashes: usize): i32 {
  const bound = i32x4.splat(i32.MAX_VALUE - <i32>(u32.MAX_VALUE / <u32>rate));
  const most = mostSamples(size, rate);
  const end = start + <usize>max(0, min(size, <i32>(textEnd - start - STEP - LONG_K)));
  let count = 0;
  for (let at = start; at < end && count < most; at += STEP) {
    let lanes = v128.and(sampledLanes(at, bound), i32x4.splat(0xff));
    lanes = v128.or(lanes, v128.and(sampledLanes(at + 1, bound), i32x4.splat(0xff00)));
    lanes = v128.or(lanes, v128.and(sampledLanes(at + 2, bound), i32x4.splat(0xff0000)));
    lanes = v128.or(lanes, i32x4.shl(sampledLanes(at + 3, bound), 24));
    for (let bits = i8x16.bitmask(lanes); bits && count < most; bits &= bits - 1) {
      store<u64>(hashes + <usize>(HASH_BYTES * count++), hashKmer(at + <usize>ctz(bits)));
    }
  }
  return count;
}

/** The half of a sample's hash that chooses its entry in a table. */
// @inline
export function homeOf(hashes: usize, sample: i32): u32 {
  return load<u32>(hashes + <usize>(HASH_BYTES * sample), 4);
}

/** The other half, which tells it from its neighbours there. */
// @inline
export function checkOf(hashes: usize, sample: i32): i32 {
  return load<i32>(hashes + <usize>(HASH_BYTES * sample));
}

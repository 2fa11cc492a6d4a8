/**
 * Minimizers (Roberts and others; Schleimer, Wilkerson and Aiken): of the k-mers of a window, the one with the least
 * hash. Neighbouring windows mostly share theirs, so two in seven bring a new one. A k-mer and its reverse complement
 * have one hash, so a window has the same minimizer on either strand.
 */

import { letterOf } from '../../../stores/dna/read-kernel/differences';
import { set } from '../../../wasm/assembly/words';
import { KMER_BASES, WINDOW_BASES } from './layout';

const U = 85;

/** One to one. */
// @inline
function mix(value: u32): u32 {
  const spread = (value + 1) * 0x9e3779b1;
  return (spread ^ (spread >> 15)) * 0x85ebca6b;
}

/**
 * Writes the key of the minimizer of each window that holds only bases, unless it is the one just written, and returns
 * how many it wrote. U counts as T. The key is the hash mixed again, as least hashes are not spread evenly.
 */
export function findMinimizers(text: usize, length: i32, keys: usize): i32 {
  let forward: u32 = 0;
  let reverse: u32 = 0;
  // The hashes of the five k-mers before the latest.
  let first: u32 = 0;
  let second: u32 = 0;
  let third: u32 = 0;
  let fourth: u32 = 0;
  let fifth: u32 = 0;
  let written: u32 = 0;
  let bases = 0;
  let count = 0;
  for (let i = 0; i < length; i++) {
    const byte = <u32>load<u8>(text + i);
    const base = (byte >> 1) & 3;
    bases = letterOf(base) === byte || byte === U ? bases + 1 : 0;
    forward = ((forward << 2) | base) & ((1 << (2 * KMER_BASES)) - 1);
    reverse = (reverse >> 2) | ((base ^ 2) << (2 * KMER_BASES - 2));
    const hash = mix(min(forward, reverse));
    const least = min(min(min(first, second), min(third, fourth)), min(fifth, hash));
    first = second;
    second = third;
    third = fourth;
    fourth = fifth;
    fifth = hash;
    if (bases < WINDOW_BASES) continue;
    set(keys, count, mix(least));
    count += <i32>(least !== written) | <i32>(count === 0);
    written = least;
  }
  return count;
}

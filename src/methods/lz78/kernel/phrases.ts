/**
 * Reads and stores a text held as LZ78 phrases. Phrases count from 1, and entry 0 of each array is the
 * empty phrase: `parents` has 32 bits an entry, `symbols` 8, and `lengths` 16, since a phrase of d bytes needs a
 * text of d(d + 1) / 2.
 */

import { bitOffset, endBits, readBelow, seekBit, startBits, writeBelow } from '../../../wasm/assembly/bit-stream';
import { SLICE } from '../../../wasm/assembly/slices';
import { set } from '../../../wasm/assembly/words';
import { SAMPLE_BITS } from '../../summaries/assembly/layout';

/** The phrase that `expandWhole` writes next. */
let nextPhrase: u32 = 0;

// @inline
export function parentOf(parents: usize, phrase: u32): u32 {
  return load<u32>(parents + (phrase << 2));
}

// @inline
export function lengthOf(lengths: usize, phrase: u32): i32 {
  return load<u16>(lengths + (phrase << 1));
}

/**
 * Fills in `lengths` for the phrases after the first `from`, up to phrase `to`, and writes their sampled starts. They
 * begin at `start`. Returns their end, or some position above `most` as soon as it is passed, or -1 for a parent that
 * is not an earlier phrase.
 */
export function measurePhrases(
  parents: usize,
  lengths: usize,
  from: u32,
  to: u32,
  start: i32,
  samples: usize,
  most: i32,
): i32 {
  let end = start;
  for (let i: u32 = 0; from + i < to && end <= most; i++) {
    const phrase = from + i + 1;
    const parent = parentOf(parents, phrase);
    if (parent >= phrase) return -1;
    if (!(i & ((1 << SAMPLE_BITS) - 1))) set(samples, i >> SAMPLE_BITS, end);
    const length = lengthOf(lengths, parent) + 1;
    store<u16>(lengths + (phrase << 1), length);
    end += length;
  }
  return end;
}

export function climb(parents: usize, phrase: u32, levels: i32): u32 {
  let node = phrase;
  for (let level = 0; level < levels; level++) node = parentOf(parents, node);
  return node;
}

/** Writes the last `length` bytes of a phrase, from the back, as the way up the trie meets them. */
export function expandEnd(parents: usize, symbols: usize, phrase: u32, output: usize, length: i32): void {
  for (let node = phrase, at = length - 1; at >= 0; at--) {
    store<u8>(output + at, load<u8>(symbols + node));
    node = parentOf(parents, node);
  }
}

/** Writes whole phrases from the address `at` until they reach `to`, and returns where they end. */
function expandWhole(parents: usize, symbols: usize, lengths: usize, at: usize, to: usize): usize {
  while (at + SLICE < to) at = expandWhole(parents, symbols, lengths, at, at + SLICE);
  let phrase = nextPhrase;
  for (; at < to; phrase++) {
    const length = lengthOf(lengths, phrase);
    expandEnd(parents, symbols, phrase, at, length);
    at += length;
  }
  nextPhrase = phrase;
  return at;
}

/** Writes `length` bytes that start `skipped` bytes into phrase `first` and end where a phrase does. */
export function expandPhrases(
  parents: usize,
  symbols: usize,
  lengths: usize,
  first: u32,
  skipped: i32,
  output: usize,
  length: i32,
): void {
  if (length <= 0) return;
  const rest = lengthOf(lengths, first) - skipped;
  expandEnd(parents, symbols, first, output, rest);
  nextPhrase = first + 1;
  expandWhole(parents, symbols, lengths, output + rest, output + length);
}

function writePhrases(parents: usize, symbols: usize, from: u32, to: u32, ranks: usize, sigma: u32): void {
  for (; from + SLICE < to; from += SLICE) writePhrases(parents, symbols, from, from + SLICE, ranks, sigma);
  for (let phrase = from; phrase < to; phrase++) {
    writeBelow(parentOf(parents, phrase), phrase);
    writeBelow(load<u8>(ranks + load<u8>(symbols + phrase)), sigma);
  }
}

/** Needs 32 bytes, 5 more for each phrase, and 256 zeroed ones in `ranks`. Returns how many it wrote. */
export function encodePhrases(parents: usize, symbols: usize, count: u32, ranks: usize, output: usize): u32 {
  for (let phrase: u32 = 1; phrase <= count; phrase++) store<u8>(ranks + load<u8>(symbols + phrase), 1);
  startBits(output);
  let sigma = 0;
  for (let byte = 0; byte < 256; byte++) {
    const occurs = load<u8>(ranks + byte);
    writeBelow(occurs, 2);
    store<u8>(ranks + byte, sigma);
    sigma += occurs;
  }
  writePhrases(parents, symbols, 1, count + 1, ranks, sigma);
  return <u32>(endBits() - output);
}

/** Decodes the phrases after the first `from`, up to phrase `to`. Returns the bit offset at which they end. */
export function decodePhrases(
  input: usize,
  bit: u32,
  alphabet: usize,
  sigma: u32,
  from: u32,
  to: u32,
  parents: usize,
  symbols: usize,
): i32 {
  seekBit(input, bit);
  for (let phrase = from + 1; phrase <= to; phrase++) {
    store<u32>(parents + (phrase << 2), readBelow(phrase));
    store<u8>(symbols + phrase, load<u8>(alphabet + readBelow(sigma)));
  }
  return bitOffset(input);
}

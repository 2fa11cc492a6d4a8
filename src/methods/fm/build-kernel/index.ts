/**
 * Writes the stored parts of an FM-index from a suffix array. The passes:
 *   1. `takeSamples` reads the suffix array, and `replaceByBwt` turns it into the last column in place;
 *   2. for a text of four letters, `writeLetters` packs the column and keeps its rare symbols;
 *   3. `writeTree` spreads the column, or what is left of it, over the nodes of the wavelet tree;
 *   4. for a compact index, `compressBits` codes that tree's bits.
 * Passes 2 to 4 can take their input in chunks. All outputs must be zeroed.
 */

import { widthOf } from '../../../wasm/assembly/bits';
import { addCounts } from '../../../wasm/assembly/counts';
import { SLICE } from '../../../wasm/assembly/slices';
import {
  BITS,
  BITS_PER_BLOCK,
  BLOCK_BYTES,
  DIGITS_PER_LINE,
  EXCEPTIONS_BITS,
  EXCEPTIONS_LAST_END,
  EXCEPTIONS_LINES,
  EXCEPTIONS_NEXT_LINE,
  LETTERS,
  LETTERS_PER_LINE,
  PLAIN_SIZE,
  PLANE_BYTES,
  RARE_DIGIT,
  SHARED_DIGIT,
  STEP_BYTES,
  STEP_DIGIT,
  STEP_IS_LAST,
  STEP_STRUCTURE,
  VECTOR_BYTES,
  WORD_BYTES,
} from '../kernel/layout';
import { openStream, putBlockHeader, putGamma, putGap, setPacked, streamBits, streamBytes } from '../kernel/stream';

export { replaceByBwt } from '../../../coding/block-sort-kernel/last-column';

/** A block's summary is its number of ones, then its size. */
const SUMMARY_SIZE = 2;

/** The row of the last sample taken. */
let markedRow: u32 = 0;

// @inline
function addBits(word: usize, bits: u64): void {
  store<u64>(word, load<u64>(word) | bits);
}

export function countBytes(text: usize, length: u32, counts: usize): void {
  addCounts<u8>(text, length, counts);
}

/** Takes the samples of a range of rows, in `width` bits each. Takes and returns their number so far. */
function sampleRows(suffixes: usize, from: u32, to: u32, sampling: u32, samples: usize, width: u32, count: u32): u32 {
  for (; from + SLICE < to; from += SLICE)
    count = sampleRows(suffixes, from, from + SLICE, sampling, samples, width, count);
  // A multiple of the sampling, times this, wraps around to less than it (Lemire, Kaser and Kurz).
  const inverse = <u64>-1 / sampling + 1;
  for (let row = from; row < to; row++) {
    const position = load<u32>(suffixes + ((row - 1) << 2));
    if (inverse * position > inverse - 1) continue;
    putGap(row - markedRow - 1, sampling);
    setPacked(samples, width, count++, position / sampling);
    markedRow = row;
  }
  return count;
}

/** Returns the bytes of the marks. */
export function takeSamples(suffixes: usize, length: u32, sampling: u32, samples: usize, marks: usize, room: u32): u32 {
  openStream(marks, room);
  markedRow = 0;
  sampleRows(suffixes, 1, length + 1, sampling, samples, widthOf((length + sampling - 1) / sampling), 0);
  return streamBytes();
}

// @inline
function firstStep(paths: usize, byte: u32): usize {
  return paths + load<u32>(paths + (byte << 2));
}

// @inline
function letterAt(column: usize, position: u32, paths: usize): u32 {
  return load<u8>(firstStep(paths, load<u8>(column + position)), STEP_DIGIT);
}

/** The first rare position of a range, or its end. */
function findRare(column: usize, at: u32, to: u32, paths: usize): u32 {
  for (; at + SLICE < to; at += SLICE) {
    const found = findRare(column, at, at + SLICE, paths);
    if (found < at + SLICE) return found;
  }
  while (at < to && letterAt(column, at, paths) !== RARE_DIGIT) at++;
  return at;
}

/** Appends the runs of rare positions in a chunk of the column, which starts at position `first`, to a stream. */
export function writeExceptions(
  progress: usize,
  chunk: usize,
  first: u32,
  length: u32,
  paths: usize,
  stream: usize,
  room: u32,
): void {
  openStream(stream, room, load<u32>(progress, EXCEPTIONS_BITS));
  for (let at = findRare(chunk, 0, length, paths); at < length; at = findRare(chunk, at, length, paths)) {
    const start = first + at;
    while (at < length && letterAt(chunk, at, paths) === RARE_DIGIT) at++;
    const end = first + at;
    putGamma(start - load<u32>(progress, EXCEPTIONS_LAST_END) + 1);
    putGamma(end - start);
    const endLine = (end - 1) / LETTERS_PER_LINE + 1;
    const newLines = endLine - max(start / LETTERS_PER_LINE, load<u32>(progress, EXCEPTIONS_NEXT_LINE));
    store<u32>(progress, load<u32>(progress, EXCEPTIONS_LINES) + newLines, EXCEPTIONS_LINES);
    store<u32>(progress, endLine, EXCEPTIONS_NEXT_LINE);
    store<u32>(progress, end, EXCEPTIONS_LAST_END);
  }
  store<u32>(progress, streamBits(), EXCEPTIONS_BITS);
}

/** Packs the letters, and moves the rare symbols to `rare`. Returns where those end. */
function packLetters(column: usize, length: u32, paths: usize, planes: usize, rare: usize): usize {
  for (; length > <u32>SLICE; length -= SLICE, column += SLICE, planes += SLICE / 4) {
    rare = packLetters(column, SLICE, paths, planes, rare);
  }
  for (let from: u32 = 0; from < length; from += 64) {
    let low: u64 = 0;
    let high: u64 = 0;
    for (let position = from, to = min(from + 64, length); position < to; position++) {
      let digit = letterAt(column, position, paths);
      if (digit === RARE_DIGIT) {
        store<u8>(rare++, load<u8>(column + position));
        digit = SHARED_DIGIT;
      }
      low |= (<u64>(digit & 1)) << position;
      high |= (<u64>(digit >> 1)) << position;
    }
    store<u64>(planes + (from >> 2), low);
    store<u64>(planes + (from >> 2), high, WORD_BYTES);
  }
  return rare;
}

/** Packs the letters, moves the rare symbols to the front of the column, and returns how many those are. */
export function writeLetters(column: usize, length: u32, paths: usize, planes: usize): u32 {
  return <u32>(packLetters(column, length, paths, planes, column) - column);
}

// @inline
function writeRun(tree: usize, isBinary: bool, digit: u32, start: u32, end: u32): void {
  for (let position = start; position < end; ) {
    const count = min(end - position, 64 - (position & 63));
    const bits = (<u64>-1 >> (64 - count)) << position;
    if (isBinary) addBits(tree + ((position >> 6) << 3), bits * digit);
    else {
      const word = tree + (position / DIGITS_PER_LINE) * PLANE_BYTES + ((position & 64) >> 3);
      addBits(word, bits * (digit & 1));
      addBits(word + VECTOR_BYTES, bits * ((digit >> 1) & 1));
      addBits(word + 2 * VECTOR_BYTES, bits * (digit >> 2));
    }
    position += count;
  }
}

/** The value of a step is the number of its node, and `cursors` holds where each node starts. */
export function writeTree(column: usize, length: u32, paths: usize, cursors: usize, tree: usize): void {
  for (; length > <u32>SLICE; length -= SLICE, column += SLICE) writeTree(column, SLICE, paths, cursors, tree);
  for (let at: u32 = 0; at < length; ) {
    const byte = load<u8>(column + at);
    const start = at++;
    while (at < length && load<u8>(column + at) === byte) at++;
    let step = firstStep(paths, byte) - STEP_BYTES;
    do {
      step += STEP_BYTES;
      const structure = <u32>load<u8>(step, STEP_STRUCTURE);
      if (structure !== LETTERS) {
        const cursor = cursors + (load<u32>(step) << 2);
        const position = load<u32>(cursor);
        store<u32>(cursor, position + at - start);
        writeRun(tree, structure === BITS, load<u8>(step, STEP_DIGIT), position, position + at - start);
      }
    } while (!load<bool>(step, STEP_IS_LAST));
  }
}

/** Lists where the block's runs start, after the first, as 16-bit offsets. Returns the end of the list. */
function listChanges(block: usize, changes: usize): usize {
  let end = changes;
  let previous = load<u64>(block) & 1;
  for (let offset: u32 = 0; offset < <u32>BITS_PER_BLOCK; offset += 64) {
    const word = load<u64>(block + (offset >> 3));
    for (let rest = word ^ ((word << 1) | previous); rest !== 0; rest &= rest - 1, end += 2) {
      store<u16>(end, offset + <u32>ctz(rest));
    }
    previous = word >> 63;
  }
  return end;
}

/**
 * Codes the blocks into `data`, and returns its size. `summaries` gets each block's ones and size as two 16-bit
 * numbers, for `writeBlockHeaders`. `changes` is room for a 16-bit number for each bit of a block.
 */
export function compressBits(bits: usize, blocks: u32, data: usize, summaries: usize, changes: usize): u32 {
  let bytes: u32 = 0;
  for (let i: u32 = 0; i < blocks; i++) {
    const block = bits + i * BLOCK_BYTES;
    const lastCoded = listChanges(block, changes) - 2;
    let codeBits: u32 = 0;
    for (let at = changes, start: u32 = 0; at < lastCoded; start = load<u16>(at), at += 2) {
      codeBits += 2 * widthOf(<u32>load<u16>(at) - start) - 1;
    }
    let size = (codeBits + 7) >> 3;
    if (size >= <u32>PLAIN_SIZE) {
      size = BLOCK_BYTES;
      memory.copy(data + bytes, block, size);
    } else {
      openStream(data + bytes, size);
      for (let at = changes, start: u32 = 0; at < lastCoded; start = load<u16>(at), at += 2) {
        putGamma(<u32>load<u16>(at) - start);
      }
      // A reader takes zeros for whatever lies past the end.
      if (size > 0 && load<u8>(data + bytes + size - 1) === 0) size--;
    }
    let ones: u64 = 0;
    for (let word = block; word < block + BLOCK_BYTES; word += 8) ones += popcnt(load<u64>(word));
    store<u32>(summaries + (i << 2), <u32>ones | (size << 16));
    bytes += size;
  }
  return bytes;
}

/** Returns the bytes written. */
export function writeBlockHeaders(bits: usize, blocks: u32, summaries: usize, headers: usize, room: u32): u32 {
  openStream(headers, room);
  for (let i: u32 = 0; i < blocks; i++) {
    const summary = summaries + (i << 2);
    putBlockHeader(load<u8>(bits + i * BLOCK_BYTES) & 1, load<u16>(summary), load<u16>(summary, SUMMARY_SIZE));
  }
  return streamBytes();
}

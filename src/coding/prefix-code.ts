/**
 * Canonical prefix codes: optimal lengths under a limit, the codes that follow from them, and their stored form.
 *
 * Lengths come from package-merge (Larmore and Hirschberg), in O(symbols × limit) time. Codes are handed out in
 * order of length, then symbol, so the lengths alone describe them. A length of 0 marks an unused symbol.
 */
import { checkData } from '../base/errors';
import type { ByteReader, ByteWriter } from './byte-stream';

export const LONGEST_CODE = 16;

/** The lengths of the shortest message with no code over `longest` bits. At most 2^longest counts may be positive. */
export function codeLengths(counts: ArrayLike<number>, longest: number): Uint8Array {
  const lengths = new Uint8Array(counts.length);
  const used: number[] = [];
  for (let symbol = 0; symbol < counts.length; symbol++) if (counts[symbol] > 0) used.push(symbol);
  used.sort((a, b) => counts[a] - counts[b] || a - b);
  if (used.length === 1) lengths[used[0]] = 1;

  // Each level merges the symbols with the pairs of the level before, and notes which of its items are symbols.
  const levels: boolean[][] = [];
  let weights: number[] = [];
  while (levels.length < Math.min(longest, used.length - 1)) {
    const merged: number[] = [];
    const isSymbol: boolean[] = [];
    for (let leaf = 0, pair = 0; leaf < used.length || pair + 1 < weights.length; ) {
      const packaged = pair + 1 < weights.length ? weights[pair] + weights[pair + 1] : Infinity;
      const takesSymbol = leaf < used.length && counts[used[leaf]] <= packaged;
      merged.push(takesSymbol ? counts[used[leaf++]] : packaged);
      isSymbol.push(takesSymbol);
      if (!takesSymbol) pair += 2;
    }
    levels.push(isSymbol);
    weights = merged;
  }
  // A symbol gains one bit for each level at which it is among the lightest items.
  let taken = 2 * used.length - 2;
  for (const isSymbol of levels.reverse()) {
    let symbols = 0;
    for (let item = 0; item < taken; item++) if (isSymbol[item]) lengths[used[symbols++]]++;
    taken = 2 * (taken - symbols);
  }
  return lengths;
}

/** Each symbol's code as a number whose highest bit comes first. */
export function canonicalCodes(lengths: Uint8Array): Uint32Array {
  const next = new Uint32Array(LONGEST_CODE + 2);
  for (const length of lengths) if (length) next[length + 1]++;
  for (let length = 2; length <= LONGEST_CODE; length++) next[length] = 2 * (next[length] + next[length - 1]);
  const codes = new Uint32Array(lengths.length);
  for (let symbol = 0; symbol < lengths.length; symbol++) if (lengths[symbol]) codes[symbol] = next[lengths[symbol]]++;
  return codes;
}

/** For a stream that fills bytes from their lowest bit: each symbol's reversed code, times 256, plus its length. */
export function encodingTable(lengths: Uint8Array): Uint32Array {
  const table = canonicalCodes(lengths);
  for (let symbol = 0; symbol < lengths.length; symbol++) {
    let reversed = 0;
    for (let bit = 0; bit < lengths[symbol]; bit++) reversed = (reversed << 1) | ((table[symbol] >> bit) & 1);
    table[symbol] = (reversed << 8) | lengths[symbol];
  }
  return table;
}

/** Maps the next bits of such a stream to the entry of the symbol that they start with, or to 0 if there is none. */
export function decodingTable(lengths: Uint8Array, entryOf: (symbol: number, length: number) => number): Uint32Array {
  const table = new Uint32Array(1 << lengths.reduce((longest, length) => Math.max(longest, length), 0));
  const codes = encodingTable(lengths);
  for (let symbol = 0; symbol < lengths.length; symbol++) {
    if (!lengths[symbol]) continue;
    const entry = entryOf(symbol, lengths[symbol]);
    for (let bits = codes[symbol] >>> 8; bits < table.length; bits += 1 << lengths[symbol]) table[bits] = entry;
  }
  return table;
}

export function writeCodeLengths(writer: ByteWriter, lengths: Uint8Array): void {
  writer.varint(lengths.reduce((used, length) => used + (length ? 1 : 0), 0));
  for (let symbol = 0, skipped = 0; symbol < lengths.length; symbol++, skipped++) {
    if (!lengths[symbol]) continue;
    writer.varint(skipped * LONGEST_CODE + lengths[symbol] - 1);
    skipped = -1;
  }
}

/** The lengths up to the last used symbol, checked to be those of a prefix code. */
export function readCodeLengths(reader: ByteReader, symbols: number, longest: number): Uint8Array {
  const lengths = new Uint8Array(symbols);
  let symbol = 0;
  let room = 1 << longest;
  for (let used = reader.varint(symbols); used > 0; used--) {
    const entry = reader.varint();
    const length = (entry % LONGEST_CODE) + 1;
    symbol += Math.floor(entry / LONGEST_CODE);
    checkData(symbol < symbols && length <= longest, 'a prefix code is out of range');
    lengths[symbol++] = length;
    room -= 1 << (longest - length);
  }
  checkData(room >= 0, 'a prefix code has more codes than fit');
  return lengths.subarray(0, symbol);
}

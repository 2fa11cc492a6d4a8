/** A table of the ranges of all short strings of frequent bytes, which saves a search its first steps. */

import { byFrequency } from './dna-share';
import * as layout from './kernel/layout';
import type { LoadedIndex } from './loaded';
import type { Header } from './parts';

/** For DNA an entry's range should span few cache lines, as a search loads those ahead. */
const TEXT_BYTES_PER_ENTRY = { letters: 128, other: 256 };
/** The share of the text that the table's bytes make up. */
const COVERAGE = 0.97;
/** Filling this many entries costs about as much as one search. */
const ENTRIES_PER_SEARCH = 32;

export interface TablePlan {
  readonly bytes: readonly number[];
  readonly depth: number;
  readonly size: number;
  /** The table is made only after this many searches, so that one query does not pay for it. */
  readonly dueAfter: number;
}

export function planTable({ counts, length, letters }: Header): TablePlan {
  const bytes = [...letters];
  if (bytes.length === 0) {
    let covered = 0;
    for (const byte of byFrequency(counts).slice(0, layout.NO_CODE)) {
      if (covered < COVERAGE * length) bytes.push(byte);
      covered += counts[byte];
    }
  }
  const mostEntries = length / TEXT_BYTES_PER_ENTRY[letters.length > 0 ? 'letters' : 'other'];
  let depth = 0;
  let entries = 1;
  for (; bytes.length > 1 && entries * bytes.length <= mostEntries; depth++) entries *= bytes.length;
  // In byte order, filling the table goes through the index from front to back.
  bytes.sort((a, b) => a - b);
  if (depth < 2) return { bytes, depth: 0, size: 0, dueAfter: Infinity };
  return { bytes, depth, size: entries * layout.RANGE_BYTES, dueAfter: Math.ceil(entries / ENTRIES_PER_SEARCH) };
}

export function makeTable(loaded: LoadedIndex, { bytes, depth, size }: TablePlan): void {
  const codes = new Uint8Array(256).fill(layout.NO_CODE);
  for (const [code, byte] of bytes.entries()) codes[byte] = code;
  const table = loaded.alloc(size);
  loaded.kernel.fillTable(loaded.address, table, loaded.put(Uint8Array.from(bytes)), bytes.length, depth);
  loaded.set(layout.FIELD_TABLE, table);
  loaded.set(layout.FIELD_TABLE_CODES, loaded.put(codes));
  loaded.set(layout.FIELD_TABLE_RADIX, bytes.length);
  loaded.set(layout.FIELD_TABLE_DEPTH, depth);
}

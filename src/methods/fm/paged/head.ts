/** The head of a paged FM-index, and which page holds what (docs/format/paged-index.md). */

import { checkData } from '../../../base/errors';
import type { SectionReader } from '../../../base/section';
import { BYTE_VALUES } from '../../../coding/alphabet';
import { ByteReader, ByteWriter } from '../../../coding/byte-stream';
import type { Heap } from '../../../wasm/heap';
import { firstRowsOf, readCounts, writeCounts } from '../byte-counts';
import { type Header, MOST_SAMPLING } from '../parts';
import * as layout from './kernel/layout';

/** So that a page of the column is a whole number of words when it is loaded. */
export const SMALLEST_PAGE_SHIFT = 6;
/** Reading starts from every so many samples: their rows add 0.8% of the text at the default sampling. */
const SAMPLES_PER_START = 16;
const COMPACT = 1;
const READABLE = 2;

export interface Head extends Pick<Header, 'length' | 'sampling' | 'counts'> {
  sentinelRow: number;
  /** A page of the column, or of samples, covers 2 to this power of positions, or of rows. */
  pageShift: number;
  compact: boolean;
  readable: boolean;
}

export const BORDERS_PAGE = 0;

/** A page of the column lies next to that of the samples, as a step of locating needs both. */
export function columnPage(number: number): number {
  return 1 + 2 * number;
}

export function samplePage(number: number): number {
  return 2 + 2 * number;
}

/** How many pages the column has. A rank may be asked at the very end, so that position has one too. */
export function columnPages({ length, pageShift }: Pick<Head, 'length' | 'pageShift'>): number {
  return (length >> pageShift) + 1;
}

export function readStride({ sampling }: Pick<Head, 'sampling'>): number {
  return SAMPLES_PER_START * sampling;
}

/** The rows from which reading starts come last, a word each. */
export function startRows(head: Head): { count: number; perPage: number; firstPage: number } {
  const count = head.readable ? Math.ceil(head.length / readStride(head)) : 0;
  return { count, perPage: 2 ** (head.pageShift - SMALLEST_PAGE_SHIFT), firstPage: columnPage(columnPages(head)) };
}

export function writeHead({ sampling, sentinelRow, counts, pageShift, compact, readable }: Head): Uint8Array {
  const writer = new ByteWriter().u8((compact ? COMPACT : 0) | (readable ? READABLE : 0)).u8(pageShift);
  writeCounts(writer.varint(sampling).varint(sentinelRow), counts);
  return writer.finish();
}

export function readHead({ meta, pageCount }: SectionReader, length: number): Head {
  const reader = new ByteReader(meta);
  const [flags, pageShift] = [reader.u8(), reader.u8()];
  const [sampling, sentinelRow] = [reader.varint(MOST_SAMPLING), reader.varint(length)];
  const counts = readCounts(reader, length);
  reader.expectEnd();
  const hasSoundPages = pageShift >= SMALLEST_PAGE_SHIFT && pageShift <= layout.LARGEST_PAGE_SHIFT;
  const isSound = flags <= (COMPACT | READABLE) && hasSoundPages && sampling > 0 && sentinelRow > 0;
  checkData(isSound, 'the head of the FM-index is malformed');
  const [compact, readable] = [(flags & COMPACT) !== 0, (flags & READABLE) !== 0];
  const head = { length, sampling, sentinelRow, counts, pageShift, compact, readable };
  const { count, perPage, firstPage } = startRows(head);
  checkData(pageCount === firstPage + Math.ceil(count / perPage), 'the FM-index has the wrong number of pages');
  return head;
}

/** Makes the record by which a kernel goes through the column from its start. */
export function newColumnRecord(heap: Heap, { counts, pageShift }: Head): number {
  const address = heap.alloc(layout.COLUMN_BYTES);
  const setWord = (field: number, value: number): void => void (heap.u32(address + field, 1)[0] = value);
  const firstRows = firstRowsOf(counts);
  let symbol = 0;
  for (let byte = 0; byte < BYTE_VALUES; byte++) {
    if (counts[byte] === 0) continue;
    setWord(layout.COLUMN_FIRST_ROWS + 4 * symbol, firstRows[byte]);
    setWord(layout.COLUMN_NEXT_ROWS + 4 * symbol, firstRows[byte]);
    heap.bytes[address + layout.COLUMN_SYMBOL_OF_BYTE + byte] = symbol;
    heap.bytes[address + layout.COLUMN_BYTE_OF_SYMBOL + symbol++] = byte;
  }
  setWord(layout.COLUMN_FIRST_ROWS + 4 * symbol, firstRows[BYTE_VALUES]);
  setWord(layout.COLUMN_SYMBOLS, symbol);
  setWord(layout.COLUMN_PAGE_SHIFT, pageShift);
  return address;
}

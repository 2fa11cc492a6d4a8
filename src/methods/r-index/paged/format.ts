/**
 * The stored form of a paged r-index (docs/format/paged-index.md): the arrays of ../parts.ts, each cut into pages,
 * and a head with the first key of every page.
 */

import { checkData } from '../../../base/errors';
import type { SectionData, SectionReader } from '../../../base/section';
import { ByteReader, ByteWriter } from '../../../coding/byte-stream';
import { readCodeLengths, writeCodeLengths } from '../../../coding/prefix-code';
import { firstRowsOf, readCounts, writeCounts } from '../../fm/byte-counts';
import { readList, writeList } from '../lists';
import {
  BLOCK_WORDS,
  LARGEST_READ_SHIFT,
  LARGEST_SAMPLING,
  LONGEST_RUN_CODE,
  type Parts,
  RUN_SYMBOLS,
  readRowCount,
  type Settings,
} from '../parts';

/** With their headers, about 2.3 KB. */
const BLOCKS_PER_PAGE = 64;
/** A page of a table has this many entries for each block that a page of runs has: 2 to 3 KB. */
const ENTRIES_PER_BLOCK = 8;

/** The tables in the order of their pages. An entry has `keys` words that ascend, and then one that need not. */
const TABLES = [
  { name: 'samples', keys: 1 },
  { name: 'intervals', keys: 2 },
  { name: 'readRows', keys: 0 },
] as const;
type TableName = (typeof TABLES)[number]['name'];

export interface Table {
  keys: number;
  entries: number;
  firstPage: number;
  /** The first key of each page, and then the number of rows. */
  firstKeys: Uint32Array;
}

export interface Head {
  length: number;
  settings: Settings;
  /** For each byte its first row, and then the number of rows. */
  firstRows: Uint32Array;
  blockCount: number;
  blocksPerPage: number;
  entriesPerPage: number;
  /** For each page of runs, the row and the base of its first block. The rows end with their number. */
  pageRows: Uint32Array;
  pageBases: Uint32Array;
  tables: Record<TableName, Table>;
}

/** Keys are stored less the page's first, so that their code suits their spread. */
function writeTablePage(entries: Uint32Array, keys: number, [first, next]: number[], length: number): Uint8Array {
  const writer = new ByteWriter();
  const words = entries.filter((_, i) => i % (keys + 1) < keys).map((key) => key - first);
  if (keys > 0) writeList(writer, { words, first: 0, step: 1, ascending: true, most: next - first });
  writeList(writer, { words: entries, first: keys, step: keys + 1, ascending: false, most: length });
  return writer.finish();
}

/** The words of a page's entries. */
export function readTablePage(stored: Uint8Array, head: Head, table: Table, page: number): Uint32Array {
  const { keys, firstKeys } = table;
  const reader = new ByteReader(stored);
  const count = Math.min(head.entriesPerPage, table.entries - page * head.entriesPerPage);
  const entries = new Uint32Array(count * (keys + 1));
  const words = new Uint32Array(count * keys);
  if (keys > 0)
    readList(reader, { words, first: 0, step: 1, ascending: true, most: firstKeys[page + 1] - firstKeys[page] });
  readList(reader, { words: entries, first: keys, step: keys + 1, ascending: false, most: head.length });
  reader.expectEnd();
  for (let i = 0; i < words.length; i++) entries[i + Math.floor(i / keys)] = firstKeys[page] + words[i];
  return entries;
}

function entriesOf({ samples, intervals, targets, readRows }: Parts, name: TableName): Uint32Array {
  if (name !== 'intervals') return name === 'samples' ? samples : readRows;
  const entries = new Uint32Array(3 * targets.length);
  for (let i = 0; i < targets.length; i++) entries.set([intervals[2 * i], intervals[2 * i + 1], targets[i]], 3 * i);
  return entries;
}

/**
 * Blocks come first. Each has the rows that it covers, and each but the first has its base's rise, or 0 for a new
 * byte.
 */
function writeRunPage({ blocks, headers }: Parts, first: number, end: number): Uint8Array {
  const writer = new ByteWriter().raw(blocks.subarray(BLOCK_WORDS * first, BLOCK_WORDS * end));
  for (let at = 2 * first; at < 2 * end; at += 2) {
    if (at > 2 * first) writer.varint(headers[at + 1] && headers[at + 1] - headers[at - 1]);
    writer.varint(headers[at + 2] - headers[at]);
  }
  return writer.finish();
}

/** The page with its headers as words: each block's row and base, then the next page's row. The blocks come last. */
export function unpackRunPage(stored: Uint8Array, head: Head, page: number): Uint32Array {
  const count = Math.min(head.blocksPerPage, head.blockCount - page * head.blocksPerPage);
  const reader = new ByteReader(stored);
  const words = new Uint32Array(2 * count + 1 + BLOCK_WORDS * count);
  new Uint8Array(words.buffer).set(reader.raw(4 * BLOCK_WORDS * count), 4 * (2 * count + 1));
  let [row, base] = [head.pageRows[page], head.pageBases[page]];
  for (let block = 0; block < count; block++) {
    if (block > 0) {
      const rise = reader.varint(head.length);
      base = rise && base + rise;
    }
    words[2 * block] = row;
    words[2 * block + 1] = base;
    row += reader.varint(head.length);
    checkData(
      row > words[2 * block] && row <= head.length + 1 && base <= head.length,
      'a block of an r-index is out of range',
    );
  }
  reader.expectEnd();
  checkData(row === head.pageRows[page + 1], 'the runs of an r-index do not cover its text');
  words[2 * count] = row;
  return words;
}

/** The number of blocks in an unpacked page of runs. */
export function blocksIn(words: Uint32Array): number {
  return (words.length - 1) / (2 + BLOCK_WORDS);
}

export function writeRIndexPages(parts: Parts, counts: Uint32Array, length: number, blockSize?: number): SectionData {
  const { settings, headers } = parts;
  const blocksPerPage = blockSize ? Math.min(BLOCKS_PER_PAGE, Math.ceil(blockSize / 128)) : BLOCKS_PER_PAGE;
  const blockCount = parts.blocks.length / BLOCK_WORDS;
  const head = new ByteWriter().varint(settings.sampling).u8(settings.readShift).u8(blocksPerPage);
  writeCodeLengths(head, settings.codeLengths);
  writeCounts(head, counts);
  head.varint(blockCount);
  const pages: Uint8Array[] = [];
  for (let first = 0; first < blockCount; first += blocksPerPage) {
    const end = Math.min(first + blocksPerPage, blockCount);
    head.varint(headers[2 * first + 1]).varint(headers[2 * end] - headers[2 * first]);
    pages.push(writeRunPage(parts, first, end));
  }
  for (const { name, keys } of TABLES) {
    const entries = entriesOf(parts, name);
    const pageWords = ENTRIES_PER_BLOCK * blocksPerPage * (keys + 1);
    head.varint(entries.length / (keys + 1));
    for (let at = 0; at < entries.length; at += pageWords) {
      if (keys > 0) head.varint(entries[at] - (entries[at - pageWords] ?? 0));
      const bounds = [entries[at], entries[at + pageWords] ?? length + 1];
      pages.push(writeTablePage(entries.subarray(at, at + pageWords), keys, bounds, length));
    }
  }
  return { meta: head.finish(), pages };
}

export function readHead({ meta, pageCount }: SectionReader, length: number): Head {
  const reader = new ByteReader(meta);
  const [sampling, readShift, blocksPerPage] = [reader.varint(LARGEST_SAMPLING), reader.u8(), reader.u8()];
  const isSound =
    sampling > 0 && readShift <= LARGEST_READ_SHIFT && blocksPerPage > 0 && blocksPerPage <= BLOCKS_PER_PAGE;
  checkData(isSound, 'the head of the r-index is malformed');
  const codeLengths = readCodeLengths(reader, RUN_SYMBOLS, LONGEST_RUN_CODE).slice();
  const firstRows = firstRowsOf(readCounts(reader, length));
  const blockCount = reader.varint(Math.min(length, blocksPerPage * pageCount));
  let firstPage = Math.ceil(blockCount / blocksPerPage);
  const [pageRows, pageBases] = [new Uint32Array(firstPage + 1).fill(1), new Uint32Array(firstPage)];
  for (let page = 0; page < firstPage; page++) {
    pageBases[page] = reader.varint(length);
    pageRows[page + 1] = pageRows[page] + reader.varint(length + 1 - pageRows[page]);
  }
  checkData(pageRows[firstPage] === length + 1, 'the runs of an r-index do not cover its text');

  const entriesPerPage = ENTRIES_PER_BLOCK * blocksPerPage;
  const tables = {} as Head['tables'];
  for (const { name, keys } of TABLES) {
    const entries = reader.varint(Math.min(length + 1, entriesPerPage * (pageCount - firstPage)));
    const pages = Math.ceil(entries / entriesPerPage);
    const firstKeys = new Uint32Array(pages + 1).fill(length + 1);
    for (let page = 0, key = 0; keys > 0 && page < pages; page++) firstKeys[page] = key += reader.varint(length - key);
    tables[name] = { keys, entries, firstPage, firstKeys };
    firstPage += pages;
  }
  reader.expectEnd();
  const readsFit = [0, readRowCount(length, readShift)].includes(tables.readRows.entries);
  checkData(
    firstPage === pageCount && tables.samples.entries > 0 && readsFit,
    'the samples of an r-index do not fit its text',
  );
  const settings = { sampling, readShift, codeLengths };
  return { length, settings, firstRows, blockCount, blocksPerPage, entriesPerPage, pageRows, pageBases, tables };
}

/** The table that a page belongs to; none for a page of runs. */
export function tableOfPage({ tables }: Head, page: number): Table | undefined {
  return Object.values(tables).findLast(({ firstPage }) => firstPage <= page);
}

/** The stored form of a shard's table of pages. See docs/format/dna-store.md. */
import { MIB } from '../../base/bytes';
import { checkData } from '../../base/errors';
import { ByteReader, ByteWriter } from '../../coding/byte-stream';
import type { SectionReader } from '../store';
import { cellCountOf } from './cells';
import { type Excerpt, readCells, writeCells } from './excerpt';
import { MOST_NEEDED_PAGES, MOST_PAGE_DIFFERENCES } from './read-kernel/layout';

/** The version of a shard that has an excerpt. */
export const EXCERPT_VERSION = 2;
/** So that any position, or a difference of a position and a cursor, fits in 31 bits and a sign. */
export const MOST_SHARD_BYTES = 1024 * MIB;
export const MOST_PAGE_BYTES = 65536;

export interface PageEntry {
  differences: number;
  /** How much text the page decodes to. */
  length: number;
  /** How many pages back each of the pages that it replays from lies. */
  sources: number[];
}

/** A shard's meta. */
export interface PageTable {
  separator: number;
  excerpt?: Excerpt;
  pages: PageEntry[];
}

export function writePageTable({ separator, excerpt, pages }: PageTable): Uint8Array {
  const writer = new ByteWriter().u8(separator);
  if (excerpt) writeCells(writer, excerpt);
  for (const { differences, length, sources } of pages) {
    writer.varint(length).varint(differences).varint(sources.length);
    for (const distance of sources) writer.varint(distance);
  }
  return writer.finish();
}

export function readPageTable(
  { meta, pageCount }: SectionReader,
  version: number,
  shardLength: number,
  referenceBytes: number,
): PageTable {
  checkData(shardLength <= MOST_SHARD_BYTES, 'a shard is too long');
  const reader = new ByteReader(meta);
  const separator = reader.u8();
  const excerpt = version === EXCERPT_VERSION ? readCells(reader, cellCountOf(referenceBytes)) : undefined;
  const pages: PageEntry[] = [];
  let left = shardLength;
  for (let page = 0; page < pageCount; page++) {
    const length = reader.varint(left);
    const differences = reader.varint(Math.min(length, MOST_PAGE_DIFFERENCES));
    const sources = Array.from({ length: reader.varint(MOST_NEEDED_PAGES - 1) }, () => reader.varint(page));
    checkData(differences > 0 && !sources.includes(0), 'a page is empty or copies from itself');
    pages.push({ differences, length, sources });
    left -= length;
  }
  reader.expectEnd();
  checkData(left === 0, 'the pages do not cover their shard');
  return { separator, excerpt, pages };
}

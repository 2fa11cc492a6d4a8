/** The heads and pages of the text store's sections, as docs/format/text-store.md describes them. */

import { checkData } from '../../base/errors';
import { MOST_SLOTS } from '../../codecs/pack/decoder-kernel/layout';
import { CHUNK_BITS } from '../../codecs/pack/layout';
import { ByteReader, ByteWriter } from '../../coding/byte-stream';
import type { SectionReader } from '../store';

/** A chunk that blocks list holds at most 2^16 bytes. */
export const MOST_LISTED_BITS = 16;
const LEAST_BITS = 4;
/** The most bytes that one reference holds. */
export const MOST_REFERENCE_BYTES = 2 ** 28;

/** The size in bits of a block or chunk, lowered to about `size` if that is given. */
export function loweredBits(bits: number, size: number | undefined): number {
  return size === undefined ? bits : Math.max(LEAST_BITS, Math.min(bits, Math.floor(Math.log2(size))));
}

/** What the pages of a shard, or of a part that is not solid, have in common. */
export interface Head {
  /** A page holds 2^`pageBits` bytes of text. */
  pageBits: number;
  /** Every page may copy from this many bytes at the start of the reference. */
  coreLength: number;
  /** Each may also list up to `slotCount` chunks, of 2^`slotBits` bytes. */
  slotCount: number;
  slotBits: number;
  /** The description of the model. */
  model: Uint8Array;
}

export function writeHead({ pageBits, coreLength, slotCount, slotBits, model }: Head): Uint8Array {
  return new ByteWriter().u8(pageBits).varint(coreLength).u8(slotCount).u8(slotBits).raw(model).finish();
}

function checkedBits(bits: number, most: number): number {
  checkData(bits >= LEAST_BITS && bits <= most, 'a block size is out of range');
  return bits;
}

/** The head of a section that was coded against `referenceLength` bytes. In version 1 they are all core. */
export function readHead(meta: Uint8Array, version: number, mostBits: number, referenceLength: number): Head {
  const reader = new ByteReader(meta);
  const pageBits = checkedBits(reader.u8(), mostBits);
  if (version === 1) {
    return { pageBits, coreLength: referenceLength, slotCount: 0, slotBits: 0, model: reader.raw(reader.remaining) };
  }
  const coreLength = reader.varint(referenceLength);
  const slotCount = reader.u8();
  checkData(slotCount <= MOST_SLOTS, 'a block has too many slots');
  const slotBits = checkedBits(reader.u8(), MOST_LISTED_BITS);
  return { pageBits, coreLength, slotCount, slotBits, model: reader.raw(reader.remaining) };
}

/** The size in bits of the chunks of a solid part, whose head says nothing else. */
export function readSolidHead(meta: Uint8Array): number {
  checkData(meta.length === 1, 'a part of the reference has a malformed head');
  return checkedBits(meta[0], CHUNK_BITS);
}

/** How a section's text is cut into pages. */
export class Paging {
  readonly size: number;
  readonly count: number;
  /** The first page is this much short of a whole one. */
  private readonly lead: number;

  /** Pages end at multiples of their size, in a text that starts `offset` bytes before the section's own. */
  constructor(
    bits: number,
    readonly length: number,
    offset = 0,
  ) {
    this.size = 2 ** bits;
    this.lead = offset % this.size;
    this.count = length && Math.ceil((this.lead + length) / this.size);
  }

  checkedAgainst(section: SectionReader): this {
    checkData(section.pageCount === this.count, 'a section has the wrong number of pages');
    return this;
  }

  pageAt(position: number): number {
    return Math.floor((position + this.lead) / this.size);
  }

  startOf(page: number): number {
    return Math.min(Math.max(page * this.size - this.lead, 0), this.length);
  }

  lengthOf(page: number): number {
    return this.startOf(page + 1) - this.startOf(page);
  }
}

export function pageRange(first: number, end: number): number[] {
  const pages: number[] = [];
  for (let page = first; page < end; page++) pages.push(page);
  return pages;
}

export function writeList(chunks: Int32Array): Uint8Array {
  const writer = new ByteWriter().u8(chunks.length);
  for (const chunk of chunks) writer.varint(chunk);
  return writer.finish();
}

/** The chunks that some pages of a section list. The kernel reads the lists again, and checks them. */
export function listedChunks(head: Head, paging: Paging, numbers: readonly number[], pages: Uint8Array[]): Set<number> {
  const chunks = new Set<number>();
  if (head.slotCount === 0) return chunks;
  for (let i = 0; i < pages.length; i++) {
    if (pages[i].length >= paging.lengthOf(numbers[i])) continue;
    const reader = new ByteReader(pages[i]);
    for (let left = reader.u8(); left > 0; left--) chunks.add(reader.varint());
  }
  return chunks;
}

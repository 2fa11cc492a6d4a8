/**
 * The grep index of a shard: for each trigram of its text in lower case, the blocks that hold it (Cox, "Regular
 * Expression Matching with a Trigram Index"). Trigrams are hashed to keys, so that the index needs no dictionary.
 * Three capitals are listed as they stand too: for a ninth more room, that tells `PM_RESUME` from every `pm_resume`.
 *
 * A block is indexed together with an overlap on both sides. A match or a line that crosses a border and stays within
 * the overlap thus makes both blocks candidates, and a search needs to decode no block but the candidates. The few
 * lines that reach further are listed. See docs/format/grep-index.md.
 */
import { checkData } from '../../base/errors';
import { ByteReader, ByteWriter } from '../../coding/byte-stream';
import { KEY_MULTIPLIER } from './kernel/layout';

export const MOST_BLOCKS = 2 ** 15;
export const MOST_KEY_BITS = 19;
/** The bytes on each side of a block that are indexed with it, if blocks are no smaller. */
export const OVERLAP = 128;
/** The first page holds line numbers, and the lists follow. */
export const LINES_PAGE = 0;
export const FIRST_LIST_PAGE = 1;
const KEY_BYTES = 4;

export interface TrigramHead {
  blockSize: number;
  keyBits: number;
  /** The first and last block of each line that leaves the overlap, in turn. */
  longLines: number[];
  /** Blocks of so many trigrams that they are in no list, and always candidates. */
  unlisted: number[];
  /** The first key of each page of lists. */
  firstKeys: Uint32Array;
}

export function overlapOf(blockSize: number): number {
  return Math.min(OVERLAP, blockSize / 4);
}

/** How many blocks all the lists may name together, without those that name all. */
export function mostListed(blockSize: number, blockCount: number): number {
  return blockCount * Math.max(256, blockSize);
}

/** `trigram` holds three bytes, the first of them highest. */
export function keyOf(trigram: number, keyBits: number): number {
  return Math.imul(trigram, KEY_MULTIPLIER) >>> (32 - keyBits);
}

export function writeHead({ blockSize, keyBits, longLines, unlisted, firstKeys }: TrigramHead): Uint8Array {
  const writer = new ByteWriter().u8(Math.log2(blockSize)).u8(keyBits);
  for (const blocks of [longLines, unlisted]) {
    writer.varint(blocks.length);
    for (const [i, block] of blocks.entries()) writer.varint(block - (blocks[i - 1] ?? 0));
  }
  for (const key of firstKeys) writer.u32(key);
  return writer.finish();
}

export function readHead(meta: Uint8Array, pageCount: number, shardLength: number): TrigramHead {
  const reader = new ByteReader(meta);
  const blockSize = 2 ** reader.u8();
  const keyBits = reader.u8();
  const blockCount = Math.ceil(shardLength / blockSize);
  const sound = blockSize >= 16 && blockSize <= 2 ** 20 && blockCount <= MOST_BLOCKS;
  checkData(sound && keyBits >= 1 && keyBits <= MOST_KEY_BITS && pageCount > 0, 'the grep index is inconsistent');
  const readBlocks = (): number[] => {
    const blocks: number[] = [];
    for (let left = reader.varint(2 * blockCount), block = 0; left > 0; left--) {
      blocks.push((block += reader.varint(blockCount - 1 - block)));
    }
    return blocks;
  };
  const [longLines, unlisted] = [readBlocks(), readBlocks()];
  checkData(longLines.length % 2 === 0, 'the grep index is inconsistent');
  const firstKeys = new Uint32Array(new Uint8Array(reader.raw(KEY_BYTES * (pageCount - FIRST_LIST_PAGE))).buffer);
  reader.expectEnd();
  return { blockSize, keyBits, longLines, unlisted, firstKeys };
}

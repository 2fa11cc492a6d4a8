/** Builds a shard's grep index: the keys of each block in turn, then a counting sort into lists, then the pages. */

import { KIB } from '../../base/bytes';
import { ByteWriter } from '../../coding/byte-stream';
import { BLOCK_BYTES, type SectionData } from '../../stores/store';
import { type Heap, withScratch } from '../../wasm/heap';
import type { ShardText } from '../index-kind';
import { BlockWalk } from './block-walk';
import { MOST_BLOCKS, MOST_KEY_BITS, writeHead } from './format';
import { trigramKernel } from './kernel/compiled';
import { MOST_BITS_PER_BLOCK } from './kernel/layout';

/** A look-up reads one page, and passes over half of it. */
const PAGE_BYTES = 2 * KIB;
/** A list of more than this share of the blocks would rule out little, and take a bit for each block. */
const MOST_LISTED_SHARE = 0.7;
/** A block with more keys than this share of its bytes is noise, which would take most of its own size to list. */
const MOST_KEY_SHARE = 0.65;

export interface TrigramInput extends ShardText {
  /** Lowered by tests. */
  blockSize: number | undefined;
}

function blockSizeOf({ text, blockSize = BLOCK_BYTES }: TrigramInput): number {
  return 2 ** Math.max(4, Math.floor(Math.log2(blockSize)), Math.ceil(Math.log2(text.length / MOST_BLOCKS)));
}

/** Enough that most trigrams have a key of their own: their number grows as about the square root of the text's length. */
function keyBitsOf(length: number): number {
  return Math.min(MOST_KEY_BITS, 6 + Math.ceil(Math.log2(length) / 2));
}

function buildOn(heap: Heap, input: TrigramInput): SectionData {
  const blockSize = blockSizeOf(input);
  const blockCount = Math.ceil(input.text.length / blockSize);
  const keyBits = keyBitsOf(input.text.length);
  const keyCount = 2 ** keyBits;
  const kernel = heap.use(trigramKernel);
  const walk = new BlockWalk(heap, input, blockSize, keyBits);
  const mostKeys = Math.max(256, Math.floor(MOST_KEY_SHARE * blockSize));
  /** For each key: first the length of its list, and then where that ends. */
  const ends = heap.alloc(4 * keyCount);
  const keys = heap.reserve(4 * (blockCount * mostKeys + walk.keyRoom));
  /** Where each block's keys end in `keys`. */
  const keyEnds = [0];
  const unlisted: number[] = [];
  for (let block = 0; block < blockCount; block++) {
    const own = keys + 4 * keyEnds[block];
    let count = walk.listKeys(block, own);
    if (count > mostKeys) {
      unlisted.push(block);
      count = 0;
    }
    kernel.countKeys(own, count, ends);
    keyEnds.push(keyEnds[block] + count);
  }

  const lists = heap.reserve(2 * keyEnds[blockCount]);
  const starts = heap.i32(ends, keyCount);
  let key = starts.findIndex((count) => count > 0);
  for (let i = 0, total = 0; i < keyCount; i++) {
    total += starts[i];
    starts[i] = total - starts[i];
  }
  for (let block = 0; block < blockCount; block++) {
    kernel.appendBlock(keys + 4 * keyEnds[block], keyEnds[block + 1] - keyEnds[block], block, ends, lists);
  }

  const pageBytes = Math.min(PAGE_BYTES, blockSize);
  const room = pageBytes + Math.ceil((blockCount * MOST_BITS_PER_BLOCK) / 8) + 32;
  const [page, result] = [heap.alloc(room), heap.alloc(8)];
  const mostBlocks = Math.max(4, Math.floor(MOST_LISTED_SHARE * blockCount));
  const lineFeeds = new ByteWriter();
  for (const count of walk.lineFeeds) lineFeeds.varint(count);
  const pages = [lineFeeds.finish()];
  const firstKeys: number[] = [];
  while (key >= 0 && key < keyCount) {
    firstKeys.push(key);
    kernel.writePage(ends, lists, key, keyCount, blockCount, mostBlocks, page, pageBytes, result);
    const [length, next] = heap.i32(result, 2);
    pages.push(heap.u8(page, length).slice());
    heap.u8(page, length).fill(0);
    key = next;
  }
  return {
    meta: writeHead({
      blockSize,
      keyBits,
      longLines: walk.longLines,
      unlisted,
      firstKeys: Uint32Array.from(firstKeys),
    }),
    pages,
  };
}

export function buildTrigramIndex(input: TrigramInput): SectionData {
  return withScratch((heap) => buildOn(heap, input));
}

/**
 * Checks a grep index against its shard's text. A list that lacks a block would hide matches without any sign.
 *
 * Only what a reader relies on is checked, so a writer may list more than it must, and choose every size.
 */
import { checkData } from '../../base/errors';
import type { SectionReader } from '../../stores/store';
import { Heap } from '../../wasm/heap';
import type { Pace } from '../pace';
import { BlockWalk, type ShardText } from './block-walk';
import { FIRST_LIST_PAGE, type GrepIndexHead, mostListed, readHead } from './format';
import { grepIndexKernel } from './kernel/compiled';
import { LIST_END } from './kernel/layout';
import { GrepIndex } from './reader';

/** Gives the addresses of the lists, and of each key's cursor in them. */
async function unpackLists(heap: Heap, section: SectionReader, head: GrepIndexHead, blockCount: number, pace: Pace) {
  const { keyBits, blockSize, firstKeys } = head;
  const keyCount = 2 ** keyBits;
  const room = mostListed(blockSize, blockCount) + keyCount + 1;
  const [cursors, lists] = [heap.alloc(4 * keyCount), heap.reserve(2 * room)];
  // A key that no page has keeps the cursor 0, and so this empty list.
  heap.u32(lists, 1)[0] = LIST_END;
  const kernel = heap.use(grepIndexKernel);
  const pages = await section.read(Array.from(firstKeys, (_, page) => FIRST_LIST_PAGE + page));
  for (let i = 0, used = 1; i < pages.length; i++) {
    const [page, first, end] = [pages[i], firstKeys[i], firstKeys[i + 1] ?? keyCount];
    checkData(first < end && end <= keyCount, 'the pages of the grep index are out of order');
    used = heap.scope(() =>
      kernel.unpackPage(heap.put(page), page.length, first, end, keyCount, blockCount, cursors, lists, used, room),
    );
    checkData(used > 0, 'a page of the grep index is malformed');
    await pace.step();
  }
  return { cursors, lists };
}

/** Whether each of the `lines` lies within one of the `listed`. Both are first and last blocks in turn, ascending. */
function allWithin(lines: readonly number[], listed: readonly number[]): boolean {
  for (let line = 0, at = 0; line < lines.length; line += 2) {
    while (listed[at + 1] < lines[line + 1]) at += 2;
    if (!(listed[at] <= lines[line])) return false;
  }
  return true;
}

export async function fitsGrepIndex(section: SectionReader, shard: ShardText, pace: Pace): Promise<boolean> {
  const { length } = shard.text;
  const head = readHead(section.meta, section.pageCount, length);
  const index = new GrepIndex(section, length);
  // A heap of its own, as it is in use across pauses.
  const heap = new Heap();
  const { cursors, lists } = await unpackLists(heap, section, head, index.blockCount, pace);
  const walk = new BlockWalk(heap, shard, head.blockSize, head.keyBits);
  const keys = heap.reserve(4 * walk.keyRoom);
  const unlisted = new Set(head.unlisted);
  for (let block = 0; block < index.blockCount; block++) {
    const count = walk.listKeys(block, keys);
    if (!unlisted.has(block) && !heap.use(grepIndexKernel).allList(keys, count, block, cursors, lists)) return false;
    if ((await index.lineFeedsBefore(block)) !== walk.lineFeeds[block]) return false;
    await pace.step();
  }
  return allWithin(walk.longLines, head.longLines);
}

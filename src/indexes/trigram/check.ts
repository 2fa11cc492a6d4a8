/**
 * Checks a grep index against its shard's text. A list that lacks a block would hide matches without any sign.
 *
 * Only what a reader relies on is checked, so a writer may list more than it must, and choose every size.
 */
import { checkData } from '../../base/errors';
import type { Pace } from '../../base/pace';
import { type Corpus, type SectionInfo, separatorsIn } from '../../corpus/corpus';
import type { SectionReader } from '../../stores/store';
import { Heap } from '../../wasm/heap';
import type { ShardCheck, ShardText } from '../index-kind';
import { BlockWalk } from './block-walk';
import { FIRST_LIST_PAGE, mostListed } from './format';
import { trigramKernel } from './kernel/compiled';
import { LIST_END } from './kernel/layout';
import { TrigramIndex } from './reader';

/** Gives the addresses of the lists, and of each key's cursor in them. */
async function unpackLists(heap: Heap, section: SectionReader, { head, blockCount }: TrigramIndex, pace: Pace) {
  const { keyBits, blockSize, firstKeys } = head;
  const keyCount = 2 ** keyBits;
  const room = mostListed(blockSize, blockCount) + keyCount + 1;
  const [cursors, lists] = [heap.alloc(4 * keyCount), heap.reserve(2 * room)];
  // A key that no page has keeps the cursor 0, and so this empty list.
  heap.u32(lists, 1)[0] = LIST_END;
  const kernel = heap.use(trigramKernel);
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

async function fitsText(section: SectionReader, shard: ShardText, pace: Pace): Promise<boolean> {
  const index = new TrigramIndex(section, shard.text.length);
  const { head } = index;
  // A heap of its own, as it is in use across pauses.
  const heap = new Heap();
  const { cursors, lists } = await unpackLists(heap, section, index, pace);
  const walk = new BlockWalk(heap, shard, head.blockSize, head.keyBits);
  const keys = heap.reserve(4 * walk.keyRoom);
  const unlisted = new Set(head.unlisted);
  for (let block = 0; block < index.blockCount; block++) {
    const count = walk.listKeys(block, keys);
    if (!unlisted.has(block) && !heap.use(trigramKernel).allList(keys, count, block, cursors, lists)) return false;
    if ((await index.lineFeedsBefore(block)) !== walk.lineFeeds[block]) return false;
    await pace.step();
  }
  return allWithin(walk.longLines, head.longLines);
}

export function checkTrigramIndex(corpus: Corpus, shard: number, label: SectionInfo, pace: Pace): ShardCheck {
  const { start, length } = corpus.shards[shard];
  const text = new Uint8Array(length);
  return {
    add: (chunk, offset) => text.set(chunk, offset),
    async finish() {
      const separators = await separatorsIn(corpus, start, start + length);
      const fits = await fitsText(await corpus.section(label), { text, separators }, pace);
      checkData(fits, `the grep index of shard ${shard} does not fit its text`);
    },
  };
}

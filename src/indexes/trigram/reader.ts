/** Finds the blocks of a shard that may hold a match, from a few pages of its grep index. */
import { lastAtMost } from '../../base/bytes';
import { checkData } from '../../base/errors';
import { lazy } from '../../base/lazy-cache';
import { giveTurn } from '../../base/turns';
import { ByteReader } from '../../coding/byte-stream';
import type { Span } from '../../corpus/corpus';
import type { SectionReader } from '../../stores/store';
import { withScratch } from '../../wasm/heap';
import { FIRST_LIST_PAGE, keyOf, LINES_PAGE, overlapOf, readHead, type TrigramHead } from './format';
import { type Formula, trigramsIn } from './formula';
import { trigramKernel } from './kernel/compiled';

/** So many trigrams of a string are looked up first. For a rare one they rule out most shards. */
const FIRST_TERMS = 5;
const LISTS_PER_TURN = 64;

/** A bit for each block, and then one for each long line. */
type Marks = Int32Array;

function isMarked(marks: Marks, bit: number): boolean {
  return (marks[bit >>> 5] & (1 << bit)) !== 0;
}

function mark(marks: Marks, bit: number): void {
  marks[bit >>> 5] |= 1 << bit;
}

/** Undefined if the formula holds everywhere. A trigram that has not been looked up may be anywhere. */
function evaluate(formula: Formula, lists: ReadonlyMap<number, Marks>, words: number): Marks | undefined {
  if (typeof formula !== 'object') return formula === true ? undefined : lists.get(formula);
  if ('any' in formula) {
    const union = new Int32Array(words);
    for (const term of formula.any) {
      const marks = evaluate(term, lists, words);
      if (!marks) return undefined;
      for (let word = 0; word < words; word++) union[word] |= marks[word];
    }
    return union;
  }
  let common: Marks | undefined;
  for (const term of formula.all) {
    const marks = evaluate(term, lists, words);
    if (marks && common) for (let word = 0; word < words; word++) common[word] &= marks[word];
    else common ??= marks?.slice();
  }
  return common;
}

export class TrigramIndex {
  readonly bytesHeld: number;
  readonly blockSize: number;
  readonly blockCount: number;
  /** A string of up to this many bytes lies whole in what was indexed with each block that it touches. */
  readonly overlap: number;
  readonly head: TrigramHead;
  private readonly lineFeeds = lazy(async () => {
    const reader = new ByteReader((await this.section.read([LINES_PAGE]))[0]);
    const counts = new Int32Array(this.blockCount);
    for (let block = 0; block < counts.length; block++) counts[block] = reader.varint(this.length);
    return counts;
  });

  constructor(
    private readonly section: SectionReader,
    private readonly length: number,
  ) {
    this.head = readHead(section.meta, section.pageCount, length);
    this.blockSize = this.head.blockSize;
    this.blockCount = Math.ceil(length / this.blockSize);
    this.overlap = overlapOf(this.blockSize);
    this.bytesHeld = 8 * section.meta.length + 4 * this.blockCount;
  }

  /**
   * Ascending ranges of the shard, in whole blocks. With `lines`, each line of the shard that fits the formula lies
   * within one. Without, that holds for each string of up to `overlap` bytes that does.
   */
  async candidates(formula: Formula, lines: boolean): Promise<Span[]> {
    const longLines = lines ? this.head.longLines : [];
    const words = Math.ceil((this.blockCount + longLines.length / 2) / 32);
    const lists = new Map<number, Marks>();
    let marks: Marks | undefined;
    for (const mostTerms of [FIRST_TERMS, Infinity]) {
      const wanted = [...trigramsIn(formula, mostTerms)].filter((trigram) => !lists.has(trigram));
      if (wanted.length === 0) break;
      await this.lookUp(wanted, longLines, words, lists);
      marks = evaluate(formula, lists, words);
      if (marks?.every((word) => word === 0)) return [];
    }
    if (!marks) return evaluate(formula, lists, words) ? [] : [{ start: 0, end: this.length }];
    for (let line = 0; line < longLines.length / 2; line++) {
      if (!isMarked(marks, this.blockCount + line)) continue;
      for (let block = longLines[2 * line]; block <= longLines[2 * line + 1]; block++) mark(marks, block);
    }
    return this.runsOf(marks);
  }

  /** The line feeds from the start of the document that is open at the start of a block, or of the shard, up to there. */
  async lineFeedsBefore(block: number): Promise<number> {
    return (await this.lineFeeds())[block];
  }

  private runsOf(marks: Marks): Span[] {
    const { blockSize, blockCount, length } = this;
    const runs: Span[] = [];
    for (let word = 0; word < marks.length; word++) {
      for (let bits = marks[word]; bits !== 0; bits &= bits - 1) {
        const block = 32 * word + 31 - Math.clz32(bits & -bits);
        if (block >= blockCount) return runs;
        const end = Math.min((block + 1) * blockSize, length);
        if (runs.at(-1)?.end === block * blockSize) runs[runs.length - 1].end = end;
        else runs.push({ start: block * blockSize, end });
      }
    }
    return runs;
  }

  private async lookUp(
    trigrams: number[],
    longLines: number[],
    words: number,
    lists: Map<number, Marks>,
  ): Promise<void> {
    const { keyBits, firstKeys, unlisted } = this.head;
    const keys = trigrams.map((trigram) => keyOf(trigram, keyBits));
    const listPages = keys.map((key) => lastAtMost(firstKeys, key));
    const distinct = [...new Set(listPages)].filter((page) => page >= 0).sort((a, b) => a - b);
    const pages = await this.section.read(distinct.map((page) => FIRST_LIST_PAGE + page));
    for (let i = 0; i < keys.length; i++) {
      if (i % LISTS_PER_TURN === LISTS_PER_TURN - 1) await giveTurn();
      const page = listPages[i];
      const marks =
        page < 0
          ? new Int32Array(words)
          : this.readList(pages[lastAtMost(distinct, page)], firstKeys[page], keys[i], words);
      for (const block of unlisted) mark(marks, block);
      for (let line = 0; line < longLines.length / 2; line++) {
        let block = longLines[2 * line];
        while (block <= longLines[2 * line + 1] && !isMarked(marks, block)) block++;
        if (block <= longLines[2 * line + 1]) mark(marks, this.blockCount + line);
      }
      lists.set(trigrams[i], marks);
    }
  }

  private readList(page: Uint8Array, firstKey: number, key: number, words: number): Marks {
    return withScratch((heap) => {
      const marks = heap.alloc(4 * words);
      const sound = heap
        .use(trigramKernel)
        .readList(heap.put(page), page.length, firstKey, key, this.blockCount, marks);
      checkData(sound !== 0, 'a page of the grep index is malformed');
      return heap.i32(marks, words).slice();
    });
  }
}

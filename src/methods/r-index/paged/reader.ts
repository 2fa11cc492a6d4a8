/**
 * The r-index read page by page. ../method.ts has the idea; this takes the same steps as its kernel, on unpacked pages.
 *
 * The head gives the first row and base of each page of runs, so a step of backward search or of Ψ needs one page.
 */

import { firstWhere, lastAtMost } from '../../../base/bytes';
import { checkData } from '../../../base/errors';
import { BYTE_VALUES } from '../../../coding/alphabet';
import { bitsAt } from '../../../coding/bits';
import { decodingTable } from '../../../coding/prefix-code';
import type { Pages, Walk } from '../../paged/pages';
import { checkRange, type PagedStructure, type Range } from '../../paged/structure';
import type { BaseIndex } from '../../text-index';
import { BLOCK_BITS, CLASSES, EXACT, EXACT_BITS } from '../kernel/layout';
import { blocksIn, type Head, readHead, readTablePage, type Table, tableOfPage, unpackRunPage } from './format';

/** The decoding table and the head's own, and for each page its keys and what its section holds. */
const TABLE_BYTES = 20480;
const BYTES_PER_PAGE = 16;
/** An entry of the decoding table is its symbol times this, plus the bits of its code. */
const PER_SYMBOL = 16;
/** Where a round is slow, a search guesses the pages of its next steps, up to this many. */
const MOST_GUESSED_PAGES = 10;

/** A run of Ψ, by what comes just after it. */
interface Run {
  endRow: number;
  endValue: number;
  length: number;
}

function wordsOf(page: Uint8Array): Uint32Array {
  return new Uint32Array(page.buffer);
}

function lowBitsOf(kind: number): number {
  return kind < EXACT ? 0 : kind - EXACT + EXACT_BITS;
}

function numberAt(page: Uint8Array, bit: number, kind: number): number {
  return kind < EXACT ? kind : (1 << lowBitsOf(kind)) | bitsAt(page, bit, lowBitsOf(kind));
}

/** The last of the numbers from `first` to `last` for which `holds`, which is true of a prefix; or else `first`. */
function lastWhere(first: number, last: number, holds: (index: number) => boolean): number {
  return firstWhere(first + 1, last + 1, (index) => !holds(index)) - 1;
}

export class PagedRIndex implements PagedStructure {
  readonly bytesHeld: number;
  readonly readStride: number;
  private readonly head: Head;
  private readonly codes: Uint32Array;

  constructor(
    private readonly pages: Pages,
    length: number,
  ) {
    const head = (this.head = readHead(pages.source, length));
    this.bytesHeld = TABLE_BYTES + BYTES_PER_PAGE * pages.source.pageCount;
    this.readStride = 2 ** head.settings.readShift;
    this.codes = decodingTable(head.settings.codeLengths, (symbol, bits) => symbol * PER_SYMBOL + bits);
    pages.unpack = (number, stored) => {
      const table = tableOfPage(head, number);
      const words = table
        ? readTablePage(stored, head, table, number - table.firstPage)
        : unpackRunPage(stored, head, number);
      return new Uint8Array(words.buffer);
    };
  }

  *narrow(range: Range, bytes: Uint8Array): Walk {
    const { pages } = this;
    const { firstRows, length } = this.head;
    for (let at = 0; at < bytes.length && range.low < range.high; at++) {
      const { low, high } = range;
      const first = (range.low = firstRows[bytes[at]]);
      const end = (range.high = firstRows[bytes[at] + 1]);
      let endsRun = true;
      if (first < end && high - low <= length) {
        const [lowPage, highPage] = [this.pageOf(first, end, low), this.pageOf(first, end, high)];
        if (!pages.peek(lowPage) || !pages.peek(highPage)) this.wish([low, high], bytes.subarray(at));
        const lowRun = this.scan(pages.cached(lowPage) ?? (yield lowPage), first, end, low, Infinity);
        const highRun = this.scan(pages.cached(highPage) ?? (yield highPage), first, end, high, Infinity);
        const beyond = ({ endValue, length }: Run, value: number): number =>
          Math.max(0, Math.min(endValue - value, length));
        range.low = lowRun.endRow - beyond(lowRun, low);
        range.high = highRun.endRow - beyond(highRun, high);
        endsRun = beyond(highRun, high) === 0 || beyond(highRun, high) === highRun.length;
        checkRange(range, end - 1);
      }
      if (endsRun) range.toeRow = range.high - 1;
      range.toeSteps = endsRun ? 0 : range.toeSteps + 1;
    }
  }

  /** Each byte has its own runs, so this is one step for each, all in one round. */
  *countExtensions(range: Range, counts: Float64Array): Iterable<Walk> {
    const { firstRows } = this.head;
    for (let byte = 0; byte < BYTE_VALUES; byte++) {
      if (firstRows[byte] < firstRows[byte + 1]) yield this.countExtension({ ...range }, byte, counts);
    }
  }

  /** One walk, as each hit follows from the one before. */
  locate(range: Range, positions: Int32Array): Iterable<Walk> {
    return [this.walkUp(range, positions)];
  }

  *extract(start: number, text: Uint8Array): Iterable<Walk> {
    checkData(this.head.tables.readRows.entries > 0, 'the r-index lacks the rows from which reading starts');
    for (let next = Math.floor(start / this.readStride); next * this.readStride < start + text.length; next++) {
      yield this.walkForward(next, start, text);
    }
  }

  async load(signal?: AbortSignal): Promise<BaseIndex> {
    return (await import('./load')).loadPages(this.pages, this.head, signal);
  }

  /** Among the rows from `first` up to `end`, which are of one byte, the page in which Ψ reaches a value. */
  private pageOf(first: number, end: number, value: number): number {
    const { pageRows, pageBases } = this.head;
    return lastWhere(lastAtMost(pageRows, first), lastAtMost(pageRows, end - 1), (page) => pageBases[page] <= value);
  }

  /** Wishes for the pages of a step. The rows of those pages bound its result, and so tell the pages of the next. */
  private wish(range: number[], bytes: Uint8Array): void {
    const { firstRows, pageRows } = this.head;
    let ends = range.map((row) => [row, row]);
    for (let at = 0, wished = 0; at < (this.pages.wantsGuesses ? bytes.length : 1); at++) {
      const [first, end] = [firstRows[bytes[at]], firstRows[bytes[at] + 1]];
      if (first === end) return;
      const pageRanges = ends.map((rows) => rows.map((row) => this.pageOf(first, end, row)));
      const needed = new Set<number>();
      for (const [from, to] of pageRanges)
        for (let page = from; page <= Math.min(to, from + MOST_GUESSED_PAGES); page++) needed.add(page);
      if ((wished += needed.size) > MOST_GUESSED_PAGES) return;
      for (const page of needed) this.pages.wish(page);
      ends = pageRanges.map(([from, to]) => [Math.max(first, pageRows[from]), Math.min(end, pageRows[to + 1])]);
    }
  }

  /** The run at which Ψ reaches `value`, or the rows pass `row`, among a page's rows from `first` up to `end`. */
  private scan(page: Uint8Array, first: number, end: number, value: number, row: number): Run {
    const { codes } = this;
    const words = wordsOf(page);
    const count = blocksIn(words);
    const block = lastWhere(
      0,
      count - 1,
      (i) => words[2 * i] <= first || (words[2 * i] < end && words[2 * i + 1] <= value),
    );
    const start = 32 * (2 * count + 1) + block * BLOCK_BITS;
    const blockEnd = words[2 * block + 2];
    const run = { endRow: words[2 * block], endValue: words[2 * block + 1], length: 0 };
    for (let bit = start; run.endValue < value && run.endRow <= row && run.endRow < blockEnd; ) {
      const entry = codes[bitsAt(page, bit, 16) & (codes.length - 1)];
      const symbol = Math.floor(entry / PER_SYMBOL);
      const [gapKind, lengthKind] = [Math.floor(symbol / CLASSES), symbol % CLASSES];
      const gap = numberAt(page, (bit += entry % PER_SYMBOL), gapKind);
      run.length = numberAt(page, (bit += lowBitsOf(gapKind)), lengthKind);
      bit += lowBitsOf(lengthKind);
      run.endRow += run.length;
      run.endValue += gap + run.length;
      checkData(
        entry > 0 && bit <= start + BLOCK_BITS && run.endRow <= blockEnd,
        'a run of an r-index is out of range',
      );
    }
    return run;
  }

  /** Ψ of a row other than 0, and whether that row ends its run. */
  private *psi(row: number): Walk<{ next: number; endsRun: boolean }> {
    const { pageRows, length } = this.head;
    checkData(row > 0 && row <= length, 'a walk leaves the r-index');
    const number = lastAtMost(pageRows, row);
    const { endRow, endValue } = this.scan(this.pages.cached(number) ?? (yield number), row, row, Infinity, row);
    return { next: endValue - (endRow - row), endsRun: endRow === row + 1 };
  }

  /** The words of the table's last entry whose first key is at most `key`, if there is one. */
  private *entryAtMost({ keys, firstKeys, firstPage }: Table, key: number): Walk<Uint32Array | undefined> {
    const page = lastAtMost(firstKeys, key);
    if (page < 0 || page === firstKeys.length - 1) return undefined;
    const words = wordsOf(this.pages.cached(firstPage + page) ?? (yield firstPage + page));
    const size = keys + 1;
    const at = size * lastWhere(0, words.length / size - 1, (i) => words[size * i] <= key);
    return words.subarray(at, at + size);
  }

  private *countExtension(range: Range, byte: number, counts: Float64Array): Walk {
    yield* this.narrow(range, Uint8Array.of(byte));
    counts[byte] = range.high - range.low;
  }

  /** The position of a row that lies at most `sampling` steps before a sample. */
  private *walkToSample(from: number): Walk<number> {
    const { length, settings, tables } = this.head;
    for (let row = from, steps = 0; ; steps++) {
      checkData(steps <= settings.sampling, 'a walk in the r-index meets no sample');
      if (row === 0) return length - steps;
      const { next, endsRun } = yield* this.psi(row);
      const [sampleRow, position] = (endsRun && (yield* this.entryAtMost(tables.samples, row))) || [];
      if (sampleRow === row) return position - steps;
      row = next;
    }
  }

  private *walkUp({ high, toeRow, toeSteps }: Range, positions: Int32Array): Walk {
    for (let i = 0; i < positions.length; i++) {
      const below = positions[i - 1];
      const [start, end, target] = (i > 0 && (yield* this.entryAtMost(this.head.tables.intervals, below))) || [];
      if (i === 0) positions[i] = (yield* this.walkToSample(toeRow)) - toeSteps;
      else
        positions[i] = start <= below && below < end ? target + below - start : yield* this.walkToSample(high - 1 - i);
    }
  }

  /** Reads the part of `text`, which starts at `start`, that lies between one read row and the next. */
  private *walkForward(number: number, start: number, text: Uint8Array): Walk {
    const { tables, entriesPerPage, firstRows } = this.head;
    const wanted = tables.readRows.firstPage + Math.floor(number / entriesPerPage);
    let row = wordsOf(this.pages.cached(wanted) ?? (yield wanted))[number % entriesPerPage];
    const stop = Math.min((number + 1) * this.readStride, start + text.length);
    for (let position = number * this.readStride; position < stop; position++) {
      if (position >= start) text[position - start] = lastAtMost(firstRows, row);
      row = (yield* this.psi(row)).next;
    }
  }
}

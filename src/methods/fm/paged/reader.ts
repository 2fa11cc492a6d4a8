/**
 * The FM-index read page by page. A page of the last column holds how often each byte occurs before it, and a wavelet
 * tree of its own, so a step of backward search needs one page for each end of its range and nothing else.
 */

import { checkData } from '../../../base/errors';
import { BYTE_VALUES } from '../../../coding/alphabet';
import { bitsAt, widthOf } from '../../../coding/bits';
import { ByteReader } from '../../../coding/byte-stream';
import { Heap } from '../../../wasm/heap';
import type { Pages, Walk } from '../../paged/pages';
import { checkRange, type PagedStructure, type Range } from '../../paged/structure';
import type { BaseIndex } from '../../text-index';
import { firstRowsOf } from '../byte-counts';
import { sampleCount } from '../parts';
import { BORDERS_PAGE, columnPage, type Head, readHead, readStride, samplePage, startRows } from './head';
import { type PagedExports, pagedKernel } from './kernel/compiled';
import { LARGEST_PAGE_SHIFT, MOST_PAGE_BYTES, MOST_PAGE_ROWS } from './kernel/layout';
import { LookAhead, unpackBorders } from './look-ahead';

/** The tables below, and for each page what its section holds. */
const TABLE_BYTES = 8192;
const BYTES_PER_PAGE = 8;

/** The one memory in which the pages of all indexes are worked on, each copied in for the length of a call. */
let workspace: { heap: Heap; kernel: PagedExports; page: number; ranks: number } | undefined;

function workspaceWith(page: Uint8Array): NonNullable<typeof workspace> {
  if (!workspace) {
    const heap = new Heap();
    workspace = {
      heap,
      kernel: heap.use(pagedKernel),
      ranks: heap.alloc(4 * BYTE_VALUES),
      page: heap.alloc(MOST_PAGE_BYTES),
    };
  }
  checkData(page.length <= MOST_PAGE_BYTES, 'a page of the FM-index is too long');
  workspace.heap.bytes.set(page, workspace.page);
  return workspace;
}

export class PagedFmIndex implements PagedStructure {
  readonly bytesHeld: number;
  readonly readStride: number;
  private readonly head: Head;
  /** By byte. */
  private readonly firstRows: Uint32Array;
  private readonly symbolOfByte = new Uint8Array(BYTE_VALUES);
  private readonly byteOfSymbol: number[] = [];
  /** The bit of a page at which each symbol's count starts, and then the tree. */
  private readonly countBits: number[] = [0];
  private readonly lookAhead: LookAhead;

  constructor(
    private readonly pages: Pages,
    length: number,
  ) {
    const head = (this.head = readHead(pages.source, length));
    this.bytesHeld = TABLE_BYTES + BYTES_PER_PAGE * pages.source.pageCount;
    this.readStride = readStride(head);
    this.firstRows = firstRowsOf(head.counts);
    for (let byte = 0, bit = 0; byte < BYTE_VALUES; byte++) {
      if (head.counts[byte] === 0) continue;
      this.symbolOfByte[byte] = this.byteOfSymbol.push(byte) - 1;
      this.countBits.push((bit += widthOf(head.counts[byte])));
    }
    this.lookAhead = new LookAhead(pages, head, this.firstRows);
    pages.unpack = (number, stored) => (number === BORDERS_PAGE ? unpackBorders(stored, head) : stored);
  }

  *narrow(range: Range, bytes: Uint8Array): Walk {
    const { pages, firstRows } = this;
    const { length, pageShift } = this.head;
    const mask = (1 << pageShift) - 1;
    for (let at = 0; at < bytes.length && range.low < range.high; at++) {
      const byte = bytes[at];
      const from = this.positionOf(range.low);
      const to = this.positionOf(range.high);
      range.low = firstRows[byte];
      range.high = firstRows[byte + 1];
      if (range.low === range.high || to - from === length) continue;
      const lowPage = columnPage(from >> pageShift);
      const highPage = columnPage(to >> pageShift);
      let page = pages.cached(lowPage);
      if (!page || (highPage !== lowPage && !pages.peek(highPage))) this.wish(highPage, from, to, bytes, at);
      page ??= yield lowPage;
      const symbol = this.symbolOfByte[byte];
      const base = range.low + this.countBefore(page, symbol);
      const ranks = this.rankTwo(page, symbol, from & mask, (highPage === lowPage ? to : from) & mask);
      range.low = base + (ranks & (MOST_PAGE_ROWS - 1));
      if (highPage === lowPage) range.high = base + (ranks >>> LARGEST_PAGE_SHIFT);
      else {
        page = pages.cached(highPage) ?? (yield highPage);
        const rank = this.rankTwo(page, symbol, to & mask, to & mask) >>> LARGEST_PAGE_SHIFT;
        range.high = firstRows[byte] + this.countBefore(page, symbol) + rank;
      }
      checkRange(range, firstRows[byte + 1] - 1);
    }
  }

  countExtensions(range: Range, counts: Float64Array): Iterable<Walk> {
    return [
      this.addRanks(this.positionOf(range.high), 1, counts),
      this.addRanks(this.positionOf(range.low), -1, counts),
    ];
  }

  *locate({ low }: Range, positions: Int32Array): Iterable<Walk> {
    for (let i = 0; i < positions.length; i++) yield this.walkToSample(low + i, positions, i);
  }

  /** Each stride is a walk of its own, backward from its end. */
  *extract(start: number, text: Uint8Array): Iterable<Walk> {
    checkData(this.head.readable, 'the FM-index lacks the rows from which reading starts');
    const stride = this.readStride;
    for (let next = Math.floor(start / stride) + 1; (next - 1) * stride < start + text.length; next++) {
      yield this.walkBack(next, Math.max(start, (next - 1) * stride), start, text);
    }
  }

  async load(signal?: AbortSignal): Promise<BaseIndex> {
    return (await import('./load')).loadPages(this.pages, this.head, signal);
  }

  /** The last column is kept without the sentinel, so that no byte is reserved for it. */
  private positionOf(row: number): number {
    return row > this.head.sentinelRow ? row - 1 : row;
  }

  private wish(highPage: number, low: number, high: number, bytes: Uint8Array, at: number): void {
    const { pages } = this;
    pages.wish(highPage);
    if (!pages.wantsGuesses || at === bytes.length - 1) return;
    const borders = pages.peek(BORDERS_PAGE);
    if (borders) this.lookAhead.wish(borders, [low, high], bytes.subarray(at));
    else pages.wish(BORDERS_PAGE);
  }

  private countBefore(page: Uint8Array, symbol: number): number {
    return bitsAt(page, this.countBits[symbol], this.countBits[symbol + 1] - this.countBits[symbol]);
  }

  private rankTwo(page: Uint8Array, symbol: number, from: number, to: number): number {
    const symbols = this.byteOfSymbol.length;
    const { kernel, page: address } = workspaceWith(page);
    return kernel.rankTwo(address, page.length, this.countBits[symbols], symbols, symbol, from, to);
  }

  /** Adds, with a sign, how often each byte occurs before a position. */
  private *addRanks(position: number, sign: number, counts: Float64Array): Walk {
    const { pages, byteOfSymbol, head } = this;
    if (position === head.length) for (const byte of byteOfSymbol) counts[byte] += sign * head.counts[byte];
    if (position === 0 || position === head.length) return;
    const number = columnPage(position >> head.pageShift);
    const page = pages.cached(number) ?? (yield number);
    const symbols = byteOfSymbol.length;
    const { heap, kernel, page: address, ranks } = workspaceWith(page);
    const found = heap.u32(ranks, symbols).fill(0);
    kernel.rankAll(address, page.length, this.countBits[symbols], symbols, position % 2 ** head.pageShift, ranks);
    for (let symbol = 0; symbol < symbols; symbol++) {
      counts[byteOfSymbol[symbol]] += sign * (this.countBefore(page, symbol) + found[symbol]);
    }
  }

  private columnPageOf(row: number): number {
    return columnPage(this.positionOf(row) >> this.head.pageShift);
  }

  /** One step of LF: the row of the suffix that is a byte longer, times 256, plus that byte. */
  private stepBack(page: Uint8Array, row: number): number {
    const { length, pageShift, sentinelRow } = this.head;
    const symbols = this.byteOfSymbol.length;
    const { kernel, page: address } = workspaceWith(page);
    const position = this.positionOf(row) & ((1 << pageShift) - 1);
    const found = kernel.symbolAt(address, page.length, this.countBits[symbols], symbols, position);
    const byte = this.byteOfSymbol[found & 255];
    const next = this.firstRows[byte] + this.countBefore(page, found & 255) + (found >>> 8);
    checkData(row !== sentinelRow && next <= length, 'a walk leaves the FM-index');
    return next * BYTE_VALUES + byte;
  }

  private *walkToSample(from: number, positions: Int32Array, slot: number): Walk {
    const { pages, head } = this;
    const { sampling, pageShift } = head;
    for (let row = from, steps = 0; ; steps++) {
      const [ofSamples, ofColumn] = [samplePage(row >> pageShift), this.columnPageOf(row)];
      let samples = pages.cached(ofSamples);
      if (!samples) {
        pages.wish(ofColumn);
        samples = yield ofSamples;
      }
      const { kernel, page } = workspaceWith(samples);
      const sample = kernel.sampleOfRow(
        page,
        samples.length,
        sampling,
        sampleCount(head),
        row & ((1 << pageShift) - 1),
      );
      if (sample >= 0) {
        positions[slot] = Math.min(sample * sampling + steps, head.length);
        return;
      }
      checkData(steps < sampling, 'a walk in the FM-index meets no sample');
      row = Math.floor(this.stepBack(pages.cached(ofColumn) ?? (yield ofColumn), row) / BYTE_VALUES);
    }
  }

  /** From the start row with a number, or from the text's end, back to `stop`. `text` starts at `start`. */
  private *walkBack(number: number, stop: number, start: number, text: Uint8Array): Walk {
    const { pages, head } = this;
    const { count, perPage, firstPage } = startRows(head);
    let row = 0;
    if (number < count) {
      const wanted = firstPage + Math.floor(number / perPage);
      const reader = new ByteReader(pages.cached(wanted) ?? (yield wanted));
      reader.raw(4 * (number % perPage));
      row = reader.u32();
      checkData(row <= head.length, 'a row of the FM-index is out of range');
    }
    for (let position = Math.min(number * this.readStride, head.length) - 1; position >= stop; position--) {
      const wanted = this.columnPageOf(row);
      const step = this.stepBack(pages.cached(wanted) ?? (yield wanted), row);
      if (position - start < text.length) text[position - start] = step % BYTE_VALUES;
      row = Math.floor(step / BYTE_VALUES);
    }
  }
}

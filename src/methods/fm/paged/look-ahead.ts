/**
 * Tells, without reading the column, which pages the next steps of a search may need, so that one round serves several.
 *
 * For the first row of each page, the *borders* give the position that LF takes there. Among the rows of one byte
 * those positions ascend, so a bisection finds the page to which a step leads. From there on only the page is known,
 * not the row; but LF never moves two positions apart, so the doubt stays at a page or two. No answer depends on this.
 */
import { firstWhere } from '../../../base/bytes';
import { ByteReader, ByteWriter } from '../../../coding/byte-stream';
import type { Pages } from '../../paged/pages';
import { columnPage, columnPages, type Head, SMALLEST_PAGE_SHIFT } from './head';

/** Guessing stops at this many pages, or where one step may need this many for one end of its range. */
const MOST_PAGES = 10;
const MOST_PAGES_PER_END = 3;

/** Borders are rounded down to a 64th of a page. */
function unitShift({ pageShift }: Head): number {
  return pageShift - SMALLEST_PAGE_SHIFT;
}

/** Each is stored as its rise over the one before, modulo the number of units. */
export function writeBorders(positions: Uint32Array, head: Head): Uint8Array {
  const shift = unitShift(head);
  const units = (head.length >> shift) + 1;
  const writer = new ByteWriter();
  for (let page = 1; page < positions.length; page++) {
    writer.varint(((positions[page] >> shift) - (positions[page - 1] >> shift) + units) % units);
  }
  return writer.finish();
}

/** As words. */
export function unpackBorders(stored: Uint8Array, head: Head): Uint8Array {
  const units = (head.length >> unitShift(head)) + 1;
  const reader = new ByteReader(stored);
  const borders = new Uint32Array(columnPages(head));
  for (let page = 1; page < borders.length; page++) borders[page] = (borders[page - 1] + reader.varint(units)) % units;
  reader.expectEnd();
  return new Uint8Array(borders.buffer);
}

export class LookAhead {
  constructor(
    private readonly pages: Pages,
    private readonly head: Head,
    private readonly firstRows: Uint32Array,
  ) {}

  /** Wishes for the pages of the steps after the one that takes the range on by `bytes[0]`. */
  wish(unpackedBorders: Uint8Array, range: number[], bytes: Uint8Array): void {
    const { firstRows, head } = this;
    const borders = new Uint32Array(unpackedBorders.buffer);
    // The least and the greatest row that each end of the range may be.
    let ends = range.map((row) => [row, row]);
    for (let at = 0, wished = 0; at < bytes.length - 1; at++) {
      const [first, end] = [firstRows[bytes[at]], firstRows[bytes[at] + 1]];
      if (first === end) return;
      const needed = new Set<number>();
      ends = ends.map(([least, greatest]) => {
        const from = this.lastPageBelow(borders, first, end, least >> unitShift(head));
        const to = this.lastPageBelow(borders, first, end, (greatest >> unitShift(head)) + 1);
        for (let page = from; page <= Math.min(to, from + MOST_PAGES); page++) needed.add(page);
        return [Math.max(first, from << head.pageShift), Math.min(end, ((to + 1) << head.pageShift) - 1)];
      });
      const isVague = ends.some(([least, greatest]) => (greatest - least) >> head.pageShift >= MOST_PAGES_PER_END);
      if (isVague || (wished += needed.size) > MOST_PAGES) return;
      for (const page of needed) this.pages.wish(columnPage(page));
    }
  }

  /** Of the pages that hold the rows from `first` up to `end`, the last whose border is below a unit, or the first. */
  private lastPageBelow(borders: Uint32Array, first: number, end: number, unit: number): number {
    const { pageShift } = this.head;
    return firstWhere((first >> pageShift) + 1, ((end - 1) >> pageShift) + 1, (page) => borders[page] >= unit) - 1;
  }
}

/** The stored form of a reference: its packed bases in cells, of which each part has one page for each that it reaches into. */
import { EMPTY, lastAtMost, MIB } from '../../base/bytes';
import { checkData } from '../../base/errors';
import { lazy } from '../../base/lazy-cache';
import type { SectionData, StoredPart } from '../store';
import { CELL_BASES_SHIFT, CELL_SHIFT } from './read-kernel/layout';
import { type ReadPages, sharedReads } from './shared-reads';

export const CELL_BYTES = 1 << CELL_SHIFT;
/** So that the number of a base fits in 32 bits. */
export const MOST_REFERENCE_BYTES = 1023 * MIB;
/** The most that one shard copies from, so that any of its cursors, or a difference of two, fits in 31 bits and a sign. */
export const MOST_EXCERPT_BYTES = 255 * MIB;

export function cellCountOf(bytes: number): number {
  return Math.ceil(bytes / CELL_BYTES);
}

/** The cell of the base that a cursor stands before, on either strand. */
export function cellOf(cursor: number): number {
  return (cursor < 0 ? -1 - cursor : cursor) >>> CELL_BASES_SHIFT;
}

function pageCountOf(partStart: number, partEnd: number): number {
  return partEnd > partStart ? cellCountOf(partEnd) - (partStart >> CELL_SHIFT) : 0;
}

/** Where in the reference a page of a part starts and ends. */
function pageRange(partStart: number, partEnd: number, page: number): [number, number] {
  const cellStart = ((partStart >> CELL_SHIFT) + page) << CELL_SHIFT;
  return [Math.max(cellStart, partStart), Math.min(cellStart + CELL_BYTES, partEnd)];
}

/** The section of a part that starts at byte `start` of its reference. */
export function encodePart(part: Uint8Array, start: number): SectionData {
  const end = start + part.length;
  const pages = Array.from({ length: pageCountOf(start, end) }, (_, page) => {
    const [from, to] = pageRange(start, end, page);
    return part.subarray(from - start, to - start);
  });
  return { meta: EMPTY, pages };
}

async function openPart(part: StoredPart, start: number): Promise<ReadPages> {
  const section = await part.open();
  const fits = section.pageCount === pageCountOf(start, start + part.length) && section.meta.length === 0;
  checkData(fits, 'a part of the reference has the wrong length');
  return sharedReads(section);
}

export class StoredCells {
  /** The byte offset of each part, and then the end of the last. */
  readonly starts = [0];
  readonly length: number;
  private readonly readers: (() => Promise<ReadPages>)[];

  constructor(parts: readonly StoredPart[]) {
    for (const [number, part] of parts.entries()) this.starts.push(this.starts[number] + part.length);
    this.length = this.starts[parts.length];
    checkData(this.length <= MOST_REFERENCE_BYTES, 'a reference is too long');
    this.readers = parts.map((part, number) => lazy(() => openPart(part, this.starts[number])));
  }

  /**
   * Fetches ascending cells, as far as they lie before `limit`, which is the end of a part. `put` is given each
   * page, with the index of its cell in `cells` and its offset within that cell.
   */
  async read(
    cells: ArrayLike<number>,
    limit: number,
    put: (bytes: Uint8Array, index: number, offset: number) => void,
  ): Promise<void> {
    const { starts } = this;
    const indexesByPart = new Map<number, number[]>();
    for (let index = 0; index < cells.length; index++) {
      const end = Math.min((cells[index] + 1) * CELL_BYTES, limit);
      for (let offset = cells[index] * CELL_BYTES; offset < end; ) {
        const part = lastAtMost(starts, offset);
        const indexes = indexesByPart.get(part) ?? [];
        indexesByPart.set(part, indexes);
        indexes.push(index);
        offset = starts[part + 1];
      }
    }
    const readPart = async ([part, indexes]: [number, number[]]): Promise<void> => {
      const pages = indexes.map((index) => cells[index] - (starts[part] >> CELL_SHIFT));
      for (const [i, bytes] of (await (await this.readers[part]())(pages)).entries()) {
        const [from, to] = pageRange(starts[part], starts[part + 1], pages[i]);
        checkData(bytes.length === to - from, 'a page of the reference has the wrong length');
        put(bytes, indexes[i], from % CELL_BYTES);
      }
    };
    await Promise.all(Array.from(indexesByPart, readPart));
  }

  /** Fetches the whole reference, some megabytes at a time. `put` is given each page and its byte offset. */
  async readAll(put: (bytes: Uint8Array, offset: number) => void): Promise<void> {
    const cellCount = cellCountOf(this.length);
    const step = (4 * MIB) / CELL_BYTES;
    for (let first = 0; first < cellCount; first += step) {
      const cells = Array.from({ length: Math.min(step, cellCount - first) }, (_, i) => first + i);
      await this.read(cells, this.length, (bytes, index, offset) => put(bytes, cells[index] * CELL_BYTES + offset));
    }
  }
}

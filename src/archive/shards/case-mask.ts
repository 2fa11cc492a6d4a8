/**
 * The case of sequences, which are stored and searched in upper case.
 *
 * A page covers a fixed number of bytes of its shard, and lists the lengths of runs: upper case, lower case, and so on in
 * turn. Bytes that are not letters go on with the run that they are in, and after the last run comes upper case.
 */
import { CASE_BIT } from '../../base/ascii';
import { EMPTY, isLower, isUpper, KIB } from '../../base/bytes';
import { LazyCache } from '../../base/lazy-cache';
import { unpack } from '../../codecs/pack/unpack';
import { ByteReader, ByteWriter } from '../../coding/byte-stream';
import type { SectionData, SectionReader } from '../../stores/store';
import { readPage } from '../container/section';

const PAGE_BASES = 256 * KIB;
const CACHED_PAGES = 8;

/** Puts the text in upper case, and returns the mask that undoes it, with pages that are not packed yet. */
export function takeCaseMask(text: Uint8Array, pageBases = PAGE_BASES): SectionData {
  const pages: Uint8Array[] = [];
  for (let start = 0; start < text.length; start += pageBases) {
    const end = Math.min(start + pageBases, text.length);
    const runs = new ByteWriter();
    for (let at = start; at < end; ) {
      const upperStart = at;
      while (at < end && !isLower(text[at])) at++;
      if (at === end) break;
      const lowerStart = at;
      for (; at < end && !isUpper(text[at]); at++) if (isLower(text[at])) text[at] ^= CASE_BIT;
      runs.varint(lowerStart - upperStart).varint(at - lowerStart);
    }
    pages.push(runs.length > 0 ? runs.finish() : EMPTY);
  }
  return { meta: new ByteWriter().varint(pageBases).finish(), pages };
}

export class CaseMask {
  private readonly pageBases: number;
  /** The starts and ends of a page's lower-case runs, in turn. */
  private readonly borders = new LazyCache(CACHED_PAGES, (page) => this.loadBorders(page));

  constructor(private readonly section: SectionReader) {
    this.pageBases = Math.max(1, new ByteReader(section.meta).varint(PAGE_BASES));
  }

  /** Gives `text`, which starts at `start` in the shard, its case. */
  async restore(text: Uint8Array, start: number): Promise<void> {
    const { pageBases } = this;
    for (let page = Math.floor(start / pageBases); page * pageBases < start + text.length; page++) {
      const borders = await this.borders.get(page);
      const shift = page * pageBases - start;
      for (let i = 0; i < borders.length && borders[i] + shift < text.length; i += 2) {
        const end = Math.min(borders[i + 1] + shift, text.length);
        for (let at = Math.max(borders[i] + shift, 0); at < end; at++) if (isUpper(text[at])) text[at] |= CASE_BIT;
      }
    }
  }

  private async loadBorders(page: number): Promise<Int32Array> {
    if (this.section.pageLength(page) === 0) return new Int32Array(0);
    const runs = new ByteReader(unpack(await readPage(this.section, page), 2 * this.pageBases));
    const borders: number[] = [];
    for (let at = 0; runs.remaining > 0; ) {
      borders.push((at += runs.varint(this.pageBases - at)), (at += runs.varint(this.pageBases - at)));
    }
    return Int32Array.from(borders);
  }
}

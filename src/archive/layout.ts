/**
 * The layout channels: all that the input files hold besides their documents and names.
 *
 * A channel is one stream over all files, cut into sections and those into packed pages.
 */
import { EMPTY, KIB, lastAtMost, MIB } from '../base/bytes';
import { checkData } from '../base/errors';
import { LazyCache } from '../base/lazy-cache';
import { unpack } from '../codecs/pack/unpack';
import type { Sections } from './container/container-reader';
import { labelOf } from './container/kinds';
import { type Draft, readPage, recordsOf, type SectionRecord } from './container/section';

/** A record costs the decoding of one page. On JSONL fields, pages four times as large were 5% smaller. */
export const LAYOUT_PAGE_BYTES = 256 * KIB;
const MOST_PAGE_BYTES = MIB;
const CACHED = 8;

/** The section for some bytes of a channel, if there are any. Its pages are copies, and are not packed yet. */
export function draftLayout(channel: number, bytes: Uint8Array, mostPageBytes: number): Draft | undefined {
  const { length } = bytes;
  if (length === 0) return undefined;
  const pageBytes = Math.min(mostPageBytes, length);
  const pages: Uint8Array[] = [];
  for (let at = 0; at < length; at += pageBytes) pages.push(bytes.slice(at, at + pageBytes));
  return { label: labelOf('layout', { channel, length, pageBytes }), meta: EMPTY, pages };
}

export class LayoutChannel {
  private readonly records: SectionRecord<'layout'>[];
  private readonly starts = [0];
  private readonly sections = new LazyCache(CACHED, (section) => this.container.open(this.records[section]));
  /** By the position of the page's first byte. */
  private readonly pages = new LazyCache(CACHED, (start) => this.loadPage(start));

  constructor(
    private readonly container: Sections,
    channel: number,
  ) {
    this.records = recordsOf(container.records, 'layout').filter(({ fields }) => fields.channel === channel);
    for (const { fields } of this.records) {
      checkData(fields.pageBytes > 0 && fields.pageBytes <= MOST_PAGE_BYTES, 'the layout is inconsistent');
      this.starts.push(this.starts[this.starts.length - 1] + fields.length);
    }
  }

  async *read(start: number, length: number): AsyncIterable<Uint8Array> {
    const end = start + length;
    checkData(length >= 0 && end <= this.starts[this.records.length], 'the layout is cut short');
    for (let at = start; at < end; ) {
      const section = lastAtMost(this.starts, at);
      const pageStart = at - ((at - this.starts[section]) % this.records[section].fields.pageBytes);
      const bytes = (await this.pages.get(pageStart)).subarray(at - pageStart, end - pageStart);
      at += bytes.length;
      yield bytes;
    }
  }

  private async loadPage(start: number): Promise<Uint8Array> {
    const section = lastAtMost(this.starts, start);
    const pageBytes = this.records[section].fields.pageBytes;
    const length = Math.min(pageBytes, this.starts[section + 1] - start);
    const packed = await readPage(await this.sections.get(section), (start - this.starts[section]) / pageBytes);
    const page = unpack(packed, length);
    checkData(page.length === length, 'the layout is cut short');
    return page;
  }
}

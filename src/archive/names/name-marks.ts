/**
 * What sets a document's printed name apart from the name that it was given.
 *
 * A mark is twice the number of earlier documents of that name, plus one if the sample is printed. An add can change
 * the marks of old documents. It lists a few such changes, or else writes all marks anew: the last such section counts.
 */
import { EMPTY } from '../../base/bytes';
import { LazyCache, lazy } from '../../base/lazy-cache';
import { unpack } from '../../codecs/pack/unpack';
import { ByteReader, ByteWriter } from '../../coding/byte-stream';
import type { Sections } from '../container/container-reader';
import { readPage, recordsOf, type SectionRecord } from '../container/section';
import type { Changes } from './changes';
import { recordNumber, type StoredFileEntry } from './file-table';
import { withCopy } from './name-hash';

export const MARK_PAGE_DOCUMENTS = 65536;
export const WITH_SAMPLE = 1;
export const PER_REPEAT = 2;
/** Of a section whose marks were kept from an earlier state. Its form is that of version 1. */
export const KEPT_MARKS_VERSION = 2;
const CACHED_PAGES = 16;
const NO_MARKS = /* @__PURE__ */ new Uint32Array(0);

/** The `k` of `~k`, or 1 for a name without that suffix. */
export function copyNumber(mark: number): number {
  return 1 + (mark >>> 1);
}

export function printedName(
  given: string | undefined,
  document: number,
  file: StoredFileEntry | undefined,
  mark: number,
): string {
  const name = given ?? (file ? `${file.path}#${recordNumber(file, document)}` : '');
  return mark === 0 ? name : withCopy(mark & WITH_SAMPLE ? `${name}@${file?.sample}` : name, copyNumber(mark));
}

/** Takes nothing for pages without marks, and a byte a document for most others. */
export class MarksWriter {
  private readonly pages: (Uint8Array | Uint32Array | undefined)[] = [];

  get(document: number): number {
    return this.pages[Math.floor(document / MARK_PAGE_DOCUMENTS)]?.[document % MARK_PAGE_DOCUMENTS] ?? 0;
  }

  set(document: number, mark: number): void {
    const number = Math.floor(document / MARK_PAGE_DOCUMENTS);
    let page = (this.pages[number] ??= new Uint8Array(MARK_PAGE_DOCUMENTS));
    if (mark > 255 && page instanceof Uint8Array) page = this.pages[number] = Uint32Array.from(page);
    page[document % MARK_PAGE_DOCUMENTS] = mark;
  }

  /** Takes the marks of `count` documents of another archive, from its document `from` on. */
  async copy(marks: Marks, from: number, count: number, to: number): Promise<void> {
    for (let at = from, end = from + count; at < end; ) {
      const page = await marks.pageOf(at);
      const start = at - (at % MARK_PAGE_DOCUMENTS);
      for (const stop = Math.min(end, start + page.length); at < stop; at++) {
        if (page[at - start] !== 0) this.set(to + at - from, page[at - start]);
      }
      at = start + MARK_PAGE_DOCUMENTS;
    }
  }

  /** Zeros at the end of a page, and pages of zeros at the end, are left out. */
  encode(pack: (bytes: Uint8Array) => Uint8Array): Uint8Array[] {
    return Array.from(this.pages, (page) => {
      if (!page) return EMPTY;
      const writer = new ByteWriter();
      for (const mark of page.subarray(0, page.findLastIndex(Boolean) + 1)) writer.varint(mark);
      return pack(writer.view());
    });
  }
}

function decodeMarks(page: Uint8Array): Uint32Array {
  const reader = new ByteReader(page.length > 0 ? unpack(page, 5 * MARK_PAGE_DOCUMENTS) : page);
  const marks = new Uint32Array(reader.remaining);
  for (let i = 0; reader.remaining > 0; i++) marks[i] = reader.varint(2 ** 32 - 1);
  return marks;
}

export class Marks {
  private readonly whole: SectionRecord<'name marks'> | undefined;
  private readonly later: SectionRecord<'changes'>[];
  private readonly section = lazy(async () => this.whole && this.container.open(this.whole));
  private readonly runs = lazy(async () =>
    (await Promise.all(this.later.map(this.changesOf))).flatMap(({ marks }) => marks),
  );
  private readonly pages = new LazyCache(CACHED_PAGES, (page) => this.loadPage(page));

  constructor(
    private readonly container: Sections,
    private readonly changesOf: (record: SectionRecord<'changes'>) => Promise<Changes>,
  ) {
    const { records } = container;
    const last = records.findLastIndex(({ kind }) => kind === 'name marks');
    this.whole = records[last] as SectionRecord<'name marks'> | undefined;
    this.later = recordsOf(records.slice(last + 1), 'changes').filter(({ fields }) => fields.renamed > 0);
  }

  /** Whether removals or adds have shaped the marks, so that naming all documents afresh could give others. */
  get haveHistory(): boolean {
    return this.whole?.version === KEPT_MARKS_VERSION || this.later.length > 0;
  }

  /** The marks of the `MARK_PAGE_DOCUMENTS` documents among which this one is. Those past the array's end are 0. */
  pageOf(document: number): Promise<Uint32Array> {
    return this.pages.get(Math.floor(document / MARK_PAGE_DOCUMENTS));
  }

  async of(document: number): Promise<number> {
    return (await this.pageOf(document))[document % MARK_PAGE_DOCUMENTS] ?? 0;
  }

  private async loadPage(page: number): Promise<Uint32Array> {
    const [section, runs] = await Promise.all([this.section(), this.runs()]);
    const stored = section && page < section.pageCount ? decodeMarks(await readPage(section, page)) : NO_MARKS;
    const start = page * MARK_PAGE_DOCUMENTS;
    const here = runs.filter(({ first, count }) => first < start + MARK_PAGE_DOCUMENTS && first + count > start);
    if (here.length === 0) return stored;
    const marks = new Uint32Array(Math.max(stored.length, MARK_PAGE_DOCUMENTS));
    marks.set(stored);
    for (const { first, count, mark } of here) marks.fill(mark, Math.max(0, first - start), first + count - start);
    return marks;
  }
}

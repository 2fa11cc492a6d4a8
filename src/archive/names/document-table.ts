/**
 * The lengths and names of the documents, in runs of a few hundred that are read one at a time.
 *
 * A run takes two pages, so that a search, which needs only lengths, never decodes a name. The runs of a few
 * megabytes make one section, whose head tells how many documents and bytes each covers.
 */
import { lastAtMost } from '../../base/bytes';
import { checkData } from '../../base/errors';
import { LazyCache } from '../../base/lazy-cache';
import { giveTurn } from '../../base/turns';
import { unpack } from '../../codecs/pack/unpack';
import { ByteReader, ByteWriter } from '../../coding/byte-stream';
import type { DocumentRun } from '../../corpus/corpus';
import type { SectionReader } from '../../stores/store';
import type { Sections } from '../container/container-reader';
import { labelOf } from '../container/kinds';
import { type Draft, readPage, recordsOf, type SectionRecord } from '../container/section';
import type { DocumentRange } from './changes';
import { MOST_RUN_NAME_BYTES, NameRun, NameRunWriter } from './name-run';

export const RUN_DOCUMENTS = 256;
const CACHED_RUNS = 1024;
const CACHED_SECTIONS = 64;

export class DocumentTableWriter {
  /** The size of the finished runs, before packing. */
  bytes = 0;
  private pages: Uint8Array[] = [];
  private meta = new ByteWriter();
  private section = { documents: 0, textLength: 0, named: 0 };
  private run = { documents: 0, textLength: 0 };
  private readonly lengths = new ByteWriter();
  private readonly names = new NameRunWriter();

  constructor(private readonly runDocuments = RUN_DOCUMENTS) {}

  add(name: string | undefined, length: number): void {
    const { run, names } = this;
    this.lengths.varint(length);
    names.add(name);
    if (name !== undefined) this.section.named++;
    run.textLength += length + 1;
    if (++run.documents === this.runDocuments || names.bytes >= MOST_RUN_NAME_BYTES / 2) this.endRun();
  }

  /** Hands over the documents added since the last call, if there are any. */
  take(): Draft | undefined {
    if (this.run.documents > 0) this.endRun();
    const { pages, meta, section } = this;
    if (pages.length === 0) return undefined;
    this.pages = [];
    this.meta = new ByteWriter();
    this.section = { documents: 0, textLength: 0, named: 0 };
    this.bytes = 0;
    return { label: labelOf('documents', section), meta: meta.finish(), pages };
  }

  private endRun(): void {
    const { run, lengths } = this;
    const names = this.names.take();
    this.pages.push(lengths.finish(), names);
    this.bytes += lengths.length + names.length;
    this.meta.varint(run.documents).varint(run.textLength);
    this.section.documents += run.documents;
    this.section.textLength += run.textLength;
    this.run = { documents: 0, textLength: 0 };
    lengths.length = 0;
  }
}

/** Where each of some consecutive groups of documents begins, with one more entry for the end. */
interface Borders {
  /** By document number. */
  firsts: number[];
  /** By position in the whole text. */
  starts: number[];
}

function extend({ firsts, starts }: Borders, documents: number, textLength: number): void {
  checkData(documents > 0 && documents <= textLength, 'the document table is inconsistent');
  firsts.push(firsts[firsts.length - 1] + documents);
  starts.push(starts[starts.length - 1] + textLength);
}

export class DocumentTable {
  readonly count: number;
  /** Of the whole text, separators included. */
  readonly textLength: number;
  private readonly records: SectionRecord<'documents'>[];
  private readonly borders: Borders = { firsts: [0], starts: [0] };
  private readonly sections = new LazyCache(CACHED_SECTIONS, (section) => this.loadSection(section));
  /** Both by the run's first document. */
  private readonly runs = new LazyCache(CACHED_RUNS, (first) => this.loadRun(first));
  private readonly nameRuns = new LazyCache(CACHED_RUNS / 2, (first) => this.loadNames(first));
  private lastRun: DocumentRun = { first: 0, starts: new Float64Array(1) };

  constructor(private readonly container: Sections) {
    this.records = recordsOf(container.records, 'documents');
    for (const { fields } of this.records) extend(this.borders, fields.documents, fields.textLength);
    this.count = this.borders.firsts[this.records.length];
    this.textLength = this.borders.starts[this.records.length];
    checkData(Number.isSafeInteger(this.textLength), 'the document table is inconsistent');
  }

  /** Of the documents alone, without their separators. */
  get textBytes(): number {
    return this.textLength - this.count;
  }

  /** The parts of a range that lie in sections with names. */
  *namedRanges({ first, count }: DocumentRange): Iterable<DocumentRange> {
    const { firsts } = this.borders;
    for (let section = lastAtMost(firsts, first); firsts[section] < first + count; section++) {
      const from = Math.max(first, firsts[section]);
      const to = Math.min(first + count, firsts[section + 1]);
      if (from < to && this.records[section].fields.named > 0) yield { first: from, count: to - from };
    }
  }

  get allAreNamed(): boolean {
    return this.records.every(({ fields }) => fields.named === fields.documents);
  }

  hasNamesFrom(first: number): boolean {
    return [...this.namedRanges({ first, count: this.count - first })].length > 0;
  }

  /** The run that holds a document. */
  async runOf(document: number): Promise<DocumentRun> {
    const { first, starts } = this.lastRun;
    if (document >= first && document < first + starts.length - 1) return this.lastRun;
    const { firsts, run } = await this.find('firsts', document);
    return (this.lastRun = await this.runs.get(firsts[run]));
  }

  /** The run that holds a position of the whole text. */
  async runAt(position: number): Promise<DocumentRun> {
    const { firsts, run } = await this.find('starts', position);
    return this.runs.get(firsts[run]);
  }

  /** The names of a run's documents, as they were given. */
  async namesOf(run: DocumentRun): Promise<(string | undefined)[]> {
    return (await this.nameRuns.get(run.first)).all();
  }

  /** The same names, to be decoded one by one. */
  codedNamesOf(run: DocumentRun): Promise<NameRun> {
    return this.nameRuns.get(run.first);
  }

  /** The name that a document was given. */
  async nameOf(document: number): Promise<string | undefined> {
    const run = await this.runOf(document);
    return (await this.codedNamesOf(run)).at(document - run.first);
  }

  /** Calls `visit` with the given names of some documents, a run at a time: `names[0]` is document `first`'s. */
  async eachRunOfNames(
    range: DocumentRange,
    visit: (names: readonly (string | undefined)[], first: number) => unknown,
  ): Promise<void> {
    for (let first = range.first, end = first + range.count; first < end; ) {
      await giveTurn();
      const { firsts, run } = await this.find('firsts', first);
      const all = (await this.nameRuns.get(firsts[run])).all();
      const whole = first === firsts[run] && first + all.length <= end;
      const names = whole ? all : all.slice(first - firsts[run], end - firsts[run]);
      await visit(names, first);
      first += names.length;
    }
  }

  /** Where a document starts in the whole text. For `count`, that is the text's end. */
  async startOf(document: number): Promise<number> {
    if (document === this.count) return this.textLength;
    const { first, starts } = await this.runOf(document);
    return starts[document - first];
  }

  /** The first document after the run that holds `document`, even if that run or its section is damaged. */
  async endOfRun(document: number): Promise<number> {
    const found = await this.find('firsts', document).catch(() => undefined);
    const { firsts } = this.borders;
    return found ? found.firsts[found.run + 1] : firsts[lastAtMost(firsts, document) + 1];
  }

  private async find(by: keyof Borders, value: number): Promise<Borders & { section: SectionReader; run: number }> {
    const number = lastAtMost(this.borders[by], value);
    checkData(number >= 0 && number < this.records.length, 'a document is missing');
    const { section, firsts, starts } = await this.sections.get(number);
    return { section, firsts, starts, run: lastAtMost(by === 'firsts' ? firsts : starts, value) };
  }

  private async loadSection(number: number): Promise<Borders & { section: SectionReader }> {
    const { firsts, starts } = this.borders;
    const section = await this.container.open(this.records[number]);
    const runs: Borders = { firsts: [firsts[number]], starts: [starts[number]] };
    const meta = new ByteReader(section.meta);
    while (meta.remaining > 0) extend(runs, meta.varint(RUN_DOCUMENTS), meta.varint());
    const complete = runs.firsts.at(-1) === firsts[number + 1] && runs.starts.at(-1) === starts[number + 1];
    checkData(complete, 'the document table is inconsistent');
    return { section, ...runs };
  }

  private async loadRun(first: number): Promise<DocumentRun> {
    const { section, run, ...borders } = await this.find('firsts', first);
    const count = borders.firsts[run + 1] - first;
    const lengths = new ByteReader(unpack(await readPage(section, 2 * run), 8 * count));
    const starts = new Float64Array(count + 1);
    starts[0] = borders.starts[run];
    for (let i = 0; i < count; i++) starts[i + 1] = starts[i] + lengths.varint() + 1;
    checkData(starts[count] === borders.starts[run + 1], 'the lengths of the documents do not add up');
    return { first, starts };
  }

  private async loadNames(first: number): Promise<NameRun> {
    const { section, run, firsts } = await this.find('firsts', first);
    const page = unpack(await readPage(section, 2 * run + 1), 2 * MOST_RUN_NAME_BYTES);
    return new NameRun(page, firsts[run + 1] - first);
  }
}

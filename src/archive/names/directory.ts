/** Documents by number and by name, from the document table, the file table, the marks and the lists of changes. */
import LRUMap from 'mnemonist/lru-map';
import { checkArgument, checkData, LzindexError } from '../../base/errors';
import { lazy } from '../../base/lazy-cache';
import { giveTurn } from '../../base/turns';
import type { DocumentRun } from '../../corpus/corpus';
import type { Sections } from '../container/container-reader';
import { recordsOf, type SectionRecord } from '../container/section';
import type { DocumentInfo, SampleInfo } from '../types';
import { type Changes, type DocumentRange, readChanges } from './changes';
import { DocumentTable } from './document-table';
import { FileTable } from './file-table';
import { type GivenNames, NameFinder } from './name-finder';
import { MARK_PAGE_DOCUMENTS, Marks, printedName, WITH_SAMPLE } from './name-marks';
import type { NameRun } from './name-run';
import { RemovedSet } from './removed-set';

const CACHED_NAMES = 65536;
const CACHED_DESCRIPTIONS = 4096;
const LISTED_CHOICES = 3;

/** All that it takes to describe the documents from `first` up to `end`, which share a run and a page of marks. */
interface Neighbours {
  first: number;
  end: number;
  run: DocumentRun;
  names: NameRun;
  files: FileTable;
  marks: Uint32Array;
}

function infoOf(number: number, { run, names, files, marks }: Neighbours): DocumentInfo {
  const i = number - run.first;
  const file = files.fileOf(number);
  const name = printedName(names.at(i), number, file, marks[number % MARK_PAGE_DOCUMENTS] ?? 0);
  const length = run.starts[i + 1] - run.starts[i] - 1;
  const info: DocumentInfo = { number, name, length, format: file?.format ?? 'files' };
  if (file?.sample !== undefined) info.sample = file.sample;
  return info;
}

export class Directory {
  readonly table: DocumentTable;
  readonly marks: Marks;
  readonly finder: NameFinder;
  /** How many of the table's documents are removed, and their bytes without separators. */
  readonly removedCount: number = 0;
  readonly removedBytes: number = 0;
  readonly files = lazy(() => FileTable.read(this.container, this.table.count));
  readonly removed = lazy(async () => {
    const lists = recordsOf(this.container.records, 'changes').filter(({ fields }) => fields.removed > 0);
    return new RemovedSet((await Promise.all(lists.map(this.changesOf))).map(({ removed }) => removed));
  });
  readonly changesOf = (record: SectionRecord<'changes'>): Promise<Changes> =>
    readChanges(this.container, record, this.table);
  private described: LRUMap<number, DocumentInfo> | undefined;
  private last: Neighbours | undefined;
  private numbers: LRUMap<string, number> | undefined;

  constructor(private readonly container: Sections) {
    const table = (this.table = new DocumentTable(container));
    this.marks = new Marks(container, this.changesOf);
    this.finder = new NameFinder(container, table, this.files, this.marks);
    for (const { fields } of recordsOf(container.records, 'changes')) {
      this.removedCount += fields.removed;
      this.removedBytes += fields.removedBytes;
    }
    checkData(
      this.removedCount <= table.count && this.removedBytes <= table.textBytes,
      'more is removed than was added',
    );
  }

  /** A removed document can be described too. */
  async describe(document: number): Promise<DocumentInfo> {
    const described = (this.described ??= new LRUMap(CACHED_DESCRIPTIONS));
    const known = described.get(document);
    if (known) return { ...known };
    const { last } = this;
    const info = infoOf(
      document,
      last && document >= last.first && document < last.end ? last : await this.neighboursOf(document),
    );
    described.set(document, info);
    return { ...info };
  }

  /** Some documents from `first` on, at least one, and none from `end` on. */
  async describeFrom(first: number, end = this.table.count): Promise<DocumentInfo[]> {
    const neighbours = await this.neighboursOf(first);
    neighbours.names.all();
    const described: DocumentInfo[] = [];
    for (let number = first; number < Math.min(end, neighbours.end); number++)
      described.push(infoOf(number, neighbours));
    return described;
  }

  /** The documents that are not removed: all of them, or those of one sample. */
  async liveRanges(sample?: string): Promise<DocumentRange[]> {
    const removed = await this.removed();
    if (sample === undefined) return [...removed.liveIn({ first: 0, count: this.table.count })];
    const files = (await this.files()).ofSample(sample);
    const live = files.flatMap((file) => [...removed.liveIn(file)]);
    if (live.length > 0 || files.some(({ count }) => count === 0)) return live;
    throw new LzindexError('NOT_FOUND', `there is no sample named ${sample}`);
  }

  /** The same documents, described some at a time. */
  async *describeLive(sample?: string): AsyncIterable<DocumentInfo[]> {
    for (const { first, count } of await this.liveRanges(sample)) {
      for (let next = first; next < first + count; ) {
        await giveTurn();
        const described = await this.describeFrom(next, first + count);
        next += described.length;
        yield described;
      }
    }
  }

  async samples(): Promise<SampleInfo[]> {
    const { table } = this;
    const removed = await this.removed();
    const samples = new Map<string, SampleInfo>();
    for (const file of (await this.files()).entries) {
      const { sample: name } = file;
      if (name === undefined) continue;
      await giveTurn();
      const sample = samples.get(name) ?? { name, documents: 0, length: 0 };
      for (const { first, count } of removed.liveIn(file)) {
        sample.documents += count;
        sample.length += (await table.startOf(first + count)) - (await table.startOf(first)) - count;
      }
      if (sample.documents > 0 || file.count === 0) samples.set(name, sample);
    }
    return [...samples.values()];
  }

  /** The number of a document that a caller gave by name or number. */
  numberOf(document: string | number, gathered?: GivenNames): number | Promise<number> {
    if (typeof document === 'string') return this.numbers?.get(document) ?? this.findOrFail(document, gathered);
    checkArgument(typeof document === 'number', 'a document is given by its name or its number');
    const { count } = this.table;
    if (!Number.isInteger(document) || document < 0 || document >= count) {
      throw new LzindexError('NOT_FOUND', `there is no document ${document}: there are ${count}, counted from 0`);
    }
    if (this.removedCount === 0) return document;
    return this.removed().then((removed) => {
      if (removed.has(document)) throw new LzindexError('NOT_FOUND', `document ${document} was removed`);
      return document;
    });
  }

  /**
   * The document that is printed under this name; or else the sequence that it names together with its sample; or else
   * the one sequence that is left of those that shared it.
   */
  async find(name: string, gathered?: GivenNames): Promise<number | undefined> {
    const known = this.numbers?.get(name);
    if (known !== undefined) return known;
    const { printed, withSample, namesakes } = await this.finder.match(name, await this.removed(), gathered);
    const shared = namesakes.filter(({ mark }) => mark & WITH_SAMPLE);
    const alone = shared.length === 1 && shared[0].mark === WITH_SAMPLE;
    const found = printed ?? withSample ?? (alone ? shared[0].document : undefined);
    // A sequence has two names.
    if (found !== undefined)
      (this.numbers ??= new LRUMap(Math.min(CACHED_NAMES, 2 * this.table.count))).set(name, found);
    if (found !== undefined || shared.length < 2) return found;
    const choices = shared.slice(0, LISTED_CHOICES).map((namesake) => namesake.printed);
    const listed = `${choices.join(', ')}${shared.length > LISTED_CHOICES ? ', ...' : ''}`;
    throw new LzindexError('AMBIGUOUS_NAME', `several samples have a sequence named ${name}: choose from ${listed}`);
  }

  private async neighboursOf(document: number): Promise<Neighbours> {
    const [run, files, marks] = await Promise.all([
      this.table.runOf(document),
      this.files(),
      this.marks.pageOf(document),
    ]);
    const names = await this.table.codedNamesOf(run);
    const page = document - (document % MARK_PAGE_DOCUMENTS);
    const end = Math.min(run.first + names.count, page + MARK_PAGE_DOCUMENTS);
    return (this.last = { first: Math.max(run.first, page), end, run, names, files, marks });
  }

  private async findOrFail(name: string, gathered: GivenNames | undefined): Promise<number> {
    const found = await this.find(name, gathered);
    if (found === undefined) throw new LzindexError('NOT_FOUND', `there is no document named ${name}`);
    return found;
  }
}

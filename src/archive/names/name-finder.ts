/**
 * Finds the document that a name stands for.
 *
 * The tables know the names that documents were given, and a printed name may add `@sample` and `~k` to one. So a name
 * is taken apart in each way that it can be, and the documents that were given each stem are tried. A stem that comes
 * with a sample is looked for in that sample's files alone, however many other samples have it.
 */
import LRUMap from 'mnemonist/lru-map';
import { lastAtMost } from '../../base/bytes';
import { checkData } from '../../base/errors';
import { LazyCache, lazy } from '../../base/lazy-cache';
import type { Sections } from '../container/container-reader';
import { recordsOf, type SectionRecord } from '../container/section';
import type { DocumentRange } from './changes';
import { type DocumentTable, RUN_DOCUMENTS } from './document-table';
import { documentOfRecord, type FileTable } from './file-table';
import { endOfNameIndexes, findGroups } from './name-index';
import { copyNumber, type Marks, printedName, WITH_SAMPLE } from './name-marks';

export const MOST_UNINDEXED_NAMES = 4096;
const CACHED_INDEXES = 32;
/** For a name in more groups than this, the index's answer is kept: it takes longer to read than the names do. */
const MANY_GROUPS = 8;
const FEW_LOOKUPS = 16;
const CACHED_COMMON_NAMES = 4096;
/** For a name with more copies than this, the document of each suffix is kept, or looking all up would take n² steps. */
const MANY_COPIES = 8;

export interface Matches {
  /** The document that is printed under the name. If there is one, the rest may be incomplete. */
  printed?: number;
  /** A sequence that is printed without its sample, and has the name with it. */
  withSample?: number;
  /** The other documents that were given the name. */
  namesakes: { document: number; mark: number; printed: string }[];
}

interface Reading {
  given: string;
  within?: readonly DocumentRange[];
  /** Set if `~k` was taken off the name: its `k`, and what was left. */
  suffix?: { copy: number; stem: string };
}

/** Ascending documents by the name that they were given. */
export type GivenNames = Map<string, number[]>;

/** `files` may be left out for a name without `@`. */
function* readingsOf(name: string, files: FileTable | undefined): Iterable<Reading> {
  const stems = name.includes('~') ? new Set([name, name.replace(/~\d+$/, '')]) : [name];
  for (const stem of stems) {
    const suffix = stem === name ? undefined : { copy: Number(name.slice(stem.length + 1)), stem };
    for (let at = stem.indexOf('@'); at >= 0; at = stem.indexOf('@', at + 1)) {
      const within = files?.ofSample(stem.slice(at + 1)) ?? [];
      if (within.length > 0) yield { given: stem.slice(0, at), within, suffix };
    }
    yield { given: stem, suffix };
  }
}

/** The part of an ascending list that lies from `least` up to `end`. */
function between(sorted: readonly number[], least: number, end: number): number[] {
  return sorted.slice(lastAtMost(sorted, least - 1) + 1, lastAtMost(sorted, end - 1) + 1);
}

export class NameFinder {
  private readonly indexes: SectionRecord<'name index'>[];
  private readonly sections = new LazyCache(CACHED_INDEXES, (index) => this.container.open(this.indexes[index]));
  private readonly unindexed: DocumentRange;
  private readonly unindexedNames = lazy(() => this.readUnindexedNames());
  private commonNames: LRUMap<string, number[]> | undefined;
  private commonCopies: LRUMap<string, Map<number, number[]>> | undefined;

  constructor(
    private readonly container: Sections,
    private readonly table: DocumentTable,
    private readonly files: () => Promise<FileTable>,
    private readonly marks: Marks,
  ) {
    this.indexes = recordsOf(container.records, 'name index');
    const first = endOfNameIndexes(container.records);
    checkData(first <= table.count, 'the name index is inconsistent');
    this.unindexed = { first, count: table.count - first };
  }

  /** Leaves out the `removed`. For a name that was `gathered`, no index is read. */
  async match(name: string, removed: { has(document: number): boolean }, gathered?: GivenNames): Promise<Matches> {
    // The file table grows with each add of records, so it is read only for a name that may come from it.
    const files = name.includes('@') ? await this.files() : undefined;
    const matches: Matches = { namesakes: [] };
    for (const reading of readingsOf(name, files)) {
      const { given, within, suffix } = reading;
      const ways = suffix ? [() => this.copiesOf(reading, suffix, gathered)] : this.waysToFind(reading, gathered);
      for (const find of ways) {
        for (const document of await find()) {
          if (removed.has(document)) continue;
          const mark = await this.marks.of(document);
          const file = within || mark & WITH_SAMPLE ? (await this.files()).fileOf(document) : undefined;
          const printed = printedName(given, document, file, mark);
          if (printed === name) return { ...matches, printed: document };
          if (given === name) matches.namesakes.push({ document, mark, printed });
          if (within && printedName(given, document, file, mark | WITH_SAMPLE) === name)
            matches.withSample ??= document;
        }
      }
    }
    return matches;
  }

  /** A document besides `printed` that was given the name, and is told apart by a suffix such as `~2`. */
  async namesakeOf(
    name: string,
    printed: number | undefined,
    removed: { has(document: number): boolean },
    gathered?: GivenNames,
  ): Promise<Matches['namesakes'][number] | undefined> {
    const others = { has: (document: number) => document === printed || removed.has(document) };
    return (await this.match(name, others, gathered)).namesakes.find(({ mark }) => !(mark & WITH_SAMPLE));
  }

  /** Whether so many lookups are quicker than a pass over all names. One decodes about a run of them. */
  prefersLookups(count: number): boolean {
    return count <= FEW_LOOKUPS || count * RUN_DOCUMENTS < this.table.count;
  }

  /** One pass over all names in place of a lookup for each of these, if that is quicker. */
  async gather(names: readonly string[]): Promise<GivenNames | undefined> {
    if (this.prefersLookups(names.length)) return undefined;
    const files = await this.files();
    const gathered: GivenNames = new Map();
    for (const name of names) for (const { given } of readingsOf(name, files)) gathered.set(given, []);
    await this.eachNamed({ first: 0, count: this.table.count }, (name, document) => gathered.get(name)?.push(document));
    return gathered;
  }

  /** The documents with a given name whose marks have this suffix, removed ones too. */
  private async copiesOf(
    reading: Reading,
    { copy, stem }: NonNullable<Reading['suffix']>,
    gathered: GivenNames | undefined,
  ): Promise<number[]> {
    const key = `${reading.given.length} ${stem}`;
    let copies = this.commonCopies?.get(key);
    if (!copies) {
      copies = new Map();
      let count = 0;
      for (const find of this.waysToFind(reading, gathered)) {
        for (const document of await find()) {
          const own = copyNumber(await this.marks.of(document));
          copies.get(own)?.push(document) ?? copies.set(own, [document]);
          count++;
        }
      }
      if (count > MANY_COPIES) (this.commonCopies ??= new LRUMap(CACHED_COMMON_NAMES)).set(key, copies);
    }
    return copies.get(copy) ?? [];
  }

  /** Each gives some of the documents with a given name. A match spares the rest, so the largest index is first. */
  private *waysToFind(
    { given: name, within }: Reading,
    gathered: GivenNames | undefined,
  ): Iterable<() => Promise<number[]> | number[]> {
    if (name.includes('#')) yield () => this.numberedRecords(name);
    const known = gathered?.get(name);
    for (const { first, count } of within ?? [{ first: 0, count: this.table.count }]) {
      const end = first + count;
      if (known) {
        yield () => between(known, first, end);
        continue;
      }
      for (const [index, { fields }] of this.indexes.entries()) {
        const [from, to] = [Math.max(first, fields.first), Math.min(end, fields.first + fields.count)];
        if (from < to) yield () => this.indexedDocuments(index, name, from, to);
      }
      if (end > this.unindexed.first)
        yield async () => between((await this.unindexedNames()).get(name) ?? [], first, end);
    }
  }

  /** The documents without a name of their own that `path#n` stands for. */
  private async numberedRecords(name: string): Promise<number[]> {
    const { table } = this;
    const found: number[] = [];
    const [, path, number] = /^(.*)#([1-9]\d*)$/s.exec(name) ?? [];
    for (const file of path === undefined ? [] : (await this.files()).withPath(path)) {
      const document = documentOfRecord(file, Number(number));
      if (document === undefined) continue;
      if ((await table.nameOf(document)) === undefined) found.push(document);
    }
    return found;
  }

  private async indexedDocuments(index: number, name: string, from: number, to: number): Promise<number[]> {
    const groups = to - from <= RUN_DOCUMENTS ? [from] : await this.groupsWith(index, name);
    const found: number[] = [];
    for (const group of between(groups, from - RUN_DOCUMENTS + 1, to)) {
      const first = Math.max(group, from);
      await this.table.eachRunOfNames({ first, count: Math.min(group + RUN_DOCUMENTS, to) - first }, (names, start) => {
        for (let i = names.indexOf(name); i >= 0; i = names.indexOf(name, i + 1)) found.push(start + i);
      });
    }
    return found;
  }

  private async groupsWith(index: number, name: string): Promise<number[]> {
    const key = `${index} ${name}`;
    const groups =
      this.commonNames?.get(key) ??
      (await findGroups(await this.sections.get(index), this.indexes[index].fields, name));
    if (groups.length > MANY_GROUPS) (this.commonNames ??= new LRUMap(CACHED_COMMON_NAMES)).set(key, groups);
    return groups;
  }

  private async readUnindexedNames(): Promise<GivenNames> {
    const byName: GivenNames = new Map();
    let count = 0;
    await this.eachNamed(this.unindexed, (name, document) => {
      checkData(++count <= MOST_UNINDEXED_NAMES, 'the name index is missing');
      byName.get(name)?.push(document) ?? byName.set(name, [document]);
    });
    return byName;
  }

  private async eachNamed(range: DocumentRange, visit: (name: string, document: number) => void): Promise<void> {
    for (const named of this.table.namedRanges(range)) {
      await this.table.eachRunOfNames(named, (names, first) => {
        for (let i = 0; i < names.length; i++) if (names[i] !== undefined) visit(names[i] as string, first + i);
      });
    }
  }
}

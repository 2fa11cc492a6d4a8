/** The archive's whole text, read through its shards with a cache of plain blocks. */
import { concatBytes, countLineFeeds, lastAtMost } from '../../base/bytes';
import { checkData } from '../../base/errors';
import { LazyCache } from '../../base/lazy-cache';
import { OpenCache } from '../../base/open-cache';
import { type Corpus, type DocumentRun, type Span, storedParts } from '../../corpus/corpus';
import type { IndexCosts, IndexState, ShardIndex } from '../../corpus/shard-index';
import { costsOfIndex } from '../../indexes/full-text/costs';
import { ShardIndexes } from '../../indexes/full-text/open';
import type { Reference, SectionReader, ShardStore } from '../../stores/store';
import type { ContainerReader, Sections, Traffic } from '../container/container-reader';
import type { SectionRecord } from '../container/section';
import type { Directory } from '../names/directory';
import type { DocumentTable } from '../names/document-table';
import { BlockCache } from './block-cache';
import { CaseMask } from './case-mask';
import { type ReferenceEntry, readCatalog, type ShardEntry } from './catalog';
import { decodeLineCounts, LINE_INTERVAL } from './line-counts';

const CACHED_SHARD_TABLES = 64;

export interface TextBudget {
  /** For plain blocks. */
  cacheSize: number;
  /** For opened shards, indexes and references. */
  memory: number;
}

type Mode = 'cached' | 'original' | 'uncached';

export async function openReference(container: Sections, entry: ReferenceEntry, traffic?: Traffic): Promise<Reference> {
  const open =
    entry.coder === 'dna'
      ? (await import('../../stores/dna/reference')).openDnaReference
      : (await import('../../stores/text/reference')).openTextReference;
  return open(storedParts(container, entry), traffic);
}

/** Two states of an archive have the same key for a reference just if they have the same parts. */
function keyOf(reference: ReferenceEntry): object {
  return reference.parts.at(-1) ?? reference;
}

export class ShardedText implements Corpus {
  readonly shards: ShardEntry[];
  readonly references: ReferenceEntry[];
  /** Removed documents included. */
  readonly documentCount: number;
  readonly traffic: Traffic;
  /** The budget for opened shards, indexes and references. */
  readonly memory: number;
  readonly indexes: ShardIndexes;
  private readonly starts: number[];
  private readonly opened: OpenCache;
  private readonly table: DocumentTable;
  private readonly blocks: BlockCache;
  private indexCosts: (IndexCosts | undefined)[] | undefined;
  private allIndexesFit: boolean | undefined;
  private readonly masks = new LazyCache(CACHED_SHARD_TABLES, async (shard) => {
    return new CaseMask(await this.container.open(this.shards[shard].attached['case mask'] as SectionRecord));
  });
  private readonly lineCounts = new LazyCache(CACHED_SHARD_TABLES, async (shard) => {
    const { attached, length } = this.shards[shard];
    return decodeLineCounts((await this.container.open(attached['line counts'] as SectionRecord)).meta, length);
  });

  /** `earlier` is a state that this one continues, whose caches it takes over. */
  constructor(
    private readonly container: ContainerReader,
    private readonly directory: Directory,
    budget: TextBudget,
    earlier?: ShardedText,
  ) {
    const table = (this.table = directory.table);
    ({ shards: this.shards, references: this.references } = readCatalog(container.records, table.textLength));
    this.documentCount = table.count;
    this.traffic = container.traffic;
    this.starts = this.shards.map(({ start }) => start);
    this.memory = budget.memory;
    const opened: OpenCache = earlier?.opened ?? new OpenCache(budget.memory, () => indexes.pageBytes);
    const indexes: ShardIndexes = earlier?.indexes ?? new ShardIndexes(container, opened, budget.memory);
    this.opened = opened;
    this.indexes = indexes;
    this.blocks = earlier?.blocks ?? new BlockCache(budget.cacheSize);
    if (earlier) this.dropSuperseded(earlier);
  }

  read(start: number, end: number): Promise<Uint8Array> {
    return this.readAcross(start, end, 'cached');
  }

  /** A fresh array. */
  readOriginal(start: number, end: number): Promise<Uint8Array> {
    return this.readAcross(start, end, 'original');
  }

  scan(start: number, end: number): Promise<Uint8Array> {
    return this.readAcross(start, end, 'uncached');
  }

  store(number: number): Promise<ShardStore> {
    const { store, reference, length, partCount } = this.shards[number];
    if (!reference) return this.indexes.store(this.shards[number]);
    const opening = this.opened.get(store, async () => {
      const [shared, section] = await Promise.all([
        this.opened.get(keyOf(reference), () => openReference(this.container, reference, this.traffic)),
        this.container.open(store),
      ]);
      return shared.openShard(section, length, partCount, store.version);
    });
    // A store keeps its reference alive, so the reference must not be counted out first.
    this.opened.touch(keyOf(reference));
    return opening;
  }

  isOpen(number: number): boolean {
    return this.opened.peek(this.shards[number].store) !== undefined;
  }

  section(record: SectionRecord): Promise<SectionReader> {
    return this.container.open(record);
  }

  open<Value extends { bytesHeld: number }>(
    record: SectionRecord,
    make: (section: SectionReader) => Value,
  ): Promise<Value> {
    return this.opened.get(record, async () => make(await this.container.open(record)));
  }

  indexState(number: number): IndexState {
    const costs = (this.indexCosts ??= this.shards.map((shard) => (shard.indexed ? costsOfIndex(shard) : undefined)));
    // The stores and their references need room too.
    this.allIndexesFit ??= costs.reduce((sum, one) => sum + (one?.wholeBytes ?? 0), 0) <= 0.75 * this.memory;
    const index = this.indexes.peek(this.shards[number]);
    const pagedMicros = this.allIndexesFit ? (index?.pagedMicros ?? 0) : 0;
    return { costs: costs[number] as IndexCosts, whole: index?.whole ?? false, pagedMicros };
  }

  searchIndex(number: number): Promise<ShardIndex> {
    return this.indexes.open(this.shards[number]);
  }

  shardAt(position: number): number {
    return lastAtMost(this.starts, position);
  }

  documentsAt(position: number): Promise<DocumentRun> {
    return this.table.runAt(position);
  }

  async spanOf(document: number): Promise<Span & { sequences: boolean }> {
    const { first, starts } = await this.table.runOf(document);
    const start = starts[document - first];
    return {
      start,
      end: starts[document - first + 1] - 1,
      sequences: this.shards[lastAtMost(this.starts, start)].sequences,
    };
  }

  async countLineFeeds(start: number, end: number): Promise<number> {
    let count = 0;
    for (let number = lastAtMost(this.starts, start), at = start; at < end; number++) {
      const shard = this.shards[number];
      const stop = Math.min(end, shard.start + shard.length);
      if (shard.attached['line counts'] && stop - at > LINE_INTERVAL / 4) {
        count += (await this.lineFeedsBefore(number, stop)) - (await this.lineFeedsBefore(number, at));
      } else if (!shard.sequences) count += countLineFeeds(await this.read(at, stop));
      at = stop;
    }
    return count;
  }

  /** The removed documents, with their separators, that meet a range: ascending, neighbours joined, not clipped. */
  async removedIn(start: number, end: number): Promise<Span[]> {
    return (await this.directory.removed()).meeting(start, end);
  }

  /** Lets go of a shard's store and of what is attached to it. Its reference stays. */
  releaseShard(number: number): void {
    const { store, attached } = this.shards[number];
    for (const record of [store, ...Object.values(attached)]) if (record) this.opened.delete(record);
  }

  /** Lets go of all that is cached. */
  release(): void {
    this.opened.clear();
    this.indexes.release();
    this.blocks.clear();
  }

  /** A store works on its opened reference, so it goes when that does. */
  private dropSuperseded(earlier: ShardedText): void {
    const kept = new Set([...this.references.map(keyOf), ...this.shards.map(({ store }) => store)]);
    for (const [number, { store, reference }] of earlier.shards.entries()) {
      if (!kept.has(store)) earlier.releaseShard(number);
      if (!reference || kept.has(keyOf(reference))) continue;
      this.opened.delete(store);
      this.opened.delete(keyOf(reference));
    }
  }

  /** Counts from the start of a shard, by way of the nearest stored count. */
  private async lineFeedsBefore(number: number, position: number): Promise<number> {
    const { start, length } = this.shards[number];
    const { interval, before } = await this.lineCounts.get(number);
    const nearest = position === start + length ? before.length - 1 : Math.round((position - start) / interval);
    const border = start + Math.min(nearest * interval, length);
    const between = countLineFeeds(await this.read(Math.min(border, position), Math.max(border, position)));
    return before[nearest] + (border <= position ? between : -between);
  }

  private readAcross(start: number, end: number, mode: Mode): Promise<Uint8Array> {
    if (start === end) return Promise.resolve(new Uint8Array(0));
    const number = lastAtMost(this.starts, start);
    const shard: ShardEntry | undefined = this.shards[number];
    if (!shard || start > end || end > shard.start + shard.length) return this.readSeveral(start, end, mode);
    return this.readWithin(number, start - shard.start, end - shard.start, mode);
  }

  private async readSeveral(start: number, end: number, mode: Mode): Promise<Uint8Array> {
    checkData(start >= 0 && start < end && end <= this.table.textLength, 'a position lies outside the text');
    const parts: Uint8Array[] = [];
    for (let number = lastAtMost(this.starts, start), at = start; at < end; number++) {
      const shard = this.shards[number];
      const stop = Math.min(end, shard.start + shard.length);
      parts.push(await this.readWithin(number, at - shard.start, stop - shard.start, mode));
      at = stop;
    }
    return concatBytes(parts);
  }

  private async readWithin(number: number, start: number, end: number, mode: Mode): Promise<Uint8Array> {
    const shard = this.shards[number];
    const store = await this.store(number);
    const decode = (from: number, to: number): Promise<Uint8Array> => {
      // An RLZ store counts for itself.
      if (shard.storeIsIndex) this.traffic.decoded += to - from;
      return store.read(from, to);
    };
    const cached = mode !== 'uncached' && this.blocks.suits(end - start, store.blockSize);
    const text = await (cached ? this.blocks.read(shard, store.blockSize, start, end, decode) : decode(start, end));
    if (mode === 'original' && shard.attached['case mask']) await (await this.masks.get(number)).restore(text, start);
    return text;
  }
}

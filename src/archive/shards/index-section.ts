/** A text index as a section: a shard's search index, or its store when the method is not `rlz`. */
import { MIB } from '../../base/bytes';
import { checkData } from '../../base/errors';
import { runStepsInTurns } from '../../base/steps';
import { ByteReader } from '../../coding/byte-stream';
import { PageCache, Pages } from '../../methods/paged/pages';
import { type BaseIndex, METHOD_NAMES, type Method, type MethodName } from '../../methods/text-index';
import { type IndexCosts, indexCosts, PAGED_VERSION } from '../../search/paged/costs';
import type { WholeSlot } from '../../search/paged/paged-index';
import type { ReadableIndex } from '../../search/paged/shard-index';
import type { WholeIndex } from '../../search/paged/whole-index';
import type { SectionReader, ShardStore } from '../../stores/store';
import type { ContainerReader } from '../container/container-reader';
import { type Label, newerFormat } from '../container/kinds';
import { readPage, type SectionRecord } from '../container/section';
import type { ShardEntry } from './catalog';

const HITS_PER_BATCH = 65536;
/** Pages take up to half of the budget, but at least the pages of one round, and at most what is soon read again. */
const PAGE_BYTES = { least: 2 * MIB, most: 256 * MIB };

/** The `methodVersion` of a paged index. */
export const PAGED_METHOD_VERSION = 1;

export type IndexLabel = Label<'search index' | 'index store'>;
type IndexRecord = SectionRecord<'search index' | 'index store'>;

/** Each method's code is loaded only when an archive uses it. */
export async function methodNamed(name: MethodName): Promise<Method> {
  if (name === 'fm') return (await import('../../methods/fm/method')).fmMethod;
  if (name === 'r-index') return (await import('../../methods/r-index/method')).rIndexMethod;
  if (name === 'lz77') return (await import('../../methods/lz77/method')).lz77Method;
  if (name === 'lz78') return (await import('../../methods/lz78/method')).lz78Method;
  checkData(name === 'repair', `a section cannot hold an index of method ${name}`);
  return (await import('../../methods/repair/method')).repairMethod;
}

export function methodOfIndex({ fields }: IndexLabel): MethodName {
  const name: MethodName | undefined = METHOD_NAMES[fields.method];
  if (!name) throw newerFormat(`method ${fields.method}`);
  return name;
}

function checkMethodVersion(label: IndexLabel, newest: number): number {
  const version = label.fields.methodVersion;
  if (version < 1 || version > newest) throw newerFormat(`version ${version} of method ${methodOfIndex(label)}`);
  return version;
}

/** A section of version 1 is one page, which holds the index's stored form. */
async function decodeIndex(section: SectionReader, label: IndexLabel, length: number): Promise<BaseIndex> {
  const method = await methodNamed(methodOfIndex(label));
  const version = checkMethodVersion(label, method.version);
  const reader = new ByteReader(await readPage(section, 0));
  const index = method.readInSteps
    ? await runStepsInTurns(method.readInSteps(reader, length, version))
    : method.read(reader, length, version);
  reader.expectEnd();
  return index;
}

function recordOf({ store, attached }: ShardEntry): IndexRecord {
  return store.kind === 'index store' ? store : (attached['search index'] as IndexRecord);
}

/** For a shard that is `indexed`. It reads nothing. */
export function costsOfIndex(shard: ShardEntry): IndexCosts {
  const record = recordOf(shard);
  const { version, pagesLength: storedBytes } = record;
  const { length, sequences, storeIsIndex } = shard;
  return indexCosts({ method: methodOfIndex(record), version, storedBytes, length, sequences, storeIsIndex });
}

/** The part of the archive's cache of opened things that indexes use. */
interface Opened {
  get<Value extends { bytesHeld: number }>(key: object, load: () => Promise<Value>): Promise<Value>;
  touch(key: object): unknown;
}

/** Opens the indexes of an archive's shards, and keeps one cache of pages for all of them. */
export class ShardIndexes {
  private readonly pages: PageCache;
  /** They outlast their paged indexes, so that one which is opened again finds its whole form. */
  private readonly slots = new WeakMap<IndexRecord, WholeSlot>();
  /** Indexes are loaded whole one at a time, since loading takes more memory than its result. */
  private loading: Promise<unknown> = Promise.resolve();

  /** `memory` is the budget that `opened` and the pages share. */
  constructor(
    private readonly container: ContainerReader,
    private readonly opened: Opened,
    memory: number,
  ) {
    this.pages = new PageCache(Math.max(PAGE_BYTES.least, Math.min(memory / 2, PAGE_BYTES.most)), container);
  }

  /** What the cached pages take of the budget. */
  get pageBytes(): number {
    return this.pages.bytesHeld;
  }

  open(shard: ShardEntry): Promise<ReadableIndex> {
    const record = recordOf(shard);
    return this.opened.get<ReadableIndex>(record, async () => {
      const { length } = shard;
      const costs = costsOfIndex(shard);
      const section = await this.container.open(record);
      if (record.version < PAGED_VERSION) {
        const { WholeIndex } = await import('../../search/paged/whole-index');
        return new WholeIndex(await decodeIndex(section, record, length), costs);
      }
      const method = methodOfIndex(record);
      if (method !== 'fm' && method !== 'r-index') throw newerFormat(`a paged index of method ${method}`);
      checkMethodVersion(record, PAGED_METHOD_VERSION);
      const { PagedIndex } = await import('../../search/paged/paged-index');
      const pages = new Pages(section, this.pages, record);
      return PagedIndex.open({ method, length, pages, costs, slot: this.slotOf(record) });
    });
  }

  /** For a shard whose store is an index. */
  async store(shard: ShardEntry): Promise<ShardStore> {
    const index = await this.open(shard);
    return {
      blockSize: 0,
      bytesHeld: 0,
      read: (start, end) => index.read(start, end),
      count: async (pattern) => (await index.count([pattern]))[0],
      async *locate(pattern) {
        const starts = (await index.find([pattern], Infinity))[0].sort();
        for (let at = 0; at < starts.length; at += HITS_PER_BATCH) yield starts.subarray(at, at + HITS_PER_BATCH);
      },
    };
  }

  release(): void {
    this.pages.clear();
  }

  /** The whole form is an entry of its own in the cache, which alone keeps it alive. */
  private slotOf(record: IndexRecord): WholeSlot {
    let held: WeakRef<WholeIndex> | undefined;
    const slot: WholeSlot = this.slots.get(record) ?? {
      get: () => (held && this.opened.touch(slot) ? held.deref() : undefined),
      fill: (load) => {
        const filling = this.loading.then(async () => {
          const whole = slot.get() ?? (await load());
          held = new WeakRef(whole);
          return this.opened.get(slot, async () => whole);
        });
        this.loading = filling.then(
          () => {},
          () => {},
        );
        return filling;
      },
    };
    this.slots.set(record, slot);
    return slot;
  }
}

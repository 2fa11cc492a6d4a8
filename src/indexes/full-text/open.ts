/** A text index as a section: a shard's search index, or its store when the method is not `rlz`. */
import { MIB } from '../../base/bytes';
import { newerFormat } from '../../base/errors';
import type { OpenCache } from '../../base/open-cache';
import { runStepsInTurns } from '../../base/steps';
import { ByteReader } from '../../coding/byte-stream';
import type { SectionInfo, ShardInfo } from '../../corpus/corpus';
import type { ReadableIndex } from '../../corpus/shard-index';
import { PageCache, Pages } from '../../methods/paged/pages';
import { type BaseIndex, METHOD_NAMES, type MethodName } from '../../methods/text-index';
import type { SectionReader, ShardStore } from '../../stores/store';
import { costsOfIndex, recordOf } from './costs';
import { methodNamed, PAGED_METHOD_VERSION, PAGED_VERSION } from './methods';
import type { WholeSlot } from './paged-index';
import type { WholeIndex } from './whole-index';

/** Pages take up to half of the budget, but at least the pages of one round, and at most what is soon read again. */
const PAGE_BYTES = { least: 2 * MIB, most: 256 * MIB };

export function methodOfIndex({ fields }: SectionInfo): MethodName {
  const name: MethodName | undefined = METHOD_NAMES[fields.method];
  if (!name) throw newerFormat(`method ${fields.method}`);
  return name;
}

function checkMethodVersion(label: SectionInfo, newest: number): number {
  const version = label.fields.methodVersion;
  if (version < 1 || version > newest) throw newerFormat(`version ${version} of method ${methodOfIndex(label)}`);
  return version;
}

/** A section of version 1 is one page, which holds the index's stored form. */
async function decodeIndex(section: SectionReader, label: SectionInfo, length: number): Promise<BaseIndex> {
  const method = await methodNamed(methodOfIndex(label));
  const version = checkMethodVersion(label, method.version);
  const reader = new ByteReader((await section.read([0]))[0]);
  const index = await runStepsInTurns(method.read(reader, length, version));
  reader.expectEnd();
  return index;
}

/** Opens the indexes of an archive's shards, and keeps one cache of pages for all of them. */
export class ShardIndexes {
  private readonly pages: PageCache;
  /** They outlast their paged indexes, so that one which is opened again finds its whole form. */
  private readonly slots = new WeakMap<SectionInfo, WholeSlot>();
  /** Indexes are loaded whole one at a time, since loading takes more memory than its result. */
  private loading: Promise<unknown> = Promise.resolve();

  /** `memory` is the budget that `opened` and the pages share. */
  constructor(
    private readonly container: { readonly remote: boolean; open(section: SectionInfo): Promise<SectionReader> },
    private readonly opened: OpenCache,
    memory: number,
  ) {
    this.pages = new PageCache(Math.max(PAGE_BYTES.least, Math.min(memory / 2, PAGE_BYTES.most)), container);
  }

  /** What the cached pages take of the budget. */
  get pageBytes(): number {
    return this.pages.bytesHeld;
  }

  open(shard: ShardInfo): Promise<ReadableIndex> {
    const record = recordOf(shard);
    return this.opened.get<ReadableIndex>(record, async () => {
      const { length } = shard;
      const costs = costsOfIndex(shard);
      const section = await this.container.open(record);
      if (record.version < PAGED_VERSION) {
        const { WholeIndex } = await import('./whole-index');
        return new WholeIndex(await decodeIndex(section, record, length), costs);
      }
      const method = methodOfIndex(record);
      if (method !== 'fm' && method !== 'r-index') throw newerFormat(`a paged index of method ${method}`);
      checkMethodVersion(record, PAGED_METHOD_VERSION);
      const { PagedIndex } = await import('./paged-index');
      const pages = new Pages(section, this.pages, record);
      return PagedIndex.open({ method, length, pages, costs, slot: this.slotOf(record) });
    });
  }

  /** The shard's index, if that is open. */
  peek(shard: ShardInfo): ReadableIndex | undefined {
    return this.opened.peek(recordOf(shard));
  }

  /** For a shard whose store is an index. */
  async store(shard: ShardInfo): Promise<ShardStore> {
    const index = await this.open(shard);
    return { blockSize: 0, bytesHeld: 0, read: (start, end) => index.read(start, end) };
  }

  release(): void {
    this.pages.clear();
  }

  /** The whole form is an entry of its own in the cache, which alone keeps it alive. */
  private slotOf(record: SectionInfo): WholeSlot {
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

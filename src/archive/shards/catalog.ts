/**
 * What the manifests' records say about shards and references.
 *
 * A store's record begins a shard, and the records of its mask, line counts and indexes follow it. An RLZ
 * store copies from all the parts that the latest reference of its coder has by then, or from none. A part numbered 0
 * begins a new reference.
 */

import { checkData } from '../../base/errors';
import type { ReferenceInfo, ShardInfo } from '../../corpus/corpus';
import { fullTextIndex } from '../../indexes/full-text/kind';
import { INDEX_KINDS } from '../../indexes/kinds';
import { MOST_INDEX_BYTES } from '../../methods/text-index';
import type { Fields } from '../container/kinds';
import type { SectionRecord } from '../container/section';

export type Coder = 'text' | 'dna';

const SEQUENCES = 1;
const SEPARATOR_IN_TEXT = 2;
const CONTINUES = 4;
const COVERED = 8;

/** The sections that belong to the shard before them, and those that belong to a reference of genomes. */
const OF_SHARD = /* @__PURE__ */ new Set(['case mask', 'line counts', ...sectionsOf('plan')]);
const OF_REFERENCE = /* @__PURE__ */ new Set(sectionsOf('update'));

function sectionsOf(step: 'plan' | 'update'): string[] {
  return INDEX_KINDS.filter((kind) => kind[step]).map(({ section }) => section);
}

export type ShardTraits = Pick<ShardInfo, 'length' | 'separator' | 'sequences' | 'separatorInText' | 'continues'> & {
  /** The CRC-32 of the shard's text, by which `verify` checks the decoders against the input. */
  readonly checksum: number;
  /** The index of its DNA reference covers it. */
  readonly covered?: boolean;
};

export type ShardFields = Omit<Fields<'text store'>, 'parts'>;

export interface ReferenceEntry extends ReferenceInfo {
  bytes: number;
  textLength: number;
  parts: SectionRecord<`${Coder} reference`>[];
  indexes: SectionRecord[];
}

export interface ShardEntry extends ShardTraits, ShardInfo {
  covered: boolean;
  indexed: boolean;
  store: SectionRecord<`${Coder | 'index'} store`>;
  reference?: ReferenceEntry;
  partCount: number;
  attached: Record<string, SectionRecord | undefined>;
}

export interface Catalog {
  shards: ShardEntry[];
  references: ReferenceEntry[];
}

export function shardFields({ length, separator, checksum, ...shard }: ShardTraits): ShardFields {
  const flags =
    (shard.sequences ? SEQUENCES : 0) |
    (shard.separatorInText ? SEPARATOR_IN_TEXT : 0) |
    (shard.continues ? CONTINUES : 0) |
    (shard.covered ? COVERED : 0);
  return { length, separator, flags, checksum };
}

function emptyReference(coder: Coder): ReferenceEntry {
  return { coder, parts: [], bytes: 0, textLength: 0, indexes: [] };
}

/** One literal, as opening makes an entry for every shard and a spread is slow. */
function shardEntry(store: ShardEntry['store'], start: number, reference: ReferenceEntry | undefined): ShardEntry {
  const { length, separator, flags, checksum } = store.fields;
  checkData(length > 0 && length <= MOST_INDEX_BYTES && separator < 256, 'a shard is inconsistent');
  return {
    start,
    length,
    separator,
    checksum,
    sequences: (flags & SEQUENCES) !== 0,
    separatorInText: (flags & SEPARATOR_IN_TEXT) !== 0,
    continues: (flags & CONTINUES) !== 0,
    covered: (flags & COVERED) !== 0,
    indexed: !reference,
    storeIsIndex: !reference,
    store,
    reference,
    partCount: reference?.parts.length ?? 0,
    attached: {},
  };
}

export function readCatalog(records: readonly SectionRecord[], textLength?: number): Catalog {
  const shards: ShardEntry[] = [];
  const references: ReferenceEntry[] = [];
  const latest: Partial<Record<Coder, ReferenceEntry>> = {};
  const referenceOf = (coder: Coder, restart: boolean): ReferenceEntry => {
    if (restart || !latest[coder]) references.push((latest[coder] = emptyReference(coder)));
    return latest[coder];
  };
  const empty: Partial<Record<Coder, ReferenceEntry>> = {};
  const referenceFor = (coder: Coder, parts: number): ReferenceEntry =>
    parts > 0 ? referenceOf(coder, false) : (empty[coder] ??= emptyReference(coder));
  const lastShard = (): ShardEntry => {
    checkData(shards.length > 0, 'a section belongs to no shard');
    return shards[shards.length - 1];
  };
  let start = 0;
  for (const record of records) {
    const { kind, fields } = record;
    const coder = kind.startsWith('dna') ? 'dna' : 'text';
    if (kind === 'text reference' || kind === 'dna reference') {
      const reference = referenceOf(coder, fields.part === 0);
      const number = reference.parts.push(record) - 1;
      reference.bytes += fields.length;
      checkData(fields.part === number && fields.length < 2 ** 31, 'a reference is inconsistent');
    } else if (kind === 'text store' || kind === 'dna store' || kind === 'index store') {
      const reference = kind === 'index store' ? undefined : referenceFor(coder, fields.parts);
      const shard = shardEntry(record, start, reference);
      checkData(kind === 'index store' || fields.parts === shard.partCount, 'a shard and its reference disagree');
      shards.push(shard);
      start += fields.length;
      if (reference) reference.textLength += fields.length;
    } else if (OF_REFERENCE.has(kind)) {
      const reference = references
        .filter((one) => one.coder === 'dna')
        .at(-1 - (fields as Record<string, number>).referencesBack);
      checkData(reference !== undefined, 'an index belongs to no reference');
      reference.indexes.push(record);
    } else if (OF_SHARD.has(kind)) {
      lastShard().attached[kind] = record;
      if (kind === fullTextIndex.section) lastShard().indexed = true;
    }
  }
  checkData(start === (textLength ?? start), 'the shards and the document table disagree');
  return { shards, references };
}

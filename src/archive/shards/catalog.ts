/**
 * What the manifests' records say about shards and references.
 *
 * A store's record begins a shard, and the records of its mask, line counts and search index follow it. An RLZ
 * store copies from all the parts that the latest reference of its coder has by then. A part numbered 0, or a
 * store that counts no parts, begins a new reference.
 */
import { checkData } from '../../base/errors';
import { MOST_INDEX_BYTES } from '../../methods/text-index';
import type { ShardInfo } from '../../search/corpus';
import type { SectionRecord } from '../container/section';

export type Coder = 'text' | 'dna';

const SEQUENCES = 1;
const SEPARATOR_IN_TEXT = 2;
const CONTINUES = 4;
const SHARD_FACTS = 4;

export type ShardFacts = Omit<ShardInfo, 'start' | 'indexed' | 'storeIsIndex'> & {
  /** The CRC-32 of the shard's text, by which `verify` checks the decoders against the input. */
  readonly checksum: number;
};

export interface ReferenceEntry {
  coder: Coder;
  /** Each has the facts: its number in the reference, its length in working form, 1 if the user gave it. */
  parts: SectionRecord[];
}

export interface ShardEntry extends ShardFacts, ShardInfo {
  indexed: boolean;
  store: SectionRecord;
  reference?: ReferenceEntry;
  partCount: number;
  searchIndex?: SectionRecord;
  caseMask?: SectionRecord;
  lineCounts?: SectionRecord;
}

export interface Catalog {
  shards: ShardEntry[];
  references: ReferenceEntry[];
}

export function encodeShardFacts(shard: ShardFacts): number[] {
  const flags =
    (shard.sequences ? SEQUENCES : 0) |
    (shard.separatorInText ? SEPARATOR_IN_TEXT : 0) |
    (shard.continues ? CONTINUES : 0);
  return [shard.length, shard.separator, flags, shard.checksum];
}

function decodeShardFacts(facts: readonly number[]): ShardFacts {
  const [length, separator, flags, checksum] = facts;
  const sound = facts.length >= SHARD_FACTS && length > 0 && length <= MOST_INDEX_BYTES && separator < 256;
  checkData(sound, 'a shard is inconsistent');
  const has = (flag: number): boolean => (flags & flag) !== 0;
  return {
    length,
    separator,
    checksum,
    sequences: has(SEQUENCES),
    separatorInText: has(SEPARATOR_IN_TEXT),
    continues: has(CONTINUES),
  };
}

export function readCatalog(records: readonly SectionRecord[], textLength: number): Catalog {
  const shards: ShardEntry[] = [];
  const references: ReferenceEntry[] = [];
  const latest: Partial<Record<Coder, ReferenceEntry>> = {};
  const referenceOf = (coder: Coder, restart: boolean): ReferenceEntry => {
    if (restart || !latest[coder]) references.push((latest[coder] = { coder, parts: [] }));
    return latest[coder];
  };
  const lastShard = (): ShardEntry => {
    checkData(shards.length > 0, 'a section belongs to no shard');
    return shards[shards.length - 1];
  };
  let start = 0;
  for (const record of records) {
    const { kind, facts } = record;
    const coder = kind.startsWith('dna') ? 'dna' : 'text';
    if (kind.endsWith('reference')) {
      const number = referenceOf(coder, facts[0] === 0).parts.push(record) - 1;
      checkData(facts[0] === number && facts[1] < 2 ** 31, 'a reference is inconsistent');
    } else if (kind.endsWith('store')) {
      const reference = kind === 'index store' ? undefined : referenceOf(coder, facts[SHARD_FACTS] === 0);
      const partCount = reference?.parts.length ?? 0;
      checkData(!reference || facts[SHARD_FACTS] === partCount, 'a shard and its reference disagree');
      shards.push({
        ...decodeShardFacts(facts),
        start,
        indexed: !reference,
        storeIsIndex: !reference,
        store: record,
        reference,
        partCount,
      });
      start += facts[0];
    } else if (kind === 'search index') Object.assign(lastShard(), { searchIndex: record, indexed: true });
    else if (kind === 'case mask') lastShard().caseMask = record;
    else if (kind === 'line counts') lastShard().lineCounts = record;
  }
  checkData(start === textLength, 'the shards and the document table disagree');
  return { shards, references };
}

/** What an archive asks of a kind of index. Each plans, builds, opens and verifies its own sections. */
import type { Pace } from '../base/pace';
import type { Corpus, ReferenceInfo, SectionInfo, ShardInfo } from '../corpus/corpus';
import type { MethodName } from '../methods/text-index';
import { BLOCK_BYTES, type SectionData, type SectionReader } from '../stores/store';

/** Sections whose kind has this number or a higher one are optional: a reader that does not know them skips them. */
export const FIRST_OPTIONAL = 128;

/** A shard of a few blocks is soon decoded. */
export function isWorthIndexing(shardLength: number, blockSize = BLOCK_BYTES): boolean {
  return shardLength > 4 * blockSize;
}

export interface ShardText {
  text: Uint8Array;
  /** Where documents end, ascending. */
  separators: Int32Array;
}

/** The options of a build that shape stores and indexes, as the archive remembers them, and `blockSize` from tests. */
export type IndexSettings<Own = object> = Own & {
  method: MethodName;
  index?: boolean;
  /** Some kind of index is switched on. */
  indexed: boolean;
  sampling?: number;
  compact?: boolean;
  blockSize?: number;
};

export interface BuiltSection extends SectionData {
  fields?: Record<string, number>;
  version?: number;
}

/** Sections that are stored already, in an archive or in one that is being written. */
export interface Stored {
  readonly sections: readonly SectionInfo[];
  catalog(): { shards: readonly ShardInfo[]; references: readonly ReferenceInfo[] };
  open(section: SectionInfo): Promise<SectionReader>;
  /** What may be used beside those. */
  readonly memory: number;
  readonly pace: Pace;
}

/** Is given a shard's text in order. Both throw if they find damage. */
export interface ShardCheck {
  add(chunk: Uint8Array, offset: number): unknown;
  finish?(): unknown;
}

/** This much is loaded at every start, so a kind imports its other code on demand. */
export interface IndexKind<Section extends string = string, Own = object> {
  /** The name of its sections, and their number in stored data. From `FIRST_OPTIONAL` on, a reader may skip them. */
  readonly section: Section;
  readonly number: number;
  /** Every version from 1 to this one can be read. */
  readonly newest: number;
  /** What a label holds, in this order. */
  readonly fields: readonly string[];
  /** Its switches: options of a build that an archive remembers, and flags of the CLI, with the help for on and off. */
  readonly switches?: { readonly [Name in keyof Own]-?: readonly [on: string, off: string] };

  /** For an index with a section for each shard: whether this one gets none, a job, or contents that are at hand. */
  plan?(
    shard: ShardText & { coder: 'text' | 'dna'; covered: boolean },
    settings: IndexSettings<Own>,
  ): 'job' | SectionData | undefined;
  /** The job. Its result depends on its arguments alone. */
  build?(shard: ShardText, settings: IndexSettings<Own>): Promise<BuiltSection>;
  checkShard?(corpus: Corpus, shard: number, pace: Pace): Promise<ShardCheck | undefined>;

  /** For an index of all the shards of a reference: adds sections, once a write has stored all its others. */
  update?(stored: Stored, settings: IndexSettings<Own>, write: (section: BuiltSection) => Promise<void>): Promise<void>;
  checkReference?(stored: Stored, reference: ReferenceInfo): Promise<void>;
}

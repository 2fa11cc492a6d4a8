/** What the planners of the two stores have in common. */
import type { Sections } from '../container/container-reader';
import type { ReferenceEntry, ShardTraits } from '../shards/catalog';
import type { PlannedSection } from './planned-section';
import type { FullShard } from './shard-cutter';

/** Plans the shards of one coder. Each call returns the sections of the parts that the reference gains, if any, first. */
export interface StorePlanner {
  /** Adds text that the user named as the reference. */
  seed(text: Uint8Array): Promise<PlannedSection[]>;
  plan(shard: FullShard, traits: ShardTraits): Promise<PlannedSection[]>;
}

/** The latest reference of a coder in the archive that is added to. */
export interface EarlierReference {
  container: Sections;
  entry: ReferenceEntry;
}

/** The bytes of input that have been read, and those of its largest file if that is known. */
export interface InputSizes {
  readonly read: number;
  readonly largest?: number;
}

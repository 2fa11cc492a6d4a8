/**
 * What an archive asks of the coder of its shards.
 *
 * A shard is a range of the joined documents, each of which is followed by one separator byte. Coders turn it
 * into pages; the archive adds the checksums and decides where pages lie. An RLZ reference is a list of parts
 * that only grows, and a shard may copy from the parts that there were when it was planned.
 */

import type { SectionData, SectionReader } from '../base/section';
import type { Level, OnShare } from '../codecs/pack/layout';

export type { Level, OnShare, SectionData, SectionReader };

/** The text that the text store decodes as a unit. */
export const BLOCK_BITS = 14;
export const BLOCK_BYTES = 2 ** BLOCK_BITS;

/** One shard's text, read in its compressed form. Calls may overlap. Positions are within the shard. */
export interface ShardStore {
  /** Plain text is worth caching in aligned blocks of this size; 0 if it is not worth caching. */
  readonly blockSize: number;
  /** About how much memory the store holds at most, without its reference. */
  readonly bytesHeld: number;
  /** A fresh array, for 0 <= start < end <= length. */
  read(start: number, end: number): Promise<Uint8Array>;
  /**
   * Decodes whole blocks, given in ascending order, from one group of reads. Yields runs of adjacent blocks; `text`
   * is only lent, until the next run is asked for.
   */
  readBlocks?(blocks: readonly number[]): AsyncIterable<{ block: number; text: Uint8Array }>;
  readonly phrases?: PhraseSearch;
}

/** The text store's search by phrases, for a pattern of 1 to `length` bytes. */
export interface PhraseSearch {
  count(pattern: Uint8Array): Promise<number>;
  /** Ascending starts, in arrays of bounded size. */
  locate(pattern: Uint8Array): AsyncIterable<Int32Array>;
}

export interface CoderSettings {
  level: Level;
  /** The most bytes that the parts of one reference may hold together, in their working form. */
  referenceLimit: number;
  /** Lowers the coder's block and page sizes to about this, so that tests cross every border. */
  blockSize?: number;
}

export interface StoredPart {
  /** Its length in working form. */
  readonly length: number;
  readonly version: number;
  open(): Promise<SectionReader>;
}

/** A stored reference, decoded as far as reads need it and shared by its shards. */
export interface Reference {
  /** About how much memory it holds at most. */
  readonly bytesHeld: number;
  /** Every part in working form, checked, to go on building from. */
  parts(): Promise<Uint8Array[]>;
  /** Opens a shard of `length` bytes that was coded against the first `partCount` parts. */
  openShard(section: SectionReader, length: number, partCount: number, version: number): ShardStore;
}

/** A store adds to `decoded` the bytes of text and of reference that it decodes, in reads and searches alike. */
export interface DecodedBytes {
  decoded: number;
}

/**
 * What an archive asks of the coder of its shards.
 *
 * A shard is a range of the joined documents, each of which is followed by one separator byte. Coders turn it
 * into pages; the archive adds the checksums and decides where pages lie. An RLZ reference is a list of parts
 * that only grows, and a shard may copy from the parts that there were when it was planned.
 */

import type { Level, OnShare } from '../codecs/pack/layout';

export type { Level, OnShare };

/** The text that the text store decodes as a unit. */
export const BLOCK_BITS = 14;
export const BLOCK_BYTES = 2 ** BLOCK_BITS;

/** A section before it is written. */
export interface SectionData {
  /** Read whole when the section is opened: tables, and whatever finds the right page. */
  meta: Uint8Array;
  pages: Uint8Array[];
}

/** A stored section. What it returns has passed its checksum, but may have been crafted. Do not change it. */
export interface SectionReader {
  readonly meta: Uint8Array;
  readonly pageCount: number;
  pageLength(page: number): number;
  /** The given pages, in ascending order. Near ones are fetched in one request, so ask for them together. */
  read(pages: readonly number[]): Promise<Uint8Array[]>;
}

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

export interface ShardPlan {
  /** Start a new reference, whose first part is `part`. */
  restart: boolean;
  /** With `restart`: a part that goes before `part`, and that every block may copy from. */
  core?: Uint8Array;
  /** What the reference gains before this shard is coded, in working form; empty if nothing. */
  part: Uint8Array;
  /** Whatever else `encodeShard` needs from the planner. It is not stored. */
  hints: Uint8Array;
}

/** The only sequential step of a build, so it must be quick. Its results depend on its inputs alone. */
export interface Planner {
  /** Adds text that the user named as the reference. Returns the new part; throws `LIMIT` if it cannot fit. */
  seed(text: Uint8Array): Uint8Array;
  /** `last` says whether the input ends with this shard. */
  plan(text: Uint8Array, separator: number, last?: boolean): ShardPlan;
}

export interface ShardJob {
  text: Uint8Array;
  separator: number;
  /** The reference, in working form. */
  parts: readonly Uint8Array[];
  hints: Uint8Array;
  settings: CoderSettings;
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

/** The text store's encoder. Its functions are pure, keep no state, and may run on any thread or machine. */
export interface RlzEncoder {
  /** The versions of the sections that it writes. */
  readonly versions: { part: number; shard: number };
  /** Whether `encodeShard` can share one shard among threads. */
  readonly divisible: boolean;
  /** Whether a shard is too small to repay reading an archive's reference. */
  standsAlone?(length: number, settings: CoderSettings): boolean;
  /** `parts` is the reference so far, when adding to an archive. */
  planner(settings: CoderSettings, parts: readonly Uint8Array[]): Planner;
  /** Codes the last of `parts`; it may copy from the others. */
  encodePart(parts: readonly Uint8Array[], settings: CoderSettings, onShare?: OnShare): SectionData;
  /** Every slice gives the same `meta`, and their pages in order are the same for any number of slices. */
  encodeShard(job: ShardJob, slice: number, slices: number, onShare?: OnShare): SectionData;
}

/** A store adds to `decoded` the bytes of text and of reference that it decodes, in reads and searches alike. */
export interface DecodedBytes {
  decoded: number;
}

export type OpenReference = (parts: readonly StoredPart[], traffic?: DecodedBytes) => Reference;

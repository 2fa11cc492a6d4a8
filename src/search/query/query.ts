/**
 * A query as it is prepared for one kind of shard: what a match needs, and how to scan for it. It owns its compiled
 * patterns and caches. Each thread prepares a query once, from its `spec`.
 */

import type { Pace } from '../../base/pace';
import type { Corpus } from '../../corpus/corpus';
import type { Requirement } from '../../corpus/requirement';
import type { ScanRange } from '../../corpus/spans';

/** Some ranges of one shard, which ascend and do not overlap. Only the last range's limit may lie past the shard. */
export interface Scan {
  shard: number;
  ranges: ScanRange[];
  /** For a query that counts: the matches are to be taken off what was counted. */
  subtract?: boolean;
}

/** Results pass between threads, so they are plain data: numbers and typed arrays. */
export interface PreparedQuery<Result extends object = object> {
  /** Plain data, whose `kind` is registered in `kinds.ts`. Without one, only this thread scans. */
  readonly spec: { readonly kind: string } | undefined;
  /** The estimated time of matching one byte of plain text. */
  readonly matchNanos: number;
  /** The most bytes of a match. A query whose matches are lines, or lie within them, has Infinity. */
  readonly longestMatch: number;
  /** What a match holds within its first `bytes` bytes, or what a line holds. */
  required(bytes: number): Requirement;
  /** Strings of which every match holds one, if some are known. */
  readonly anchors: readonly Uint8Array[] | undefined;
  /**
   * Where a range must start, from `floor` on, so that its scan meets the matches that hold the byte at `position`.
   * By default, `longestMatch - 1` bytes before it.
   */
  startBefore?(corpus: Corpus, position: number, floor: number, pace: Pace): Promise<number>;
  /** False if a quick look shows that no match starts in this range and crosses the cut, which is its end. */
  mayCross(corpus: Corpus, range: ScanRange): Promise<boolean>;
  scan(corpus: Corpus, scan: Scan, pace: Pace): AsyncIterable<Result>;
}

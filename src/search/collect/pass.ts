/** One pass over the text for some patterns, whatever their kind. */

import type { Matching } from '../query/strings/probes';
import type * as Named from '../rows';
import type { RunOptions } from '../run/options';
import type { Quota } from '../run/quota';

export type MatchOptions = Matching & RunOptions;
export type Hit = Omit<Named.Hit, 'name'>;
export type PatternCount = Omit<Named.PatternCount, 'name'>;

/** Rows come in arrays of one pattern. Each pattern's are in order, but patterns take turns. */
export interface Pass {
  count(): Promise<number[]>;
  /** Those that the quota no longer wants may be left out. */
  hits(quota?: Quota): AsyncIterable<Hit[]>;
  /**
   * A document's count may come in several rows. Once `deciding` patterns have a hit in a document, its further hits may
   * be left out.
   */
  countByDocument(deciding?: number): AsyncIterable<PatternCount[]>;
}

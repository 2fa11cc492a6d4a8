/** One pass over the text for some patterns, whatever their kind. */
import type { Matching } from '../query/strings/probes';
import type { RunOptions } from '../run/options';
import type { Quota } from '../run/quota';

export type MatchOptions = Matching & RunOptions;

export interface Hit {
  document: number;
  start: number;
  end: number;
  strand: '+' | '-';
  mismatches: number;
  pattern: number;
}

export interface PatternCount {
  document: number;
  count: number;
  pattern: number;
}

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

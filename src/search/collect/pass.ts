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

export interface Pass {
  count(): Promise<number[]>;
  /**
   * Arrays of one pattern's hits. Each pattern's come in order, but patterns take turns. Those that the quota no longer
   * wants may be left out, and so may a document's further hits once `deciding` patterns have one in it.
   */
  hits(quota?: Quota, deciding?: number): AsyncIterable<Hit[]>;
}

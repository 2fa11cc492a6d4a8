/** What every step is given: a query as it is put to one shard. */

import type { Corpus, ShardInfo, Span } from '../corpus';
import type { Pace } from '../pace';
import type { Sizes } from '../plan/sizes';
import type { Probe } from '../probes';
import type { MatchOptions } from '../scope';

export interface ShardQuery {
  readonly corpus: Corpus;
  readonly number: number;
  readonly shard: ShardInfo;
  readonly options: MatchOptions;
  readonly sizes: Sizes;
  readonly pace: Pace;
  /** Steps may list matches in these documents, but must not count them. */
  readonly hidden: readonly Span[];
  /** A step may then give counts in place of hits, and none of its probes can match across two documents. */
  readonly counting: boolean;
  /** How many more hits a query needs. It may be given more. */
  wanted(query: number): number;
  /** Once so many queries have a hit in a document, the rest of it need not be searched. */
  readonly deciding?: number;
  /** For `explain`. */
  note(step: () => string): void;
}

export function isExact(probe: Probe, { mismatches }: MatchOptions): boolean {
  return !mismatches && !probe.sets;
}

/** Whether a match of the probe can hold the shard's separator, and so may span two documents. */
export function maySpan(probe: Probe, { separator }: ShardInfo, options: MatchOptions): boolean {
  return !isExact(probe, options) || probe.bytes.includes(separator) || (separator > 127 && !!options.ignoreCase);
}

/** What every query is given beside its patterns: which documents count, and what it may use. */

import type { Pacing } from '../../base/pace';
import type { Span } from '../../corpus/corpus';
import type { Sizes } from '../sizes';
import type { StartThreads } from './threads';

export interface Selection {
  /** The documents that meet a range of the text and count for nothing, with their separators: ascending, and not cut to the range. */
  hiddenIn(start: number, end: number): Promise<readonly Span[]>;
}

export interface RunOptions extends Pacing {
  selection: Selection;
  /** Only hits that start in the shards from the first up to the second. */
  shards?: [number, number];
  /** Gives the threads that may help, if there are any. */
  startThreads?: StartThreads;
  /** Reads return at once, so nothing is gained by asking for those of many shards together. */
  local?: boolean;
  /** Told how a shard is searched. */
  onStep?: (shard: number, step: string) => void;
  /** Lowered by tests. */
  sizes?: Partial<Sizes>;
}

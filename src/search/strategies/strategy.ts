/** A way to search a shard. */
import type { PreparedQuery } from '../query/query';
import type { Visit, Work } from '../run/visit';

/** The cheapest of the other strategies. */
export interface Fallback {
  micros: number;
  /** For the whole query or a part of it. */
  run(query: PreparedQuery): Promise<Work[]>;
}

/** One is made for each query, and may keep what it learns from shard to shard. */
export interface Strategy<Query extends PreparedQuery = PreparedQuery> {
  readonly name: string;
  /** Whether it knows this kind of query. By default it knows all. */
  serves?(query: PreparedQuery): query is Query;
  /**
   * Its microseconds on one core, from the shard's labels alone, or Infinity if it cannot search the shard. `rival` is
   * the cheapest of the strategies that are listed before it.
   */
  estimate(query: Query, visit: Visit, rival?: Strategy): number;
  /** The work that gives the matches within the shard, each pattern's in order. It may pass the query on. */
  run(query: Query, visit: Visit, fallback: () => Fallback): Promise<Work[]>;
  /** Whether `run` or its work holds so much that no other shard should be planned meanwhile. */
  isHeavy?(query: Query, visit: Visit): boolean;
  /** It often rules a whole shard out, so the selection is made only for the ranges that it scans. */
  readonly narrowsFirst?: boolean;
}

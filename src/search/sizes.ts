/** The sizes at which a search cuts up its work. They change no answer, and tests lower them to cross every border. */
import { KIB, MIB } from '../base/bytes';

export const SIZES = {
  /** The text that is decoded and scanned between two pauses. */
  window: 512 * KIB,
  /** A scan can take the pattern's length at each position, so longer exact patterns get a search that is linear. */
  longestScanned: 1024,
  /** The first read for the rest of a line. Each further one is four times as long. */
  lineReach: 192,
  /** How many hits an index is asked for at once. */
  hitsPerCall: 2 ** 18,
  hitsPerArray: 8192,
  /** Hits are given pattern by pattern and found shard by shard, so they wait in memory, up to this many. */
  waitingHits: 2 ** 20,
  patternsPerPass: 2 ** 17,
  /** Results that are ahead of their turn wait in memory, up to this many bytes. */
  waitingBytes: 16 * MIB,
  /** Seeds that are at most this far apart are scanned as one range. */
  seedGap: 4 * KIB,
  /** A job is not cut into parts that take less than this many microseconds. */
  leastJobMicros: 15_000,
  /** Threads are started for more work than this. */
  threadedMicros: 90_000,
  /** Scales the cost of every strategy but the scan, so that tests can make a plan take or leave them. */
  bias: 1,
};

export type Sizes = typeof SIZES;

export function sizesOf({ sizes }: { sizes?: Partial<Sizes> }): Sizes {
  return sizes ? { ...SIZES, ...sizes } : SIZES;
}

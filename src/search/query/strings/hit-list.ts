/**
 * Hits within a shard. Each is packed into one number, its *key*, and keys sort in the order in which hits are given:
 * by start, and then by strand. Only this file and the scan kernel know how.
 */
import { joinedNumbers } from '../../../base/bytes';
import { PER_START, PER_STRAND } from './kernel/layout';

/** Of one pattern, in order. */
export interface HitList {
  pattern: number;
  keys: Float64Array;
  /** Where each hit ends in the shard, if hits may differ from the pattern in length. */
  ends?: Int32Array;
}

export function isHitList(result: object): result is HitList {
  return 'keys' in result && 'pattern' in result;
}

/** `strand` is 1 for the reverse complement. Adding `keyOf(n)` to a key moves its hit by n bytes. */
export function keyOf(start: number, strand = 0, mismatches = 0): number {
  return start * PER_START + strand * PER_STRAND + mismatches;
}

export const startOf = (key: number): number => Math.floor(key / PER_START);
export const strandOf = (key: number): '+' | '-' => (key % PER_START < PER_STRAND ? '+' : '-');
export const mismatchesOf = (key: number): number => key % PER_STRAND;

export function keysOf(starts: Int32Array, strand: number): Float64Array {
  const keys = new Float64Array(starts.length);
  for (let i = 0; i < keys.length; i++) keys[i] = keyOf(starts[i], strand);
  return keys;
}

export function sortedTogether(lists: readonly Float64Array[]): Float64Array {
  return (lists.length === 1 ? lists[0] : joinedNumbers(lists)).sort();
}

/** Merges streams of ascending starts, each with its strand, holding one array of each. */
export async function* mergeKeyStreams(
  streams: readonly [AsyncIterable<Int32Array>, number][],
): AsyncIterable<Float64Array> {
  let open = streams.map(([starts, strand]) => ({
    arrays: starts[Symbol.asyncIterator](),
    strand,
    held: new Float64Array(0) as Float64Array,
  }));
  for (;;) {
    for (const stream of open) {
      while (stream.held.length === 0) {
        const next = await stream.arrays.next();
        if (next.done) break;
        stream.held = keysOf(next.value, stream.strand);
      }
    }
    open = open.filter(({ held }) => held.length > 0);
    if (open.length === 0) return;
    // No stream can still bring a key below the least of their last ones.
    const safe = Math.min(...open.map(({ held }) => held[held.length - 1]));
    const taken = open.map((stream) => {
      const count = stream.held.findLastIndex((key) => key <= safe) + 1;
      const ready = stream.held.subarray(0, count);
      stream.held = stream.held.subarray(count);
      return ready;
    });
    yield taken.length === 1 ? taken[0] : sortedTogether(taken);
  }
}

/**
 * What an index costs to use, estimated from its label alone. The planner chooses by these; no answer depends on them.
 *
 * Times are microseconds of one core. Those of whole indexes come from the bench suites `fm`, `r-index` and `methods`,
 * and those of pages are given below. The archive is taken to be in the system's file cache.
 */
import type { SectionInfo, ShardInfo } from '../../corpus/corpus';
import type { IndexCosts, QueryCosts } from '../../corpus/shard-index';
import { METHOD_NAMES, type MethodName } from '../../methods/text-index';
import { fullTextIndex } from './kind';
import { PAGED_VERSION } from './methods';

/**
 * On cached pages of 33 MB of `linux`, a step takes 3.4 and a hit 80; on those of bacteria, 3 and 130; on an r-index of
 * 33 MB of `linux`, 1 and 11. Reading and checking a page adds about 15, and these allow for that at every third use.
 */
const PAGED_FM: QueryCosts = { pattern: 2, step: 8, hit: 200, byte: 5 };
const PAGED_R_INDEX: QueryCosts = { pattern: 2, step: 5, hit: 30, byte: 1 };

/** The times of a count of 20 bytes, divided by 20. An FM-index of sequences takes one cache miss a step. */
const FM: QueryCosts = { pattern: 0.2, step: 0.4, hit: 5, byte: 0.3 };
const FM_OF_SEQUENCES: QueryCosts = { pattern: 0.2, step: 0.03, hit: 1.2, byte: 0.05 };
const R_INDEX: QueryCosts = { pattern: 0.2, step: 0.17, hit: 1, byte: 0.05 };
const LZ77: QueryCosts = { pattern: 100, step: 0, hit: 0.3, byte: 0.02 };

/** Reading, checking and unpacking a stored byte: the r-index of `versions` loads 7 MB in 60 ms. */
const LOAD_MICROS_PER_BYTE = 0.009;
/**
 * An FM-index is decoded and built anew: 0.8 s for those 33 MB, and 0.4 s for the 48 MB of bacteria. By byte of text.
 */
const REBUILD_MICROS_PER_BYTE = { text: 0.02, sequences: 0.005 };
/** Memory over stored size. An FM-index gains rank counts; the others unpack their numbers to words. */
const GROWTH: Record<MethodName, number> = { fm: 1.6, 'r-index': 2, lz77: 4, lz78: 4, repair: 4, rlz: 4 };
/** The memory of a plain FM-index of `english`. One that is a shard's store is by default not compressed in memory. */
const PLAIN_FM_BYTES_PER_BYTE = 1.03;
/** lz78 and repair search by a pass over all that they hold, at about 1 GB/s. */
const PASS_MICROS_PER_BYTE = 0.001;

/** For a shard that is `indexed`. */
export function recordOf({ store, storeIsIndex, attached }: ShardInfo): SectionInfo {
  return storeIsIndex ? store : (attached[fullTextIndex.section] ?? store);
}

/** For a shard that is `indexed`. It reads nothing. */
export function costsOfIndex(shard: ShardInfo): IndexCosts {
  const { length, sequences, storeIsIndex } = shard;
  const { fields, version, pagesLength: storedBytes } = recordOf(shard);
  // An unknown method is refused when the index is opened.
  const method = METHOD_NAMES[fields.method] ?? 'fm';
  const isPaged = version >= PAGED_VERSION;
  const wholeBytes = GROWTH[method] * storedBytes;
  const loadMicros = LOAD_MICROS_PER_BYTE * storedBytes;
  if (method === 'fm') {
    const whole = sequences ? FM_OF_SEQUENCES : FM;
    if (!isPaged) return { whole, loadMicros, wholeBytes };
    const plainBytes = storeIsIndex && !sequences ? PLAIN_FM_BYTES_PER_BYTE * length : 0;
    const rebuildMicros = REBUILD_MICROS_PER_BYTE[sequences ? 'sequences' : 'text'] * length;
    return {
      paged: PAGED_FM,
      whole,
      loadMicros: loadMicros + rebuildMicros,
      wholeBytes: Math.max(wholeBytes, plainBytes),
    };
  }
  if (method === 'r-index')
    return { paged: isPaged ? PAGED_R_INDEX : undefined, whole: R_INDEX, loadMicros, wholeBytes };
  const byPass = { pattern: 5 + PASS_MICROS_PER_BYTE * wholeBytes, step: 0, hit: 0.1, byte: 0.01 };
  return { whole: method === 'lz77' ? LZ77 : byPass, loadMicros, wholeBytes };
}

/** Re-Pair of any bytes, in linear time. The algorithm is in `build-kernel`. */

import { MIB, type Text, toBytes } from '../../base/bytes';
import { checkArgument, LzindexError } from '../../base/errors';
import { checkOptions } from '../../base/options';
import { withScratch } from '../../wasm/heap';
import { repairBuildKernel } from './build-kernel/compiled';
import type { Grammar } from './grammar';

/** The longest text whose worst case, 42 bytes for each of its own, fits in a heap. */
export const MOST_REPAIR_BYTES = 96 * MIB;
/** Bounds the table of symbols. A text would need a rule for every three bytes to be left with pairs unreplaced. */
const MOST_RULES = 2 ** 25;
/** A balanced rule's height is at most this, plus the number of bits in its length squared. */
const HEIGHT_SLACK = 24;
/** That bound for the longest text of any index, 2^29 bytes. */
export const MOST_HEIGHT = HEIGHT_SLACK + 59;
const BYTE_PAIRS = 65536;

export interface RePairOptions {
  /** Pass over a pair whose rule would be more than 25 + 2 log2(its length) levels high. Default false. */
  balanced?: boolean;
}

/**
 * The grammar that results from replacing the most frequent pair of symbols by a new one, until no pair occurs twice
 * without overlap. Rules are in the order of their making.
 */
export function rePair(text: Text, options: RePairOptions = {}): Grammar {
  checkOptions('rePair', options, { balanced: true });
  const { balanced = false } = options;
  const bytes = toBytes(text);
  const { length } = bytes;
  checkArgument(typeof balanced === 'boolean', 'balanced must be true or false');
  if (length > MOST_REPAIR_BYTES) {
    throw new LzindexError('LIMIT', `Re-Pair takes at most ${MOST_REPAIR_BYTES} bytes at once, not ${length}`);
  }
  return withScratch((heap) => {
    const kernel = heap.use(repairBuildKernel);
    const mostRules = Math.min(length >> 1, MOST_RULES);
    const tallies = heap.alloc(4 * BYTE_PAIRS);
    const arena = heap.reserve(kernel.arenaBytes(length, mostRules));
    heap.bytes.set(bytes, kernel.textAddress(arena, length, mostRules) >>> 0);
    const ruleCount = kernel.rePair(arena, length, mostRules, balanced ? HEIGHT_SLACK : length, tallies);
    const sides = 2 * ruleCount;
    const words = heap.u32(arena, sides + kernel.gatherGrammar(arena, length, mostRules, ruleCount));
    return { rules: words.slice(0, sides), sequence: words.slice(sides) };
  });
}

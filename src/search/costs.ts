/** Rough times in microseconds, by which a search chooses between an index and a scan. They never change an answer. */
import type { BaseIndex, MethodName } from '../methods/text-index';

interface Costs {
  /** Of counting one short pattern. */
  count(index: BaseIndex): number;
  /** Of locating one hit. */
  hit: number;
  /** Of reading one byte in a long range. */
  byte: number;
}

/** These search by a pass over their phrases or rules. */
const BY_PASS: Costs = { count: ({ bytesHeld }) => 5 + bytesHeld / 1000, hit: 0.1, byte: 0.01 };

export const COSTS: Record<MethodName, Costs> = {
  fm: { count: () => 2, hit: 3, byte: 0.05 },
  'r-index': { count: () => 4, hit: 1, byte: 0.05 },
  lz77: { count: () => 100, hit: 0.3, byte: 0.02 },
  lz78: BY_PASS,
  repair: BY_PASS,
  rlz: { ...BY_PASS, byte: 0.002 },
};

/** Of checking one candidate against the store, whose block is seldom at hand. */
export const CHECK_MICROS = 50;
/** For each byte, of a pass of the scanner. */
export const PASS_MICROS = 0.001;
/** A scan of even a small shard takes this long. */
export const SCAN_START_MICROS = 50;

/**
 * A list of numbers that can be searched by index and by value at once (Claude, Navarro and Ordóñez).
 *
 * Each level holds one bit of every number, the highest first, and passes the numbers on with the zeros before the
 * ones. A range of indexes maps to two ranges on the next level by rank. For numbers of w bits it takes 1.25 w bits
 * each, and a query takes O(w) ranks, or that many for each value that it reports.
 */

import { checkArgument, checkInteger, checkRange } from '../base/errors';
import { inRanges, runSteps, type Steps } from '../base/steps';
import { widthOf } from '../coding/bits';
import { BitVector } from './bit-vector';
import { largestOf } from './words';

/** Spoils `current`. */
function* makeLevels(current: Uint32Array, width: number): Steps<BitVector[]> {
  const { length } = current;
  const withOne = new Uint32Array(length);
  const levels: BitVector[] = [];
  for (let bit = width - 1; bit >= 0; bit--) {
    const words = new Uint32Array(Math.ceil(length / 32));
    let ones = 0;
    yield* inRanges(length, (from, to) => {
      ones = partition(current, withOne, words, bit, from, to, ones);
    });
    yield* inRanges(ones, (from, to) => current.set(withOne.subarray(from, to), length - ones + from));
    levels.push(BitVector.ofWords(words, length));
  }
  return levels;
}

/** Notes a bit of some values in `words`, and moves them: forward in `current` if it is zero, else to `withOne`. */
function partition(
  current: Uint32Array,
  withOne: Uint32Array,
  words: Uint32Array,
  bit: number,
  from: number,
  to: number,
  onesBefore: number,
): number {
  let ones = onesBefore;
  for (let i = from; i < to; i++) {
    const value = current[i];
    const isOne = (value >>> bit) & 1;
    words[i >>> 5] |= isOne << i;
    // Written to both, without a branch: the wrong copy is overwritten by a later value.
    current[i - ones] = withOne[ones] = value;
    ones += isOne;
  }
  return ones;
}

export class WaveletMatrix {
  readonly length: number;
  private readonly levels: BitVector[];

  /** The values are below 2^32. They are not kept. */
  constructor(values: ArrayLike<number>);
  /** @internal */
  constructor(values: ArrayLike<number>, levels: BitVector[]);
  constructor(values: ArrayLike<number>, levels?: BitVector[]) {
    const width = levels?.length ?? widthOf(largestOf(values));
    this.levels = levels ?? runSteps(makeLevels(Uint32Array.from(values), width));
    this.length = values.length;
  }

  /** @internal The values have at most `width` bits, and are spoiled. */
  static *inSteps(values: Uint32Array, width: number): Steps<WaveletMatrix> {
    return new WaveletMatrix(values, yield* makeLevels(values, width));
  }

  get byteLength(): number {
    return this.levels.reduce((sum, level) => sum + level.byteLength, 0);
  }

  get(index: number): number {
    checkInteger(index, 'an index', 0, this.length - 1);
    return this.quantile(index, index + 1, 0);
  }

  /** How many of the indexes from `start` up to `end` hold a value from `low` up to `high`. */
  count(start: number, end: number, low: number, high: number): number {
    this.checkQuery(start, end, low, high);
    return Math.max(0, this.countBelow(start, end, high) - this.countBelow(start, end, low));
  }

  /** Those values in ascending order, each as often as it occurs, and at most `limit` of them. */
  report(start: number, end: number, low: number, high: number, limit = Infinity): number[] {
    this.checkQuery(start, end, low, high);
    if (limit !== Infinity) checkInteger(limit, 'limit', 0);
    const { levels, length } = this;
    const found: number[] = [];
    // Recursion is as deep as the values are wide.
    const visit = (depth: number, from: number, to: number, least: number, width: number): void => {
      if (from === to || least >= high || least + width <= low || found.length >= limit) return;
      if (depth === levels.length) {
        for (let i = from; i < to && found.length < limit; i++) found.push(least);
        return;
      }
      const level = levels[depth];
      const [onesFrom, onesTo] = [level.rank1(from), level.rank1(to)];
      visit(depth + 1, from - onesFrom, to - onesTo, least, width / 2);
      visit(depth + 1, length - level.ones + onesFrom, length - level.ones + onesTo, least + width / 2, width / 2);
    };
    visit(0, start, end, 0, 2 ** levels.length);
    return found;
  }

  /** The value that would stand at `rank` if the range were sorted. */
  quantile(start: number, end: number, rank: number): number {
    checkRange(start, end, this.length);
    checkInteger(rank, 'a rank', 0, end - start - 1);
    let left = rank;
    return this.descend(start, end, (zeros) => {
      if (left < zeros) return 0;
      left -= zeros;
      return 1;
    });
  }

  private checkQuery(start: number, end: number, low: number, high: number): void {
    checkRange(start, end, this.length);
    const isBound = (bound: number): boolean => Number.isInteger(bound) || Math.abs(bound) === Infinity;
    checkArgument(isBound(low) && isBound(high), 'the bounds of the values must be whole numbers');
  }

  private countBelow(start: number, end: number, bound: number): number {
    if (bound <= 0) return 0;
    if (bound >= 2 ** this.levels.length) return end - start;
    let below = 0;
    this.descend(start, end, (zeros, bit) => {
      const isOne = (bound >>> bit) & 1;
      below += isOne * zeros;
      return isOne;
    });
    return below;
  }

  /** Follows a range down by the bits that `choose` picks, given the zeros in it, and returns the value they form. */
  private descend(start: number, end: number, choose: (zeros: number, bit: number) => number): number {
    const { levels, length } = this;
    let value = 0;
    for (let depth = 0, from = start, to = end; depth < levels.length; depth++) {
      const level = levels[depth];
      const [onesFrom, onesTo] = [level.rank1(from), level.rank1(to)];
      const isOne = choose(to - from - (onesTo - onesFrom), levels.length - 1 - depth);
      from = isOne ? length - level.ones + onesFrom : from - onesFrom;
      to = isOne ? length - level.ones + onesTo : to - onesTo;
      value = 2 * value + isOne;
    }
    return value;
  }
}

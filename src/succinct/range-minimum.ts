/**
 * The index of the least value in any range, in O(1) time and linear space.
 *
 * Within a block of 32, each index keeps a word that marks the indexes before it that nothing up to it undercuts; the
 * first of those in a range is its minimum. Whole blocks are covered by two overlapping entries of a sparse table,
 * which has fewer than 32 levels and so at most a word for each value. About 6 bytes a value; up to 10 cache misses.
 */

import { checkArgument } from '../base/errors';
import { inRanges, runSteps, type Steps } from '../base/steps';
import { widthOf } from '../coding/bits';
import { checkList } from './words';

const BLOCK = 32;

export class RangeMinimum {
  readonly length: number;
  private readonly stacks: Int32Array;
  /** Entry `b` of level `k` is the index of the minimum of the 2^k blocks from `b` on. */
  private readonly levels: Int32Array[] = [];

  /** The values are kept, not copied, and must not change. */
  constructor(values: ArrayLike<number>);
  /** @internal */
  constructor(values: ArrayLike<number>, isDeferred: boolean);
  constructor(
    private readonly values: ArrayLike<number>,
    isDeferred = false,
  ) {
    checkList(values, 'the values');
    this.length = values.length;
    this.stacks = new Int32Array(values.length);
    if (!isDeferred) runSteps(this.fill());
  }

  /** @internal */
  static *inSteps(values: ArrayLike<number>): Steps<RangeMinimum> {
    const minima = new RangeMinimum(values, true);
    yield* minima.fill();
    return minima;
  }

  /** Without the values. */
  get byteLength(): number {
    return this.levels.reduce((sum, level) => sum + level.byteLength, this.stacks.byteLength);
  }

  /** The first index of the least value from `start` up to `end`. The range must not be empty. */
  indexOfMinimum(start: number, end: number): number {
    const isRange = Number.isInteger(start) && Number.isInteger(end) && start >= 0 && start < end && end <= this.length;
    checkArgument(isRange, 'a range must lie within the values, and not be empty');
    const last = end - 1;
    const [from, to] = [(start >>> 5) + 1, last >>> 5];
    if (from > to) return this.within(start, last);
    let best = this.within(start, start | 31);
    if (from < to) {
      const level = widthOf(to - from) - 1;
      best = this.lesser(best, this.lesser(this.levels[level][from], this.levels[level][to - (1 << level)]));
    }
    return this.lesser(best, this.within(last & -BLOCK, last));
  }

  private *fill(): Steps<void> {
    const { values, stacks } = this;
    yield* inRanges(values.length, (from, to) => {
      for (let i = from; i < to; i++) {
        let stack = i % BLOCK === 0 ? 0 : stacks[i - 1];
        while (stack !== 0 && values[(i & -BLOCK) + widthOf(stack) - 1] > values[i]) stack ^= 1 << (widthOf(stack) - 1);
        stacks[i] = stack | (1 << i);
      }
    });
    const blocks = Math.floor(values.length / BLOCK);
    for (let width = 1; width <= blocks; width *= 2) {
      const below = this.levels.at(-1);
      const level = new Int32Array(blocks - width + 1);
      yield* inRanges(level.length, (from, to) => {
        for (let block = from; block < to; block++) {
          level[block] = below
            ? this.lesser(below[block], below[block + width / 2])
            : this.within(BLOCK * block, BLOCK * block + BLOCK - 1);
        }
      });
      this.levels.push(level);
    }
  }

  private within(first: number, last: number): number {
    const stack = this.stacks[last] >>> first;
    return first + widthOf(stack & -stack) - 1;
  }

  private lesser(left: number, right: number): number {
    return this.values[right] < this.values[left] ? right : left;
  }
}

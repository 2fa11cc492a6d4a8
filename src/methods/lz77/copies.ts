/** Finds the phrases that copy a range: among the sources that start at or before it, those that reach past its end. */

import { lastAtMost } from '../../base/bytes';
import { inRanges, type Steps } from '../../base/steps';
import { widthOf } from '../../coding/bits';
import { RangeMinimum } from '../../succinct/range-minimum';
import type { PhraseTable } from './phrase-table';

const RADIX_PASSES = 3;

/** Rows of three lists: where a copy's source starts, its negated end, and how far after it the copy lies. */
type Rows = [sourceStarts: Int32Array, negatedEnds: Int32Array, distances: Int32Array];

const makeRows = (count: number): Rows => [new Int32Array(count), new Int32Array(count), new Int32Array(count)];

function* listCopies(table: PhraseTable): Steps<Rows> {
  const rows = makeRows(table.count);
  const [sourceStarts, negatedEnds, distances] = rows;
  let count = 0;
  yield* inRanges(table.count, (from, to) => {
    const { starts, sources } = table.views();
    for (let phrase = from; phrase < to; phrase++) {
      const length = starts[phrase + 1] - starts[phrase] - 1;
      if (length === 0) continue;
      sourceStarts[count] = sources[phrase];
      negatedEnds[count] = -(sources[phrase] + length);
      distances[count++] = starts[phrase] - sources[phrase];
    }
  });
  return rows.map((list) => list.subarray(0, count)) as Rows;
}

/** A stable radix sort by the sources' starts, which have `width` bits. It spoils its input. */
function* sortBySource(unsorted: Rows, width: number): Steps<Rows> {
  const count = unsorted[0].length;
  const digitBits = Math.ceil(width / RADIX_PASSES);
  const mask = (1 << digitBits) - 1;
  let [rows, spare] = [unsorted, makeRows(count)];
  for (let shift = 0; shift < width; shift += digitBits) {
    const [[keys, ends, distances], [nextKeys, nextEnds, nextDistances]] = [rows, spare];
    const nextRow = new Int32Array(mask + 2);
    yield* inRanges(count, (from, to) => {
      for (let i = from; i < to; i++) nextRow[((keys[i] >> shift) & mask) + 1]++;
    });
    for (let digit = 0; digit < mask; digit++) nextRow[digit + 1] += nextRow[digit];
    yield* inRanges(count, (from, to) => {
      for (let i = from; i < to; i++) {
        const row = nextRow[(keys[i] >> shift) & mask]++;
        nextKeys[row] = keys[i];
        nextEnds[row] = ends[i];
        nextDistances[row] = distances[i];
      }
    });
    [rows, spare] = [spare, rows];
  }
  return rows;
}

export class Copies {
  private constructor(
    /** These ascend. */
    private readonly sourceStarts: Int32Array,
    /** Negated, so that the minimum reaches farthest. */
    private readonly negatedEnds: Int32Array,
    private readonly distances: Int32Array,
    private readonly farthest: RangeMinimum,
  ) {}

  static *of(table: PhraseTable): Steps<Copies> {
    const rows = yield* sortBySource(yield* listCopies(table), widthOf(table.textLength));
    const [, negatedEnds] = rows;
    return new Copies(...rows, yield* RangeMinimum.inSteps(negatedEnds));
  }

  /** Puts a hit on a stack of work for `nextCopy`, whose entries are a hit's start and a range of rows. */
  push(stack: number[], start: number): void {
    stack.push(start, 0, lastAtMost(this.sourceStarts, start) + 1);
  }

  /** Where the next direct copy of a hit on the stack starts, or -1 once it is empty. A copy takes O(1), amortized. */
  nextCopy(stack: number[], length: number): number {
    const { negatedEnds, distances } = this;
    while (stack.length > 0) {
      const to = stack.pop() as number;
      const from = stack.pop() as number;
      const start = stack.pop() as number;
      if (from === to) continue;
      const best = this.farthest.indexOfMinimum(from, to);
      if (-negatedEnds[best] < start + length) continue;
      stack.push(start, from, best, start, best + 1, to);
      return start + distances[best];
    }
    return -1;
  }
}

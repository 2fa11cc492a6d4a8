/** Finds the phrases that copy a range: among the sources that start at or before it, those that reach past its end. */
import { lastAtMost } from '../../base/bytes';
import { RangeMinimum } from '../../succinct/range-minimum';
import type { Phrases } from './phrases';

export class Copies {
  /** By the starts of the sources, ascending. Ends are negated, so that the minimum reaches farthest. */
  private readonly sourceStarts: Int32Array;
  private readonly negatedEnds: Int32Array;
  private readonly distances: Int32Array;
  private readonly farthest: RangeMinimum;
  private readonly ranges: number[] = [];

  constructor({ starts, sources }: Phrases) {
    const pairs = new Uint32Array(2 * sources.length);
    let count = 0;
    for (let phrase = 0; phrase < sources.length; phrase++) {
      if (starts[phrase + 1] - starts[phrase] === 1) continue;
      pairs[2 * count] = phrase;
      pairs[2 * count++ + 1] = sources[phrase];
    }
    new BigUint64Array(pairs.buffer, 0, count).sort();
    [this.sourceStarts, this.negatedEnds, this.distances] = [0, 1, 2].map(() => new Int32Array(count));
    for (let i = 0; i < count; i++) {
      const [phrase, source] = [pairs[2 * i], pairs[2 * i + 1]];
      this.sourceStarts[i] = source;
      this.distances[i] = starts[phrase] - source;
      this.negatedEnds[i] = -(starts[phrase + 1] - 1 - this.distances[i]);
    }
    this.farthest = new RangeMinimum(this.negatedEnds);
  }

  /** Appends where each direct copy of the range starts, in O(log z) time and O(1) for each. */
  addCopiesOf(start: number, end: number, found: number[]): void {
    const { ranges } = this;
    for (ranges.push(0, lastAtMost(this.sourceStarts, start) + 1); ranges.length > 0; ) {
      const to = ranges.pop() as number;
      const from = ranges.pop() as number;
      if (from === to) continue;
      const best = this.farthest.indexOfMinimum(from, to);
      if (-this.negatedEnds[best] < end) continue;
      found.push(start + this.distances[best]);
      ranges.push(from, best, best + 1, to);
    }
  }
}

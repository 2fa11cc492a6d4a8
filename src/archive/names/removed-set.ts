/** The removed documents: one ascending list for each write that still stands apart, joined only when a search asks. */
import { firstWhere } from '../../base/bytes';
import { checkData } from '../../base/errors';
import type { DocumentRange, RemovedRange } from './changes';

/** Sorts disjoint ranges, and joins neighbours. */
export function joinRanges(ranges: readonly RemovedRange[]): RemovedRange[] {
  const joined: RemovedRange[] = [];
  for (const range of ranges.toSorted((a, b) => a.first - b.first)) {
    const last = joined.at(-1);
    const apart = last ? range.first - last.first - last.count : 1;
    checkData(apart >= 0 && range.start >= (last?.end ?? 0), 'a document is removed twice');
    if (last && apart === 0) joined[joined.length - 1] = { ...last, count: last.count + range.count, end: range.end };
    else joined.push(range);
  }
  return joined;
}

export class RemovedSet {
  private joined: RemovedRange[] | undefined;

  constructor(private lists: readonly (readonly RemovedRange[])[]) {}

  /** Ascending, with neighbours joined. */
  get ranges(): readonly RemovedRange[] {
    if (!this.joined) this.lists = [(this.joined = joinRanges(this.lists.flat()))];
    return this.joined;
  }

  has(document: number): boolean {
    for (const list of this.lists) {
      if (list[firstWhere(0, list.length, (i) => list[i].first + list[i].count > document)]?.first <= document)
        return true;
    }
    return false;
  }

  /** This set and some more. */
  with(ranges: readonly RemovedRange[]): RemovedSet {
    return new RemovedSet([...this.lists, ranges]);
  }

  /** The ranges that meet a range of the whole text, not clipped. */
  meeting(start: number, end: number): RemovedRange[] {
    const { ranges } = this;
    const from = firstWhere(0, ranges.length, (i) => ranges[i].end > start);
    const to = firstWhere(0, ranges.length, (i) => ranges[i].start >= end);
    return start < end ? ranges.slice(from, to) : [];
  }

  /** What is left of some documents. */
  *liveIn({ first, count }: DocumentRange): Iterable<DocumentRange> {
    const { ranges } = this;
    const end = first + count;
    const from = firstWhere(0, ranges.length, (i) => ranges[i].first + ranges[i].count > first);
    for (let at = first, i = from; at < end; i++) {
      const stop = Math.min(end, ranges[i]?.first ?? end);
      if (stop > at) yield { first: at, count: stop - at };
      at = i < ranges.length ? ranges[i].first + ranges[i].count : end;
    }
  }
}

/** An index whose searches can take long. It supplies one search in steps, and counting and locating both run that. */
import { runSteps, type Steps } from '../base/steps';
import { BaseIndex } from './text-index';

/** Collects the starts of hits in groups, so that no step copies them all. */
export class HitList {
  private readonly groups: ArrayLike<number>[] = [];
  private length = 0;

  /** The group is kept, not copied. */
  add(group: ArrayLike<number>): void {
    if (group.length > 0) this.groups.push(group);
    this.length += group.length;
  }

  *join(): Steps<Int32Array> {
    const hits = new Int32Array(this.length);
    let at = 0;
    for (const group of this.groups) {
      if (at > 0) yield;
      hits.set(group, at);
      at += group.length;
    }
    return hits;
  }
}

export abstract class SteppedIndex extends BaseIndex {
  /** Stops at `limit` hits, and returns how many it found. If given a list, it adds just those hits to it. */
  protected abstract search(pattern: Uint8Array, limit: number, hits?: HitList): Steps<number>;

  override countInSteps(pattern: Uint8Array, limit: number): Steps<number> {
    return this.search(pattern, limit);
  }

  override *findInSteps(pattern: Uint8Array, limit: number): Steps<Int32Array> {
    const hits = new HitList();
    yield* this.search(pattern, limit, hits);
    return yield* hits.join();
  }

  countOne(pattern: Uint8Array): number {
    return runSteps(this.search(pattern, Infinity));
  }

  findOne(pattern: Uint8Array, limit: number): Int32Array {
    return runSteps(this.findInSteps(pattern, limit));
  }
}

/** Collects the starts of hits in groups, so that no step copies them all. */
import type { Steps } from '../base/steps';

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

/** How many more hits each pattern of a query wants. A search with a quota does little ahead of its reader. */
export class Quota {
  /** How many patterns want any. */
  unsatisfied: number;
  private readonly left: number[];

  constructor(patterns: number, limit: number) {
    this.left = new Array<number>(patterns).fill(limit);
    this.unsatisfied = limit > 0 ? patterns : 0;
  }

  wanted(pattern: number): number {
    return this.left[pattern];
  }

  /** As many of a pattern's hits as it wants. */
  take<Hit>(pattern: number, hits: Hit[]): Hit[] {
    const taken = hits.length > this.left[pattern] ? hits.slice(0, this.left[pattern]) : hits;
    if (taken.length > 0 && (this.left[pattern] -= taken.length) === 0) this.unsatisfied--;
    return taken;
  }
}

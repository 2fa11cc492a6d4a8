/** What the index's kernel and its callers agree on. This file is also plain TypeScript. */

/** A window of this many bases is indexed by its minimizer, which is one of its six k-mers. */
export const WINDOW_BASES = 20;
export const KMER_BASES = WINDOW_BASES - 5;

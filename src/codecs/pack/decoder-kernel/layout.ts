/** Sizes that the kernels of `pack` share with their callers. This file is also plain TypeScript. */

/** The most chunks of the reference that a block lists. */
export const MOST_SLOTS = 30;
/** A row of one of the encoder's tables is a cache line of 32-bit entries. */
export const ROW_BYTES = 64;

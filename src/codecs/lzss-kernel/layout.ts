/** What the LZSS kernel and its caller agree on. This file is also plain TypeScript. */
export const SHORTEST_COPY = 3;
export const LONGEST_COPY = 258;
/** A copy's symbol is its length plus this. */
export const COPY = 256 - SHORTEST_COPY;

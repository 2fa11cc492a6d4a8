/** Sizes and offsets that the genome store's kernels and their callers agree on. This file is also plain TypeScript. */

export const BASES_PER_BYTE = 4;
/** The reference is stored and fetched in aligned cells of 2^12 bytes, which is 2^14 bases. */
export const CELL_SHIFT = 12;
export const CELL_BASES_SHIFT = CELL_SHIFT + 2;
export const CELL_BASES = 1 << CELL_BASES_SHIFT;

// A decoded difference, by the index of a 32-bit word. `differences.ts` says what they mean.
export const DIFFERENCE_END = 0;
export const DIFFERENCE_AT = 1;
export const DIFFERENCE_NEXT = 2;
export const DIFFERENCE_WHAT = 3;
const DIFFERENCE_WORDS = 4;
export const DIFFERENCE_BYTES = 4 * DIFFERENCE_WORDS;
/** The kind of a difference is the top two bits of its `what`. */
export const KIND_SHIFT = 30;
/** The base at `at`, XOR the low two bits. */
export const SUBSTITUTION = 0;
/** Packed bases, possibly none, below a marker bit. */
export const BASES = 1;
/** The low byte, as many times as the bits above it say. */
export const RUN = 2;
export const NOTHING = (BASES << KIND_SHIFT) | 1;

// A page that another replays from, by the index of a 32-bit word: the address of its head, and its count of differences.
export const SOURCE_HEAD = 0;
export const SOURCE_DIFFERENCES = 1;
export const SOURCE_WORDS = 2;

export const MOST_PAGE_DIFFERENCES = 32768;
/** The most pages that decoding one page may take, itself included. */
export const MOST_NEEDED_PAGES = 16;
/** Room for the adaptive models of one page. */
export const MODEL_BYTES = 8192;

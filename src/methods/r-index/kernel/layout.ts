/** The layout of an r-index in memory. Plain constants, so that the kernels and their callers share them. */

/** A block holds coded runs. A small number is a class of its own, and `CLASSES` is enough for those below 2^30. */
export const BLOCK_BYTES = 32;
export const BLOCK_BITS = 8 * BLOCK_BYTES;
export const EXACT_BITS = 4;
export const EXACT = 1 << EXACT_BITS;
export const CLASSES = EXACT + 30 - EXACT_BITS;

/** Headers, samples and intervals are pairs of words. The next pair's fields are named too, as they give the ends. */
export const PAIR_BYTES = 8;
export const HEADER_ROW = 0;
export const HEADER_BASE = 4;
export const HEADER_END_ROW = PAIR_BYTES + HEADER_ROW;
export const HEADER_NEXT_BASE = PAIR_BYTES + HEADER_BASE;
export const SAMPLE_ROW = 0;
export const SAMPLE_POSITION = 4;
export const INTERVAL_START = 0;
export const INTERVAL_END = 4;

export const DIRECTORY_KEYS = 0;
export const DIRECTORY_SLOTS = 4;
export const DIRECTORY_SHIFT = 8;
export const DIRECTORY_LAST = 12;
export const DIRECTORY_BYTES = 16;
export const SLOT_BYTES = 4;

/** An index's description opens with these words, which its owner fills in. */
export const INDEX_ROWS = 0;
export const INDEX_SAMPLING = 4;
export const INDEX_CODES = 8;
export const INDEX_CODE_MASK = 12;
export const INDEX_BLOCKS_BY_BYTE = 16;
export const INDEX_HEADERS = 20;
export const INDEX_BLOCKS = 24;
export const INDEX_BLOCK_COUNT = 28;
export const INDEX_SAMPLES = 32;
export const INDEX_SAMPLE_COUNT = 36;
export const INDEX_INTERVALS = 40;
export const INDEX_TARGETS = 44;
export const INDEX_INTERVAL_COUNT = 48;
/** Then come directories: of blocks by row, of samples, of intervals, and of each byte's blocks by base. */
export const BY_ROW = 64;
export const BY_SAMPLE = BY_ROW + DIRECTORY_BYTES;
export const BY_INTERVAL = BY_SAMPLE + DIRECTORY_BYTES;
export const BY_BYTE = BY_INTERVAL + DIRECTORY_BYTES;
/** Then each block's byte, and last the slots of all directories. */
export const BYTES_OF_BLOCKS = BY_BYTE + 256 * DIRECTORY_BYTES;

/**
 * A search is a range of rows, and its toehold: the last row at the step where that last ended a run, and the bytes
 * that the pattern has gained since. While it is located, the range shrinks from its end, and the last hit is kept.
 */
export const SEARCH_LOW = 0;
export const SEARCH_HIGH = 4;
export const SEARCH_TOE_ROW = 8;
export const SEARCH_TOE_STEPS = 12;
/** One more than the last hit, or 0 before the first. */
export const SEARCH_AFTER_HIT = 16;
export const SEARCH_BYTES = 20;

/** The searches of a group advance together, in lanes. A lane has yet to use the bytes from its start to its cursor. */
export const LANES = 32;
export const LANE_START = 0;
export const LANE_CURSOR = 4;
export const LANE_LOW = 8;
export const LANE_HIGH = 12;
export const LANE_BLOCK = 16;
export const LANE_RESULT = 20;
export const LANE_BYTES = 32;

/** While runs are coded, each byte has a cursor: the Ψ after its last run, and what comes next. */
export const CURSOR_BASE = 0;
export const CURSOR_ROW = 4;
export const CURSOR_BLOCK = 8;
export const CURSOR_BITS_LEFT = 12;
export const CURSOR_BYTES = 16;

/** What `chooseSamples` reports. */
export const CHOSEN_SAMPLES = 0;
export const CHOSEN_INTERVALS = 4;
export const CHOSEN_BYTES = 8;

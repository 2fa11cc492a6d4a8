/** What the `search` kernel and its driver agree on. */

/** A probe's record: where its bytes are, its length, where its sets are (or 0), and twice its pattern plus its strand. */
export const PROBE_WORDS = 4;
/** A seed's record: its probe's number, its offset in the probe, then two words that the kernel fills. */
export const SEED_WORDS = 4;

/** A hit's key is `start * PER_START + strand * PER_STRAND + mismatches`, which sorts as hits are given. */
export const PER_STRAND = 256;
export const PER_START = 512;
/** The kernel adds this times the pattern's number. It bounds the text of one call. */
export const PER_PATTERN = 1073741824;

/** Only longer probes can be slow. They may compare this many bytes at each place on average, after a first allowance. */
export const MOST_BYTES_PER_PLACE = 1024;
export const FREE_BYTES = 536870912;

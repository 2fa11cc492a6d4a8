/** What the grep index's kernel and its drivers agree on. */

/** A trigram's key is the top bits of the product of this and its three bytes, the first of them highest. */
export const KEY_MULTIPLIER = 0x2c9277b5;
/** A list of at least this many blocks follows its length in bits, so that a reader can pass over it. */
export const LEAST_SKIPPED = 12;
/** No block of a list takes more bits than this, as a shard has at most 2^15 blocks. */
export const MOST_BITS_PER_BLOCK = 15;
/** Follows each unpacked list, and is above every block. */
export const LIST_END = 0xffff;

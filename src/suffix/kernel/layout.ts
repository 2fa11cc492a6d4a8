/** What the suffix kernel and its driver agree on. */

/** The most entries that a scan takes at once. */
export const GROUP = 256;
export const ITEM_BYTES = 12;
/** The room for one group, and then for the counts and buckets of the 256 bytes. */
export const FIXED_ROOM_BYTES = GROUP * ITEM_BYTES + 2 * 4 * 256;

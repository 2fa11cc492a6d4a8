/** What the segment kernel and its driver agree on. Records are of 32-bit words, named by index. This file is also plain TypeScript. */

// The cutter's record. First what holds for a whole search:
/** A window reaches so many bytes past its start. */
export const REACH = 0;
/** 0 if all the windows of an island must start in one phrase. */
export const JOINED = 1;
/** The middle of an array with the source of each cell, or 0. Those of the reverse strand have negative numbers. */
export const CELL_SOURCES = 2;
/** A byte for each source, which is 1 if its segments are not wanted. */
export const UNWANTED = 3;
// The table of islands: the addresses of its slots and its entries, the words that those may take, and its state.
export const SLOTS = 4;
export const ENTRIES = 5;
export const MOST_WORDS = 6;
export const SLOT_COUNT = 7;
export const USED_WORDS = 8;
export const ISLAND_COUNT = 9;
export const NEXT_SOURCE = 10;
// A shard: its length, its excerpt or 0, a byte for each cell that says if it is live or 0, and its phrases.
export const SHARD_LENGTH = 11;
export const EXCERPT = 12;
export const EXCERPT_CELLS = 13;
export const LIVE = 14;
export const PHRASES = 15;
export const PHRASE_COUNT = 16;
/** The first window that is in no segment yet, and the number of a phrase at or before it. */
export const POSITION = 17;
export const PHRASE = 18;
// A group: the addresses of its lists, the new text at which it is full, and how much it has of each.
export const SEGMENTS = 19;
export const NEW_CELLS = 20;
export const NEW_ISLANDS = 21;
export const MOST_NEW_BYTES = 22;
export const SEGMENT_COUNT = 23;
export const NEW_CELL_COUNT = 24;
export const NEW_ISLAND_COUNT = 25;
export const NEW_BYTES = 26;
/** Written and never read. */
export const SCRATCH = 27;
export const CUTTER_WORDS = 28;

// A segment: its source, its offset in that, its count of windows, and its position in the shard.
export const SEGMENT_SOURCE = 0;
export const SEGMENT_OFFSET = 1;
export const SEGMENT_STARTS = 2;
export const SEGMENT_POSITION = 3;
export const SEGMENT_WORDS = 4;
export const MOST_SEGMENTS = 32768;

// A new source: its number, and its cell, which for an island is that of its first difference. An island also has its
// position, the length of its text, and its count of windows.
export const NEW_SOURCE = 0;
export const NEW_CELL = 1;
export const NEW_POSITION = 2;
export const NEW_LENGTH = 3;
export const NEW_STARTS = 4;
export const NEW_WORDS = 5;

/** A long island is cut, so that one step stays short. */
export const MOST_ISLAND_STARTS = 1024;
/** No entry of the table is larger: a few words, and three for each phrase, with a reach of up to 255. */
export const MOST_ENTRY_WORDS = 4096;
export const FIRST_SLOTS = 4096;
export const PHRASE_BYTES = 20;

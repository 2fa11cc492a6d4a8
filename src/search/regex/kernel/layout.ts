/** What the matcher's kernel and its driver agree on. */

/** An instruction of the NFA is three words: its operation, its argument, and the number of the next instruction. */
export const OPERATION = 0;
export const ARGUMENT = 1;
export const NEXT = 2;
export const INSTRUCTION_WORDS = 3;

/** Reads a symbol of the set that the argument numbers. */
export const READ = 0;
/** Goes on at the argument and, with lower priority, at the next instruction. */
export const SPLIT = 1;
/** Goes on if the argument has bit `KINDS * before + after`, by the kinds of the symbols on either side. */
export const LOOK = 2;
export const ACCEPT = 3;

/** The kinds of symbol that assertions tell apart. */
export const LINE_EDGE = 0;
export const WORD = 1;
export const NOT_WORD = 2;
export const NOT_UTF8 = 3;
export const KINDS = 4;

/** A symbol is a code point, or this plus a byte that is part of no character. UTF-8 cannot encode these. */
export const STRAY_BYTE = 0xdc00;
export const SYMBOLS = 0x110000;

/** Columns of the DFA's table. The first is never filled: it is that of symbols that have yet to be looked up. */
export const UNKNOWN_COLUMN = 0;
/** As the column of LF, but leading on to the next line. */
export const NEXT_LINE_COLUMN = 1;
export const LINE_FEED_COLUMN = 2;

/** A column's record: the kind of its symbols, the number of sets that hold them, then those sets. */
export const COLUMN_KIND = 0;
export const COLUMN_COUNT = 1;
export const COLUMN_SETS = 2;

/** The prefilter tests three bytes of each literal. Each has its offset in a word, then a table for each nibble. */
export const FINGERPRINT_BYTES = 3;
export const FINGERPRINT_SIZE = 48;
export const LOW_NIBBLES = 16;
export const HIGH_NIBBLES = 32;
export const BUCKETS = 8;
/** After the fingerprints come, a byte each, the number of each bucket's first literal, and the number of literals. */
export const BUCKET_STARTS = FINGERPRINT_BYTES * FINGERPRINT_SIZE;
export const LITERALS = BUCKET_STARTS + 16;
export const LONGEST_LITERAL = 64;
/** A literal's record: its bytes, for each the bit to ignore, and its length in a word. */
export const LITERAL_CASE_BITS = LONGEST_LITERAL;
export const LITERAL_LENGTH = 2 * LONGEST_LITERAL;
export const LITERAL_SIZE = LITERAL_LENGTH + 16;

/** The most that a prefilter can have saved up, in bytes, and what it starts with. */
export const MOST_CREDIT = 65536;

export const LANES = 4;
/** The most text that the lanes share out at once. */
export const LANE_GROUP = 16384;
/** For each lane, four words and then its candidates. */
export const LANE_SIZE = 16 + 4 * LANE_GROUP;
export const OUTPUT_WORDS = 16384;

/** The phases of a search. In the odd ones it moves backward. */
export const SEEK = 0;
export const BACK_UP = 1;
export const FIND_END = 2;
export const FIND_START = 3;
export const FIND_LINE_END = 4;
export const FIND_LINE_START = 5;

/** Why the kernel returned. */
export const DONE = 0;
export const PAUSED = 1;
export const NEW_SYMBOL = 2;

// The machine's record, in words. First the cursor, which is all that a paused search must keep beside its threads.
export const PHASE = 0;
export const AT = 1;
/** No match that is still to be found starts before this. */
export const FROM = 2;
/** Where the prefilter or a lane stopped. */
export const CANDIDATE = 3;
/** Of the match in hand, or -1. */
export const MATCH_START = 4;
export const MATCH_END = 5;
export const PREVIOUS_END = 6;
/** The DFA's state, if the search paused in one: the kind of the last symbol, and how many threads are in THREADS. */
export const STATE_KIND = 7;
export const THREAD_COUNT = 8;
export const CURSOR_WORDS = 9;

// What a call is given.
export const WANTS_LINES = 9;
/** The address that position 0 would have. There is an LF before the text and one after it. */
export const TEXT = 10;
export const TEXT_LENGTH = 11;
/** The search pauses outside these positions. The window reaches a margin beyond them. */
export const LOW = 12;
export const HIGH = 13;

// What it gives back. It adds to the first three.
export const OUTPUT_COUNT = 14;
/** Bytes that were read past the ends of matches, and will be read again. */
export const OVERSHOOT = 15;
/** Instructions of the NFA that were visited, and the like. */
export const EFFORT = 16;
export const SYMBOL = 17;

// The expression.
export const INSTRUCTION_COUNT = 18;
export const SET_COUNT = 19;
export const FORWARD_ENTRY = 20;
export const REVERSE_ENTRY = 21;
/** Whether every byte is a symbol of its own. */
export const BYTEWISE = 22;
/** The most bytes by which a match can start before its literal. */
export const REACH = 23;
/** Whether the prefilter's literals are the matches. */
export const IS_EXACT = 24;
/** What the prefilter has saved, in bytes. While this is negative, it rests. */
export const CREDIT = 25;

// The DFA's cache. A top of 0 asks for it to be cleared.
export const ROW_BYTES = 26;
export const CACHE_TOP = 27;
export const CACHE_END = 28;
export const HASH_MASK = 29;
export const STAMP = 30;

// Addresses.
export const PROGRAM = 31;
/** Or 0. */
export const PREFILTER = 32;
/** For each byte its column, in a byte; then the same for the lanes. */
export const BYTE_COLUMNS = 33;
/** For each symbol its column, in two bytes. */
export const SYMBOL_COLUMNS = 34;
/** For each column, the address of its record. */
export const COLUMNS = 35;
/** A word for each instruction, then one for each set. */
export const MARKS = 36;
export const STACK = 37;
export const THREADS = 38;
export const HASH_TABLE = 39;
export const CACHE = 40;
export const LANE_RECORDS = 41;
export const OUTPUT = 42;

/** The first states, by direction and kind, and a word to make them in. */
export const START_STATES = 43;
export const START_THREAD = START_STATES + 2 * KINDS;
export const MACHINE_WORDS = START_THREAD + 1;

/**
 * The records in which the write kernel's state outlasts a call. Each field is a 64-bit float, which holds any address
 * or cursor, and is named by its index. This file is also plain TypeScript.
 */

import { MOST_NEEDED_PAGES } from '../read-kernel/layout';

// An aligner. First the reference and the table of its k-mers:
export const REFERENCE = 0;
export const REFERENCE_BASES = 1;
export const TABLE = 2;
export const SLOTS = 3;
export const SEED_LENGTH = 4;
/** One k-mer in two to this power is sampled. */
export const SPARSENESS = 5;
/** The address of room for `MOST_SAMPLES` samples. */
export const SAMPLES = 6;
// The addresses of a window's text, its packed bases and its alignments:
export const TEXT = 7;
export const PACKED = 8;
export const ALIGNMENTS = 9;
/** The most bases that the reference may grow to when planning; -1 when coding. */
export const CAPACITY = 10;
/** Planning: the address of a 32-bit count for each cell, of the bases that are copied from it. */
export const CELL_USES = 11;
/** Coding: the address of the next hint, and of the end of the hints. */
export const HINT = 12;
export const HINTS_END = 13;
/** The window's start in the shard. This field and those after it are zero at the start of a shard. */
export const ORIGIN = 14;
/** Where the last alignment ended, in the window and in the reference. */
export const REACHED = 15;
export const CURSOR = 16;
/** Planning: how much has lately been new; and so far, the bases that did not fit, those that were found, and the differences. */
export const NOVELTY = 17;
export const OVERFLOW = 18;
export const FOUND_BASES = 19;
export const FOUND_DIFFERENCES = 20;
export const ALIGNER_FIELDS = 21;

// A pager, which codes a list of differences. The addresses of the list's head, and of its chains, page records and model:
export const DIFFERENCES = 0;
export const CHAIN = 1;
export const PAGE_RECORDS = 2;
export const MODEL = 3;
export const DIFFERENCE_COUNT = 4;
export const PAGER_BASES = 5;
export const SEPARATOR = 6;
export const SEARCH_DEPTH = 7;
/** The pages and differences that have been coded. This field and those after it start at zero. */
export const PAGES_DONE = 8;
export const DIFFERENCES_DONE = 9;
export const FAILURES = 10;
export const IDLE_STEPS = 11;
export const PAGER_FIELDS = 12;

// What `encodePage` reports, by the index of a 32-bit word. How far back each source lies follows their count.
export const REPORTED_DIFFERENCES = 0;
export const REPORTED_LENGTH = 1;
export const REPORTED_SOURCES = 2;

// An alignment, by the index of a 32-bit word: its start in the shard, its length and its cursor.
export const ALIGNMENT_START = 0;
export const ALIGNMENT_LENGTH = 1;
export const ALIGNMENT_CURSOR = 2;
export const ALIGNMENT_WORDS = 3;
export const ALIGNMENT_BYTES = 4 * ALIGNMENT_WORDS;
/** K-mers are sampled this many at a time. A sample is two 32-bit words. */
export const MOST_SAMPLES = 1024;
export const SAMPLE_BYTES = 8;
/** The encoder takes in text by windows of this many bytes. */
export const WINDOW = 65536;
/** What the encoder remembers of a page: four words, and the pages that it needs. */
export const PAGE_RECORD_BYTES = 16 + 4 * MOST_NEEDED_PAGES;

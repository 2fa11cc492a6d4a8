/** The limits on input. Files, lines and sequences have none of their own, as they are streamed. */
import { MIB } from '../base/bytes';

/** A document's name, as UTF-8. */
export const MOST_NAME_BYTES = 65535;

/** A line of JSONL or an element of a JSON array, which is held whole while it is parsed. */
export const MOST_RECORD_BYTES = 256 * MIB;

/** How far back a zstd frame may refer, as for zstd itself by default. */
export const MOST_ZSTD_WINDOW_BYTES = 128 * MIB;

/** How far back a zip member in LZMA may refer, as far as 7-Zip does at its highest level. */
export const MOST_LZMA_WINDOW_BYTES = 256 * MIB;

/** A WARC record is held up to this length to decode it, and with `keepGoing` any record, to see that it is whole. */
export const MOST_HELD_BYTES = 32 * MIB;

/** Containers within containers, and compressions of one file. */
export const MOST_NESTING = 4;

/**
 * How many times its size a file may decode to, once that is past `FREE_EXPANSION_BYTES`. A run of one byte grows
 * 1,030 times in deflate and 7,000 in xz; thousands of genomes of one virus may come near the latter.
 */
export const MOST_EXPANSION = { compressed: 10_000, container: 500 } as const;
export const FREE_EXPANSION_BYTES = 256 * MIB;

/** A pattern, region or BED file, which is held whole, once it is decompressed. */
export const MOST_SIDE_FILE_BYTES = 1024 * MIB;

/** The budget where the option `memory` gives none. */
export const DEFAULT_MEMORY = 2048 * MIB;

/**
 * The estimated times by which a plan is chosen. They change no answer, and need be right only within a factor of two
 * or so. Each is of one core with the archive in the system's file cache, on the machine of docs/benchmarks.md. Those of
 * the indexes are in `paged/costs.ts`.
 */

/** Nanoseconds for each byte of a long range. Text: a scan of `linux` in the bench suite `grep`, less its matching. */
export const DECODE_NANOS = { text: 2, dna: 0.5 };
/** A block that is read by itself also needs its own chunks of the reference: `grep PM_RESUME` there, by its blocks. */
export const SCATTERED_BLOCK_MICROS = 120;
export const BLOCK_BYTES = 16384;
/** The first read of a text shard decodes the 2 MiB core of its reference: `grep kmem_cache_alloc_lru` there. */
export const CORE_MICROS = 10_000;

/** Nanoseconds for each byte of a pass of the scan kernel: for one probe, or for any number that have seeds. */
export const SCAN_NANOS = { probe: 0.4, seeds: 5 };
/** The same for a line matcher, between a fixed string (0.1) and an expression without a literal (2). */
export const MATCH_NANOS = 0.5;
/** Opening a shard and setting up a scan, however short. */
export const SCAN_START_MICROS = 50;

/** Reading, checking and decoding one list of the grep index. */
export const LOOK_UP_MICROS = 25;
/** The share of the blocks that the grep index is taken to leave. On `linux` it is 0.03% to 13%. */
export const CANDIDATE_SHARE = 0.03;

/** Nanoseconds for each stored byte of a search by phrases: the count on `versions` in the bench suite `documents`. */
export const PHRASE_NANOS = 100;
/** It is used up to this many stored bytes for a byte of text. Shorter phrases leave next to nothing undecoded. */
export const PHRASE_DENSITY = 1 / 64;

/** Checking one candidate of an inexact search against the store, whose block is seldom at hand: an uncached read. */
export const CHECK_MICROS = 50;
/** Listing one hit of a seed of a line. */
export const SEED_HIT_MICROS = 0.05;

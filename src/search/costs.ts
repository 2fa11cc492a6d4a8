/**
 * The estimated times that several strategies share. They change no answer, and need be right only within a factor of
 * two or so. Each is of one core with the archive in the system's file cache, on the machine of docs/benchmarks.md.
 */
import type { Corpus } from '../corpus/corpus';

/** Nanoseconds for each byte of a long range. Text: a scan of `linux` in the bench suite `grep`, less its matching. */
const DECODE_NANOS = { text: 2, dna: 0.5 };
/** A block that is read by itself also needs its own chunks of the reference: `grep PM_RESUME` there, by its blocks. */
export const SCATTERED_BLOCK_MICROS = 120;
/** The first read of a text shard decodes the 2 MiB core of its reference: `grep kmem_cache_alloc_lru` there. */
const CORE_MICROS = 10_000;
/** Opening a shard and setting up a scan, however short. */
const SCAN_START_MICROS = 50;

export function decodeNanos(corpus: Corpus, shard: number): number {
  const { reference } = corpus.shards[shard];
  return reference ? DECODE_NANOS[reference.coder] : 1000 * corpus.indexState(shard).costs.whole.byte;
}

/** Of decoding and matching so many bytes in so many ranges. */
export function scanMicros(nanosPerByte: number, bytes: number, ranges: number): number {
  return SCAN_START_MICROS + (ranges - 1) * SCATTERED_BLOCK_MICROS + (bytes * nanosPerByte) / 1000;
}

/** What a scan of a shard costs beyond its ranges. */
export function firstReadMicros(corpus: Corpus, shard: number): number {
  const { reference, length } = corpus.shards[shard];
  return reference?.coder === 'text' && !corpus.isOpen(shard) ? Math.min(CORE_MICROS, length / 1000) : 0;
}

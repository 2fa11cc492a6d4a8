/**
 * What the paged FM-index and the paged r-index have in common (docs/format/paged-index.md).
 *
 * Both index the shard's text reversed. Backward search then takes a pattern from its first byte to its last, and the
 * bytes of the last column in its range are those that follow it. Positions here are in the reversed text.
 */
import { checkData } from '../../base/errors';
import type { BaseIndex } from '../text-index';
import type { Walk } from './pages';

export type PagedMethodName = 'fm' | 'r-index';

/** The rows from `low` up to `high`. The rest is the r-index's toehold (see its kernel's layout). */
export interface Range {
  low: number;
  high: number;
  toeRow: number;
  toeSteps: number;
}

export interface PagedStructure {
  readonly bytesHeld: number;
  /** The most steps that come before the first byte of a read, and the most rounds that a read takes. */
  readonly readStride: number;
  /** Extends what a range stands for by some bytes, or until it is empty. */
  narrow(range: Range, bytes: Uint8Array): Walk;
  /** Sets how often each byte extends the range. */
  countExtensions(range: Range, counts: Float64Array): Iterable<Walk>;
  /** Fills `positions` with those of some rows of the range. */
  locate(range: Range, positions: Int32Array): Iterable<Walk>;
  /** Fills `text` from `start` on. Only for an index that is a store. */
  extract(start: number, text: Uint8Array): Iterable<Walk>;
  load(signal?: AbortSignal): Promise<BaseIndex>;
}

export function checkRange({ low, high }: Range, length: number): void {
  checkData(low <= high && high <= length + 1 && (low > 0 || high === 0), 'the rows of an index are out of range');
}

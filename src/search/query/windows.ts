/** Reads a scan's ranges in windows that overlap, for queries whose matches have a greatest length. */
import type { Corpus, Span } from '../../corpus/corpus';
import type { ScanRange } from '../../corpus/spans';
import { readSpans } from '../read-spans';

export interface Window extends Span {
  /** Matches count if they start in so many of its first bytes, and end after so many. */
  startsBefore: number;
  endsAfter: number;
}

export interface Windowing {
  /** The starts in one window. */
  windowBytes: number;
  /** How far a match can reach past its start. */
  reach: number;
  /** How much is read at once. */
  readBytes: number;
  /** Asked before a window is read, with the range of its starts. */
  skips?(start: number, end: number): boolean;
}

export function readWindows(
  corpus: Corpus,
  ranges: readonly ScanRange[],
  { windowBytes, reach, readBytes, skips }: Windowing,
): AsyncIterable<[Window, Uint8Array]> {
  function* windows(): Generator<Window> {
    for (const { start, end, limit, endsAfter = 0 } of ranges) {
      for (let at = start; at < end; at += windowBytes) {
        const startsBefore = Math.min(windowBytes, end - at);
        if (skips?.(at, at + startsBefore)) continue;
        const stop = Math.min(at + startsBefore + reach, limit);
        yield { start: at, end: stop, startsBefore, endsAfter: Math.max(0, endsAfter - at) };
      }
    }
  }
  return readSpans(corpus, windows(), readBytes);
}

/** The end of a range, in which the matches start that may cross it. */
export function acrossEnd(range: ScanRange, longestMatch: number): ScanRange {
  return { ...range, start: Math.max(range.start, range.end - longestMatch + 1), endsAfter: range.end };
}

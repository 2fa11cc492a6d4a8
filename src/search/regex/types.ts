/** What the rest of the search knows of a matcher. */
import type { Requirement } from '../../corpus/requirement';

/** Plain data, so that it can be sent to a thread. */
export interface MatcherSpec {
  /** Alternatives, in order of preference. No pattern matches nothing; an empty one matches every line. */
  patterns: readonly Uint8Array[];
  regex: boolean;
  ignoreCase: boolean;
  wholeWord: boolean;
  wholeLine: boolean;
}

/**
 * A text is lines joined by LF, so it has one line more than it has LFs, and no match holds an LF. Both searches yield
 * flat [start, end) pairs, ascending, after a few milliseconds of work at most, so an array may be empty. Any number of
 * them may be under way at once, and one may be abandoned.
 */
export interface Matcher {
  /** What every line with a match holds, in any case. */
  readonly required: Requirement;
  /** For an exact index: every match holds one of these, which are at most 256. */
  readonly seeds: Uint8Array[] | undefined;
  /** The lines that match. */
  lines(text: Uint8Array): Iterable<Int32Array>;
  /** All matches, leftmost-first and not overlapping. Empty ones have start = end. */
  matches(text: Uint8Array): Iterable<Int32Array>;
}

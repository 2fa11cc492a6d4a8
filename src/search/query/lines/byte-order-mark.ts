/** As in ripgrep, a UTF-8 byte-order mark that opens a document is no part of its first line. */
import { fromUtf8 } from '../../../base/bytes';
import type { MatcherSpec } from '../../regex/matcher';

export const MARK_BYTES = 3;

export function hasMarkAt(text: Uint8Array, at: number): boolean {
  return text[at] === 0xef && text[at + 1] === 0xbb && text[at + 2] === 0xbf;
}

export function withoutMark<Text extends Uint8Array>(text: Text): Text {
  return hasMarkAt(text, 0) ? (text.subarray(MARK_BYTES) as Text) : text;
}

/** A search for the mark itself must see it. */
export function seeksMark({ patterns, regex }: Pick<MatcherSpec, 'patterns' | 'regex'>): boolean {
  const names = (pattern: Uint8Array): boolean => /\\[xuU]\{?0*feff/i.test(fromUtf8(pattern));
  return patterns.some((pattern) => pattern.some((_, at) => hasMarkAt(pattern, at)) || (regex && names(pattern)));
}

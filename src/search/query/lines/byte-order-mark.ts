/** As in ripgrep, a UTF-8 byte-order mark that opens a document is no part of its first line. */
import { fromUtf8, holdsAt, UTF8_MARK } from '../../../base/bytes';
import type { MatcherSpec } from '../../regex/matcher';

export function withoutMark<Text extends Uint8Array>(text: Text): Text {
  return holdsAt(text, 0, UTF8_MARK) ? (text.subarray(UTF8_MARK.length) as Text) : text;
}

/** A search for the mark itself must see it. */
export function seeksMark({ patterns, regex }: Pick<MatcherSpec, 'patterns' | 'regex'>): boolean {
  const names = (pattern: Uint8Array): boolean => /\\[xuU]\{?0*feff/i.test(fromUtf8(pattern));
  return patterns.some(
    (pattern) => pattern.some((_, at) => holdsAt(pattern, at, UTF8_MARK)) || (regex && names(pattern)),
  );
}

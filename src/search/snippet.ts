/** A hit with its context, as strings. */

import { fromUtf8, MOST_TRAILING } from '../base/bytes';
import { checkInteger } from '../base/errors';
import type { Corpus, Span } from '../corpus/corpus';
import type { Snippet } from './rows';

/** The match grows to whole characters, and the context shrinks to them. */
export async function snippet(corpus: Corpus, document: Span, match: Span, context: number): Promise<Snippet> {
  checkInteger(context, 'context', 0);
  const base = Math.max(document.start, match.start - context - MOST_TRAILING);
  const text = await corpus.readOriginal(base, Math.min(document.end, match.end + context + MOST_TRAILING + 1));
  const border = (position: number, direction: 1 | -1): number => {
    let at = Math.max(0, Math.min(text.length, position - base));
    for (let moved = 0; moved < MOST_TRAILING && at + direction >= 0 && (text[at] & 0xc0) === 0x80; moved++)
      at += direction;
    return at;
  };
  const start = border(match.start, -1);
  const end = match.end > match.start ? border(match.end, 1) : start;
  return {
    before: fromUtf8(text.subarray(border(match.start - context, 1), start)),
    match: fromUtf8(text.subarray(start, end)),
    after: fromUtf8(text.subarray(end, border(match.end + context, -1))),
  };
}

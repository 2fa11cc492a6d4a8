/**
 * Tells UTF-8 from text in the legacy encoding that the user named, as a folder often holds both.
 *
 * Legacy text is seldom valid UTF-8 for long: about one Chinese character in seven is by chance, and nearly always as a
 * character of two bytes. So a doubt is left only for a few such characters that are valid in both.
 */
import { fromUtf8 } from '../../base/bytes';
import { type Encoding, isMultibyte } from './encodings';
import { getUtf8, utf8Length } from './utf8';

/** So many characters outside ASCII do not come by chance. */
const ENOUGH = 8;
/** UTF-8 with stray bytes has at least so many sound characters for each. Legacy text has less than one. */
const SOUND_PER_STRAY = 4;
/** A Latin letter with an accent, beside one without. */
const LATIN_WORD = /[a-z][\u00c0-\u024f]|[\u00c0-\u024f][a-z]/i;
const WIDE_CHARACTER = /[\u0800-\uffff]/;

/** `sample` ends with a whole character, if it is UTF-8. */
export function looksLikeUtf8(sample: Uint8Array, named: Encoding): boolean | 'perhaps' {
  let sound = 0;
  let stray = 0;
  for (let at = 0; at < sample.length; ) {
    const point = getUtf8(sample, at);
    if (point < 0) stray++;
    else if (point >= 0x80) sound++;
    at += point < 0 ? 1 : utf8Length(point);
  }
  if (stray > 0 || sound >= ENOUGH) return sound >= Math.max(ENOUGH, SOUND_PER_STRAY * stray);
  if (!isMultibyte(named.name) || named.decode?.(sample).includes('\ufffd')) return true;
  const text = fromUtf8(sample);
  return WIDE_CHARACTER.test(text) || LATIN_WORD.test(text) || 'perhaps';
}

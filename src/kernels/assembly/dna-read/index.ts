import { findNext } from './find';

export { configureDecoder, decodePage } from './decode-page';
export { attachReference, markMissing, spell } from './spell';

/** Counts the matches in a block of text. Unless `hits` is 0, writes there where they start, counted from `origin`. */
export function scan(text: usize, length: i32, pattern: usize, patternLength: i32, origin: i32, hits: usize): i32 {
  const end = text + length;
  let count = 0;
  for (let at = findNext(text, end, pattern, patternLength); at; at = findNext(at + 1, end, pattern, patternLength)) {
    if (hits) store<i32>(hits + 4 * count, origin + <i32>(at - text));
    count++;
  }
  return count;
}

/** Simple passes over plain text, 16 bytes at a time. They may touch the slack after the text. */
import { CASE_BIT, LETTERS, LINE_FEED, UPPER_A } from '../../base/ascii';

/** Lowers A to Z in place. */
export function lowerCase(text: usize, length: i32): void {
  for (let at = text, end = text + length; at < end; at += 16) {
    const bytes = v128.load(at);
    const isUpper = i8x16.lt_u(i8x16.sub(bytes, i8x16.splat(<i8>UPPER_A)), i8x16.splat(<i8>LETTERS));
    v128.store(at, v128.or(bytes, v128.and(isUpper, i8x16.splat(<i8>CASE_BIT))));
  }
}

export function countLineFeeds(text: usize, length: i32): i32 {
  let count = 0;
  for (let at = 0; at < length; at += 16) {
    const found = i8x16.bitmask(i8x16.eq(v128.load(text + at), i8x16.splat(<i8>LINE_FEED)));
    count += popcnt(found & ((1 << min(length - at, 16)) - 1));
  }
  return count;
}

/** Reads and scans the phrases of an index: phrase i starts at `starts[i]` and copies from `sources[i]` in the pool. */
import { get } from '../pack-decoder/format';
import { scanPhrase } from './scan';

/** The phrase that holds a position: its predecessor among the starts, by a binary search without branches. */
function phraseAt(starts: usize, count: i32, position: i32): i32 {
  let first = 0;
  for (let left = count; left > 1; left -= left >> 1) {
    const middle = first + (left >> 1);
    first = select<i32>(middle, first, get(starts, middle) <= position);
  }
  return first;
}

export function byteAt(pool: usize, starts: usize, sources: usize, count: i32, position: i32): i32 {
  const phrase = phraseAt(starts, count, position);
  return <i32>load<u8>(pool + <usize>(get(sources, phrase) + position - get(starts, phrase)));
}

/** Writes the text from `start` to `end`, and up to 15 bytes more. */
export function readRange(
  pool: usize,
  starts: usize,
  sources: usize,
  count: i32,
  start: i32,
  end: i32,
  out: usize,
): void {
  for (let phrase = phraseAt(starts, count, start), at = start; at < end; phrase++) {
    const from = pool + <usize>(get(sources, phrase) + at - get(starts, phrase));
    const to = out + <usize>(at - start);
    const size = min(get(starts, phrase + 1), end) - at;
    for (let i: usize = 0; i < <usize>size; i += 16) v128.store(to + i, v128.load(from + i));
    at += size;
  }
}

/** Hands the phrases from `start` to `end` to the scan under way. */
export function scanRange(pool: usize, starts: usize, sources: usize, count: i32, start: i32, end: i32): void {
  for (let phrase = phraseAt(starts, count, start), at = start; at < end; phrase++) {
    const size = min(get(starts, phrase + 1), end) - at;
    scanPhrase(pool + <usize>(get(sources, phrase) + at - get(starts, phrase)), size);
    at += size;
  }
}

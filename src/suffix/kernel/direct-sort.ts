/**
 * Sorts the suffixes of a text of names, most of them distinct, without recursion: by first symbol, and then by
 * comparison within each bucket. Such buckets are small, and their suffixes mostly differ at once. Where they do not,
 * it soon gives up, so the time stays linear. The last name is unique, so no comparison runs past the end.
 */
import { SLICE } from '../../wasm/assembly/slices';
import { get, keepLoads, set } from '../../wasm/assembly/words';
import { GROUP } from './layout';

/** The symbols that may be compared for each suffix passed, beyond a start of one for each in the text. */
const STEPS_PER_SUFFIX = 12;

/** Shell sort. Returns what is left of `budget`, or a negative number once that is spent. */
function sortBucket(text: usize, sa: usize, from: i32, to: i32, budget: i64): i64 {
  let left = budget;
  for (let gap = to - from; gap > 1; ) {
    gap = gap < 8 ? 1 : (gap / 3) | 1;
    for (let i = from + gap; i < to; i++) {
      const suffix = get(sa, i);
      let hole = i;
      for (; hole - gap >= from; hole -= gap) {
        const other = get(sa, hole - gap);
        let depth = 1;
        while (get(text, suffix + depth) === get(text, other + depth)) depth++;
        left -= depth;
        if (left < 0) return left;
        if (get(text, other + depth) < get(text, suffix + depth)) break;
        set(sa, hole, other);
      }
      set(sa, hole, suffix);
    }
  }
  return left;
}

/** Puts a range of suffixes into their buckets, each of whose starts moves on. */
function fillBuckets(text: usize, sa: usize, from: i32, to: i32, buckets: usize): void {
  for (; from + GROUP < to; from += GROUP) fillBuckets(text, sa, from, from + GROUP, buckets);
  let sum = 0;
  for (let i = from; i < to; i++) sum += get(buckets, get(text, i));
  keepLoads(sum);
  for (let i = from; i < to; i++) {
    const head = get(buckets, get(text, i));
    set(buckets, get(text, i), head + 1);
    set(sa, head, i);
  }
}

/** Sorts the buckets from `first` up to `last`, given their ends. Returns what is left of `budget`, as above. */
function sortBuckets(text: usize, sa: usize, n: i32, ends: usize, first: i32, last: i32, budget: i64): i64 {
  for (; first + SLICE < last; first += SLICE) budget = sortBuckets(text, sa, n, ends, first, first + SLICE, budget);
  // The text of the entries below `loaded` is on its way to the cache.
  for (let c = first, from = first > 0 ? get(ends, first - 1) : 0, loaded = from; c < last && budget >= 0; c++) {
    const to = get(ends, c);
    if (to > loaded) {
      let sum = 0;
      for (const end = min(to + GROUP, n); loaded < end; loaded++) sum += get(text, get(sa, loaded) + 1);
      keepLoads(sum);
    }
    budget += <i64>(to - from) * STEPS_PER_SUFFIX;
    if (to - from > 1) budget = sortBucket(text, sa, from, to, budget);
    from = to;
  }
  return budget;
}

/** `buckets` holds the buckets' starts, and is spoiled. Returns false if it gave up. */
export function sortDirectly(text: usize, sa: usize, n: i32, buckets: usize, sigma: i32): bool {
  fillBuckets(text, sa, 0, n, buckets);
  return sortBuckets(text, sa, n, buckets, 0, sigma, n) >= 0;
}

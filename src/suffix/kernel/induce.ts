/**
 * The two scans of induced sorting. Each takes the suffixes in `sa` in order, and puts the suffix that starts one
 * position earlier into the next free entry of its bucket: the L suffixes from the left, then the S ones from the right.
 *
 * No array of types is kept. An entry's sign says whether the running scan must induce from it: a positive one yes,
 * a complemented one no. Zero is an empty entry or the whole text, and neither has a predecessor. The sign is chosen
 * when the suffix is written, as its first symbol and the one before then share a cache line.
 *
 * Nearly all the time goes to cache misses in the text. So a scan works in groups: it lists the entries to induce
 * from, loads all their symbols, whose misses overlap as no branch depends on them, and only then writes. A suffix that
 * lands inside the group was not listed, so the group ends before it. Groups are also calls of their own, which
 * serve as the scan's slices.
 */
import { get, keepLoads, set } from '../../wasm/assembly/words';
import { GROUP, ITEM_BYTES } from './layout';

/** An item of a group: the index of an entry, the first symbol of the suffix that it induces, and that suffix's entry. */
const INDEX: usize = 0;
const SYMBOL: usize = 4;
const INDUCED: usize = 8;

/** Where the LMS suffixes that the running S scan has collected begin. */
let collected = 0;

// @inline
export function symbol<T>(text: usize, i: i32): i32 {
  return <i32>load<T>(text + ((<usize>i) << alignof<T>()));
}

// @inline
export function slot(array: usize, i: i32): usize {
  return array + ((<usize>i) << 2);
}

/** The entry for a suffix of the scan's type: complemented if the suffix before it has the other type. */
// @inline
function entryFor<T>(text: usize, position: i32, first: i32, isS: bool): i32 {
  // Equal symbols have equal types. Position 0 is compared with itself, and so stays 0.
  const before = symbol<T>(text, position - <i32>(position > 0));
  return position ^ -(<i32>(isS ? before > first : before < first));
}

// @inline
function fillItems<T>(text: usize, sa: usize, buckets: usize, items: usize, end: usize, isS: bool): void {
  for (let item = items; item < end; item += ITEM_BYTES) {
    store<i32>(item, symbol<T>(text, get(sa, load<i32>(item, INDEX)) - 1), SYMBOL);
  }
  let sum = 0;
  for (let item = items; item < end; item += ITEM_BYTES) {
    const first = load<i32>(item, SYMBOL);
    store<i32>(item, entryFor<T>(text, get(sa, load<i32>(item, INDEX)) - 1, first, isS), INDUCED);
    if (sizeof<T>() > 1) sum += get(buckets, first);
  }
  keepLoads(sum);
}

/** Induces from the entries `from` up to at most `limit`, and returns where it stopped. */
function induceGroupL<T>(text: usize, sa: usize, buckets: usize, items: usize, from: i32, limit: i32, keep: bool): i32 {
  let end = items;
  for (let i = from; i < limit; i++) {
    store<i32>(end, i, INDEX);
    end += <usize>(get(sa, i) > 0) * ITEM_BYTES;
  }
  fillItems<T>(text, sa, buckets, items, end, false);
  let to = limit;
  // An L suffix is larger than the one that it is induced from, so `head` is past that entry, and `to` past `from`.
  for (let item = items; item < end && load<i32>(item, INDEX) < to; item += ITEM_BYTES) {
    const bucket = slot(buckets, load<i32>(item, SYMBOL));
    const head = load<i32>(bucket);
    store<i32>(bucket, head + 1);
    set(sa, head, load<i32>(item, INDUCED));
    if (head < to) to = head;
  }
  // The S scan must induce from just those that this one passed over, so every sign flips.
  const least = keep ? i32.MIN_VALUE : 0;
  let i = from;
  for (; i + 4 <= to; i += 4)
    v128.store(slot(sa, i), i32x4.max_s(v128.not(v128.load(slot(sa, i))), i32x4.splat(least)));
  for (; i < to; i++) set(sa, i, max(~get(sa, i), least));
  return to;
}

/** Induces from the entries below `to`, down to at most `limit`, and returns where it stopped. */
function induceGroupS<T>(text: usize, sa: usize, buckets: usize, items: usize, limit: i32, to: i32, keep: bool): i32 {
  let end = items;
  for (let i = to - 1; i >= limit; i--) {
    store<i32>(end, i, INDEX);
    end += <usize>(get(sa, i) > 0) * ITEM_BYTES;
  }
  fillItems<T>(text, sa, buckets, items, end, true);
  let from = limit;
  for (let item = items; item < end && load<i32>(item, INDEX) >= from; item += ITEM_BYTES) {
    const bucket = slot(buckets, load<i32>(item, SYMBOL));
    const tail = load<i32>(bucket) - 1;
    store<i32>(bucket, tail);
    set(sa, tail, load<i32>(item, INDUCED));
    if (tail >= from) from = tail + 1;
  }
  if (keep) {
    let i = from;
    for (; i + 4 <= to; i += 4) {
      const entries = v128.load(slot(sa, i));
      v128.store(slot(sa, i), v128.xor(entries, i32x4.shr_s(entries, 31)));
    }
    for (; i < to; i++) set(sa, i, max(get(sa, i), ~get(sa, i)));
  } else {
    // The L scan left no complemented entry, so each is now an S suffix after an L one. `first` stays above `i`.
    let first = collected;
    for (let i = to - 1; i >= from; i--) {
      const entry = get(sa, i);
      set(sa, first - 1, ~entry);
      first -= <i32>(entry < 0);
    }
    collected = first;
  }
  return from;
}

/** A group that was cut short is followed by a small one, so that runs of one symbol waste little listing. */
// @inline
function nextSize(done: i32): i32 {
  return min(2 * done, GROUP);
}

/** `buckets` holds the buckets' starts. Unless `keep`, entries that have served are erased. */
export function induceL<T>(text: usize, sa: usize, n: i32, buckets: usize, items: usize, keep: bool): void {
  // The sentinel's suffix comes first, and the one before it is L.
  const last = symbol<T>(text, n - 1);
  set(sa, get(buckets, last), entryFor<T>(text, n - 1, last, false));
  set(buckets, last, get(buckets, last) + 1);
  for (let from = 0, size = GROUP; from < n; ) {
    const to = induceGroupL<T>(text, sa, buckets, items, from, min(from + size, n), keep);
    size = nextSize(to - from);
    from = to;
  }
}

/** `buckets` holds the buckets' ends. Unless `keep`, only the LMS suffixes remain, in order, at the end of `sa`. */
export function induceS<T>(text: usize, sa: usize, n: i32, buckets: usize, items: usize, keep: bool): void {
  collected = n;
  for (let to = n, size = GROUP; to > 0; ) {
    const from = induceGroupS<T>(text, sa, buckets, items, max(to - size, 0), to, keep);
    size = nextSize(to - from);
    to = from;
  }
}
